// UNSTABLE: what a target is built from. It may change in any release, so depend on one exact version.

export * from './assembler/dialect.ts';
export { dataFormatOf } from './data/data-file.ts';
export { ELEMENT_TYPES, elementBytes, isElementType } from './data/elements.ts';
export * from './data/format-lanes.ts';
export * from './elf/architecture.ts';
export { isArchive, isElf } from './elf/identify.ts';
export { describeElf, loadElf } from './elf/load.ts';
export * from './elf/relocation-rows.ts';
export { areEqual } from './equal-bytes.ts';
export { GuestExit, printable } from './errors.ts';
export * from './format.ts';
export * from './image.ts';
export * from './index.ts';
export type { Slot } from './jit/fragment.ts';
export * from './jit/integer-lanes.ts';
export * from './jit/translation.ts';
export { configOf, createLibrary } from './library.ts';
export type { LinuxOptions } from './linux/process.ts';
export { type CallingConvention, fitsWord, type Passed, requireWordArguments } from './machine/arguments.ts';
export type { Bank } from './machine/banks.ts';
export type * from './machine/cpu.ts';
export type { CountRuns, Engine, EngineParts, NextStep, Stops } from './machine/engine.ts';
export { memoryRegister, type Register, registerView, valueRegister } from './machine/registers.ts';
export * from './memory/integers.ts';
export * from './memory/layout.ts';
export { MAX_GUEST_BYTES, Memory, READ_WRITE } from './memory/memory.ts';
export * from './options.ts';
export type { Runtime } from './runtime.ts';
export * from './suggest.ts';
export {
  type Alias,
  type AliasDetails,
  alias,
  type Form,
  type FormDetails,
  featuresOf,
  type Instruction,
  type InstructionDetails,
  instruction,
  missingFeature,
} from './table/instruction.ts';
export type { InstructionSet } from './table/instruction-set.ts';
export * from './table/instruction-table.ts';
export * from './table/operand.ts';
export type { OperandParser } from './table/operand-parser.ts';
export { type Fields, type Pattern, type Word, wordToBytes } from './table/pattern.ts';
export { type Pseudo, type PseudoDetails, pseudo } from './table/pseudo.ts';
export type { FormGroup } from './table/section.ts';
export { tabulate } from './tabulate.ts';
export type { Architecture } from './target.ts';
export * from './wasm/by-width.ts';
