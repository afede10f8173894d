import {
  bytesToValue,
  formatLanes,
  memoryRegister,
  type Register,
  registerView,
} from '@lanewise/toolkit/isa';
import type { Hart } from '../../cpu.ts';
import { alias, defineExtension, type Extension, INPUT_ONLY } from '../../define.ts';
import { nameOperand } from '../../syntax/operands.ts';
import { F_NAMES } from '../../syntax/registers.ts';
import { zicsr } from '../zicsr/index.ts';
import { floatArithmetic } from './arithmetic.ts';
import { floatCsrAliases, floatCsrs } from './csrs.ts';
import { OP_FP, roundingNames, SINGLE } from './forms.ts';
import { integerConversions, loadsAndStores, moves } from './transfers.ts';
import { boxAbove, type FloatLayout, FloatUnit, layOutFloats } from './unit.ts';

export { FloatTranslator } from './translation.ts';
export { type FloatLayout, type FloatUnit, illegalWhenOff } from './unit.ts';

/** Shows a register as the narrowest format that it is boxed as. */
function showFloat(bytes: Uint8Array): string {
  const bits = bytesToValue(bytes) | boxAbove(8 * bytes.length);
  const width = ([16, 32] as const).find((narrow) => bits >= boxAbove(narrow)) ?? 64;
  return `f${width} ${formatLanes(bytes.subarray(0, width / 8), `f${width}`)[0]}`;
}

function floatRegisters({ layout }: FloatUnit, hart: Hart): Register[] {
  return [...F_NAMES.values].map(([name, n]) => {
    const bytes = memoryRegister(name, hart.memory.linear, layout.registers + 8 * n, layout.flen / 8);
    const register = { ...bytes, display: showFloat };
    return name === `f${n}` ? register : registerView(register, name);
  });
}

export const f: Extension<object, FloatLayout, FloatUnit> = defineExtension({
  name: 'f',
  summary: 'Single-precision floating point',
  ratified: '2.2',
  needs: [zicsr],
  layout: layOutFloats,
  state: (hart, layout) => new FloatUnit(hart, layout),
  reset: (unit) => unit.reset(),
  mode: (unit) => unit.mode,
  registers: floatRegisters,
  csrs: floatCsrs,
  operands: () => ({ rm: nameOperand('rm', roundingNames()) }),
  predefined: ({ flen }) => ({ __riscv_flen: String(flen), __riscv_fdiv: '1', __riscv_fsqrt: '1' }),
  instructions: (_, plan) => [
    ...loadsAndStores(plan, SINGLE),
    ...moves(plan, SINGLE),
    ...floatArithmetic(plan, SINGLE),
    ...integerConversions(plan, SINGLE),
    ...floatCsrAliases(),
    alias('fmv.x.s <rd>, <fs1>', `11100 00 00000 fs1 000 rd ${OP_FP}`, INPUT_ONLY),
    alias('fmv.s.x <fd>, <rs1>', `11110 00 00000 rs1 000 fd ${OP_FP}`, INPUT_ONLY),
  ],
});
