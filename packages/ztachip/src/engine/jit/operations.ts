// The arithmetic of ../arithmetic.ts as WebAssembly, eight lanes at a time.

import {
  type Binary,
  type I32,
  type Input,
  i16x8,
  i32,
  i32x4,
  repeatedLanes,
  select,
  type V128,
  v128,
} from '@lanewise/toolkit/wasm';
import {
  ACCUMULATOR_LIMIT,
  DATA_BITS,
  INT_BITS,
  INT_SHIFT_MASK,
  LANES,
  LONGEST_SHIFT,
} from '../../hardware.ts';
import type { IntegerOperation, Relation, VectorOperation } from '../../pcore/instructions.ts';

/** Eight lanes: one vector of 16-bit lanes, or two of 32-bit lanes. */
export type Lanes = readonly V128[];

function widen(lanes: Lanes): Lanes {
  return lanes.length === 2 ? lanes : [i32x4.extendLowS(lanes[0]), i32x4.extendHighS(lanes[0])];
}

function product([a]: Lanes, [b]: Lanes): Lanes {
  return [i32x4.extmulLowS(a, b), i32x4.extmulHighS(a, b)];
}

/** A sum of two 12-bit values, like a 12-bit value shifted by 3, fits in 16 bits. */
function sum(operation: 'add' | 'sub', a: Lanes, b: Lanes): Lanes {
  if (a.length === 1 && b.length === 1) return [i16x8[operation](a[0], b[0])];
  return widen(a).map((half, i) => i32x4[operation](half, widen(b)[i]));
}

export function shift(operation: 'shiftLeft' | 'shiftRight', lanes: Lanes, distance: Input<'i32'>): Lanes {
  const shifts = lanes.length === 1 ? i16x8 : i32x4;
  return lanes.map((half) => (operation === 'shiftLeft' ? shifts.shl : shifts.shrS)(half, distance));
}

export function clampDistance(distance: I32): I32 {
  const positive = select(i32.ltS(distance, 0), i32.const(0), distance);
  return select(i32.gtS(distance, LONGEST_SHIFT), i32.const(LONGEST_SHIFT), positive);
}

export const VECTOR_CODE: Readonly<
  Record<Exclude<VectorOperation, 'shiftLeft' | 'shiftRight'>, (a: Lanes, b: Lanes, total: Lanes) => Lanes>
> = {
  copy: (a) => a,
  add: (a, b) => sum('add', a, b),
  subtract: (a, b) => sum('sub', a, b),
  multiply: product,
  multiplyAdd: (a, b, total) => sum('add', total, product(a, b)),
  multiplySubtract: (a, b, total) => sum('sub', total, product(a, b)),
};

/** `mayOverflow` is false when the result is no larger than an operand. */
export function toAccumulator(lanes: Lanes, mayOverflow: boolean): Lanes {
  if (lanes.length === 1 || !mayOverflow) return widen(lanes);
  const [least, most] = [-ACCUMULATOR_LIMIT, ACCUMULATOR_LIMIT].map((limit) => repeatedLanes(32, limit));
  return lanes.map((half) => i32x4.minS(i32x4.maxS(half, least), most));
}

export function toData(lanes: Lanes, mayOverflow: boolean): V128 {
  if (lanes.length === 1 && !mayOverflow) return lanes[0];
  const packed = lanes.length === 1 ? lanes[0] : i16x8.narrowS(lanes[0], lanes[1]);
  const bound = 2 ** (DATA_BITS - 1);
  return i16x8.minS(i16x8.maxS(packed, repeatedLanes(16, -bound)), repeatedLanes(16, bound - 1));
}

/** All ones in the lanes that a mask enables. */
export function maskLanes(mask: I32): V128 {
  let bits = 0n;
  for (let lane = 0n; lane < LANES; lane++) bits |= (1n << lane) << (16n * lane);
  return i16x8.eq(v128.and(i16x8.splat(mask), v128.const(bits)), v128.const(bits));
}

export const LANE_COMPARISONS = {
  '<': 'ltS',
  '<=': 'leS',
  '>': 'gtS',
  '>=': 'geS',
  '==': 'eq',
  '!=': 'ne',
} as const;

export function wrapInt(value: I32): I32 {
  return i32.shrS(i32.shl(value, 32 - INT_BITS), 32 - INT_BITS);
}

export const INTEGER_CODE: Readonly<Record<IntegerOperation, Binary<'i32'>>> = {
  add: i32.add,
  subtract: i32.sub,
  multiply: i32.mul,
  shiftLeft: (a, b) => i32.shl(a, i32.and(b, INT_SHIFT_MASK)),
  shiftRight: (a, b) => i32.shrS(a, i32.and(b, INT_SHIFT_MASK)),
  shiftRightLogical: (a, b) => i32.shrU(i32.and(a, 2 ** INT_BITS - 1), i32.and(b, INT_SHIFT_MASK)),
  and: i32.and,
  or: i32.or,
  xor: i32.xor,
};

export const RELATION_CODE: Readonly<Record<Relation, (isNegative: I32, isZero: I32) => I32>> = {
  '<': (isNegative) => isNegative,
  '<=': i32.or,
  '>': (isNegative, isZero) => i32.eqz(i32.or(isNegative, isZero)),
  '>=': (isNegative) => i32.eqz(isNegative),
  '==': (_, isZero) => isZero,
  '!=': (_, isZero) => i32.eqz(isZero),
};
