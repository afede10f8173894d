// What an extension is written with. Translations also use `@lanewise/toolkit/wasm`.

export {
  choiceOption,
  integerOption,
  LanewiseError,
  memoryRegister,
  Names,
  numberedNames,
  pseudo,
  Trap,
  valueRegister,
} from '@lanewise/toolkit/isa';
export { type Hart, illegal } from './cpu.ts';
export type { Csr } from './csr.ts';
export { alias, type Definition, defineExtension, type Extension, instruction, type Xlen } from './define.ts';
export type { Plan, Planner } from './plan.ts';
export type { ModeField } from './state.ts';
export { type MacroOperand, type MacroRule, nameOperand, numberOperand } from './syntax/operands.ts';
export type { HartTranslator } from './translator.ts';
