import type { Fields, Operand } from '@lanewise/toolkit/isa';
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
  za: (T) => `za.${T}[<Wv>, <offset>{, vgx${count}}]`,
  aligned: (field) => (count === 2 ? `${field}[4:1] 0` : `${field}[4:2] 00`),
}));

/**
 * ZA is cut into `count` equal parts, and a group is the same vector of each. This is its `r`th. An
 * instruction that writes `span` neighbouring vectors starts at a multiple of that.
 */
export function groupVector(cpu: ArmCpu, { v, offset }: Fields, count: number, r: number, span = 1): number {
  const stride = cpu.za.count / count;
  const first = (Number(cpu.x(FIRST_SELECT_REGISTER + v, 32)) + offset) % stride;
  return first - (first % span) + r * stride;
}

/** Where a group lies in linear memory: at `base` plus `offsetOf(r, segment)`. */
export function translateGroup(
  t: ArmTranslator,
  { v, offset }: Fields,
  count: number,
  span = 1,
): { base: I32; offsetOf(r: number, segment: number): number } {
  const stride = t.vectorBytes / count;
  const first = i32.and(i32.add(t.w(FIRST_SELECT_REGISTER + v), offset), stride - span);
  return {
    base: t.let(i32.mul(first, t.vectorBytes)),
    offsetOf: (r, segment) => STATE.za + r * stride * t.vectorBytes + 16 * segment,
  };
}

/** `first:last`, for `span` neighbouring vectors or slices from the field `offset`. */
export function offsetRange(span: number): Operand {
  return {
    parse(parser) {
      parser.accept('#');
      const at = parser.skipBlanks();
      const first = parser.immediate();
      if (!first) return parser.expected('a number');
      const last = span === 1 ? first : parser.expect(':') && parser.immediate();
      if (!last) return false;
      if (last.value !== first.value + BigInt(span - 1)) {
        parser.offset = at;
        return parser.expected(`a range of ${span}`);
      }
      return parser.set('offset', first.value, at, 'the offset');
    },
    print: ({ offset = 0 }) => (span === 1 ? String(offset) : `${offset}:${offset + span - 1}`),
  };
}

/** Says why a strided list cannot start at register `first`. Consecutive lists have their alignment in the field. */
export function stridedStart(first: number, stride: number): string | undefined {
  if (stride === 1 || first % 16 < stride) return undefined;
  return `a list with a stride of ${stride} starts at z0 to z${stride - 1}, or z16 to z${15 + stride}`;
}
