import { saturateSignedBig, saturateUnsignedBig, shiftRightBig } from '@lanewise/numerics';
import { type V128, v128 } from '@lanewise/toolkit/wasm';
import type { HartForm } from '../../../define.ts';
import type { Plan } from '../../../plan.ts';
import { shiftCount } from './arithmetic.ts';
import type { Lanes, ShiftKind } from './lanes.ts';
import { type IntegerOperation, integerForms, type Lane } from './operation.ts';

const roundOff = (value: bigint, count: bigint | number, { unit }: Lane): bigint =>
  shiftRightBig(value, Number(count), unit.rounding);
const clip = (value: bigint, { sew, unit }: Lane): bigint => saturateSignedBig(value, sew, unit);
const clipUnsigned = (value: bigint, { sew, unit }: Lane): bigint => saturateUnsignedBig(value, sew, unit);

/** `roundOff` for lanes. Without `count`, they shift by the second operand. */
function roundOffLanes(operand: V128, kind: ShiftKind, lanes: Lanes, count?: number): V128 {
  const { ops } = lanes;
  const { rounding } = lanes.unit;
  const shift = (how: ShiftKind, value: V128): V128 =>
    count === undefined ? lanes.shift(how, value) : ops[how](value, count);
  const value = lanes.let(operand);
  const kept = lanes.let(shift(kind, value));
  if (rounding === 'floor') return kept;

  const one = lanes.constant(1);
  const hasBitsIn = (mask: V128): V128 => v128.andNot(one, ops.eq(v128.and(value, mask), lanes.constant(0)));
  const dropped = (): V128 => v128.not(shift('shl', lanes.constant(-1)));
  if (rounding === 'odd') return v128.or(kept, hasBitsIn(dropped()));
  const half = v128.and(shift('shrU', ops.shl(value, 1)), one);
  if (rounding === 'half-up') return ops.add(kept, half);
  return ops.add(kept, v128.and(half, v128.or(kept, hasBitsIn(ops.shrU(dropped(), 1)))));
}

/** The signed limit at SEW on the side of `sign`. */
function limitOf(sign: V128, lanes: Lanes): V128 {
  return v128.xor(lanes.ops.shrS(sign, lanes.bits - 1), lanes.constant((1n << BigInt(lanes.sew - 1)) - 1n));
}

/** `clip` for lanes of twice SEW. */
function clipLanes(operand: V128, lanes: Lanes): V128 {
  const { ops, sew } = lanes;
  const value = lanes.let(operand);
  const wrapped = ops.shrS(ops.shl(value, sew), sew);
  return lanes.saturate(value, v128.not(ops.eq(wrapped, value)), limitOf(value, lanes));
}

function clipUnsignedLanes(operand: V128, lanes: Lanes): V128 {
  const { ops, sew } = lanes;
  const value = lanes.let(operand);
  return lanes.saturate(value, v128.not(ops.eq(ops.shrU(value, sew), lanes.constant(0))), lanes.constant(-1));
}

/** A sum overflows where its sign differs from that of both terms. `term` has the second one's sign. */
function saturateSum(a: V128, term: V128, wrapped: V128, lanes: Lanes): V128 {
  const sum = lanes.let(wrapped);
  const overflows = lanes.ops.ltS(v128.and(v128.xor(a, sum), v128.xor(term, sum)), lanes.constant(0));
  return lanes.saturate(sum, overflows, limitOf(a, lanes));
}

// biome-ignore format: a table
const SATURATING: readonly IntegerOperation[] = [
  { name: 'vsaddu', funct6: '100000', forms: 'vv vx vi', summary: 'Add and saturate, unsigned', signs: 'uu',
    compute: (a, b, lane) => clipUnsigned(a + b, lane),
    simd: (a, b, lanes) => lanes.saturate(lanes.ops.add(a, b), lanes.ops.ltU(v128.not(a), b), lanes.constant(-1)) },
  { name: 'vsadd', funct6: '100001', forms: 'vv vx vi', summary: 'Add and saturate',
    compute: (a, b, lane) => clip(a + b, lane),
    simd: (a, b, lanes) => saturateSum(a, b, lanes.ops.add(a, b), lanes) },
  { name: 'vssubu', funct6: '100010', forms: 'vv vx', summary: 'Subtract and saturate, unsigned', signs: 'uu',
    compute: (a, b, lane) => clipUnsigned(a - b, lane),
    simd: (a, b, lanes) => lanes.saturate(lanes.ops.sub(a, b), lanes.ops.ltU(a, b), lanes.constant(0)) },
  { name: 'vssub', funct6: '100011', forms: 'vv vx', summary: 'Subtract and saturate',
    compute: (a, b, lane) => clip(a - b, lane),
    simd: (a, b, lanes) => saturateSum(a, v128.not(b), lanes.ops.sub(a, b), lanes) },
  { name: 'vsmul', funct6: '100111', forms: 'vv vx', summary: 'Multiply fractions, round and saturate', isDoubled: true, needsVAt64: true,
    compute: (a, b, lane) => clip(roundOff(a * b, lane.sew - 1, lane), lane),
    simd: (a, b, lanes) => clipLanes(roundOffLanes(lanes.ops.mul(a, b), 'shrS', lanes, lanes.sew - 1), lanes) },
];

// biome-ignore format: a table
const SCALING: readonly IntegerOperation[] = [
  { name: 'vssrl', funct6: '101010', forms: 'vv vx vi', hasUnsignedImmediate: true, summary: 'Shift right and round, logical', signs: 'uu',
    compute: (a, b, lane) => roundOff(a, shiftCount(b, lane.sew), lane),
    simd: (a, _, lanes) => roundOffLanes(a, 'shrU', lanes) },
  { name: 'vssra', funct6: '101011', forms: 'vv vx vi', hasUnsignedImmediate: true, summary: 'Shift right and round, arithmetic',
    compute: (a, b, lane) => roundOff(a, shiftCount(b, lane.sew), lane),
    simd: (a, _, lanes) => roundOffLanes(a, 'shrS', lanes) },
  { name: 'vnclipu', funct6: '101110', forms: 'wv wx wi', hasUnsignedImmediate: true, summary: 'Shift right, round and saturate to SEW, unsigned', signs: 'uu',
    compute: (a, b, lane) => clipUnsigned(roundOff(a, shiftCount(b, 2 * lane.sew), lane), lane),
    simd: (a, _, lanes) => clipUnsignedLanes(roundOffLanes(a, 'shrU', lanes), lanes) },
  { name: 'vnclip', funct6: '101111', forms: 'wv wx wi', hasUnsignedImmediate: true, summary: 'Shift right, round and saturate to SEW',
    compute: (a, b, lane) => clip(roundOff(a, shiftCount(b, 2 * lane.sew), lane), lane),
    simd: (a, _, lanes) => clipLanes(roundOffLanes(a, 'shrS', lanes), lanes) },
];

type Halving = Pick<IntegerOperation, 'isDoubled' | 'compute' | 'simd'>;

const HALF_SUM: Halving = {
  isDoubled: true,
  compute: (a, b, lane) => roundOff(a + b, 1, lane),
  simd: (a, b, lanes) => roundOffLanes(lanes.ops.add(a, b), 'shrS', lanes, 1),
};

const HALF_DIFFERENCE: Halving = {
  isDoubled: true,
  compute: (a, b, lane) => roundOff(a - b, 1, lane),
  simd: (a, b, lanes) => roundOffLanes(lanes.ops.sub(a, b), 'shrS', lanes, 1),
};

// biome-ignore format: a table
const AVERAGING: readonly IntegerOperation[] = [
  { name: 'vaaddu', funct6: '001000', forms: 'vv vx', signs: 'uu', summary: 'Add, halve and round, unsigned', ...HALF_SUM },
  { name: 'vaadd',  funct6: '001001', forms: 'vv vx', signs: 'ss', summary: 'Add, halve and round', ...HALF_SUM },
  { name: 'vasubu', funct6: '001010', forms: 'vv vx', signs: 'uu', summary: 'Subtract, halve and round, unsigned', ...HALF_DIFFERENCE },
  { name: 'vasub',  funct6: '001011', forms: 'vv vx', signs: 'ss', summary: 'Subtract, halve and round', ...HALF_DIFFERENCE },
];

export function fixedPoint(plan: Plan): HartForm[] {
  return [...integerForms(plan, 'I', [...SATURATING, ...SCALING]), ...integerForms(plan, 'M', AVERAGING)];
}
