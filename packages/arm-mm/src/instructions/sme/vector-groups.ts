import type { Fields } from '@lanewise/toolkit';
import { type I32, i32 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { STATE } from '../../state.ts';
import type { ArmTranslator } from '../../translator.ts';
import { highRegister } from '../sve/define.ts';

const FIRST_SELECT_REGISTER = 8;

export const VECTOR_SELECT = highRegister('v', 'w', FIRST_SELECT_REGISTER, 4);

/** A group of two or four vectors. */
export interface Group {
  readonly count: 2 | 4;
  /** The bit that picks four vectors in most encodings. */
  readonly isFour: 0 | 1;
  /** The ZA operand with elements `T`, such as `za.s[<Wv>, <offset>{, vgx2}]`. */
  za(T: string): string;
  /** The five bits of a register field whose list starts at a multiple of `count`. */
  aligned(field: string): string;
}

export const GROUPS: readonly Group[] = ([2, 4] as const).map((count) => ({
  count,
  isFour: count === 4 ? 1 : 0,
  za: (T) => `za.${T}[<Wv>, #<offset>{, vgx${count}}]`,
  aligned: (field) => (count === 2 ? `${field}[4:1] 0` : `${field}[4:2] 00`),
}));

/** ZA is cut into `count` equal parts, and a group is the same vector of each. This is its `r`th. */
export function groupVector(cpu: ArmCpu, { v, offset }: Fields, count: number, r: number): number {
  const stride = cpu.za.count / count;
  return ((Number(cpu.x(FIRST_SELECT_REGISTER + v, 32)) + offset) % stride) + r * stride;
}

/** Where a group lies in linear memory: at `base` plus `offsetOf(r, segment)`. */
export function translateGroup(
  t: ArmTranslator,
  { v, offset }: Fields,
  count: number,
): { base: I32; offsetOf(r: number, segment: number): number } {
  const stride = t.vectorBytes / count;
  const first = i32.and(i32.add(t.w(FIRST_SELECT_REGISTER + v), offset), stride - 1);
  return {
    base: t.let(i32.mul(first, t.vectorBytes)),
    offsetOf: (r, segment) => STATE.za + r * stride * t.vectorBytes + 16 * segment,
  };
}
