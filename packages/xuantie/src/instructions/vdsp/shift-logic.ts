import {
  countLeadingSignBitsBig,
  countLeadingZerosBig,
  i32,
  populationCountBig,
  u32,
} from '@lanewise/numerics';
import { constant, type Lanes, mapped } from '../../lanes/lanes.ts';
import type { Operands, Operation, Rule } from '../operation.ts';
import { addedToZ, blended, inLowHalf, lowMask, saturated, saturatedToHalf, shiftedLeft } from '../rules.ts';
import { inGeneral, inVector, scalarType, signedTypes } from '../types.ts';
import {
  ALL,
  BINARY,
  counted,
  FROM_16,
  family,
  followedBy,
  giving,
  type LayoutOf,
  one,
  readingZ,
  SIZE_BITS,
  UNARY,
  UP_TO_32,
  widened,
} from './family.ts';

const LEFT = counted(UNARY, () => 0);
const LEFT_WIDENING = counted(giving(widened, UNARY), () => 0);
const RIGHT = counted(UNARY, () => 1);

const lowByte = (y: Lanes): Lanes => y.and(0xff);
const leftByY: Rule = (operands) => shiftedLeft(operands, lowByte(operands.y));
const leftByN: Rule = ({ x, n }) => x.shiftLeft(n);
const rightByY =
  (rounds: boolean): Rule =>
  ({ x, y }) =>
    x.shiftRight(lowByte(y), rounds);
const rightByN =
  (rounds: boolean): Rule =>
  ({ x, n }) =>
    x.shiftRight(n, rounds);

/** The low byte of Y is a signed count, and positive means left. */
function eitherWay(rounds: boolean, saturates: boolean): Rule {
  return (operands) => {
    const { x, y, t } = operands;
    const count = lowByte(y).xor(0x80).minus(0x80);
    const left = shiftedLeft(operands, count.atLeast(0));
    const right = x.shiftRight(count.negated().atLeast(0), rounds);
    return count.isBelow(0).choose(right, saturates ? left.saturate(t) : left);
  };
}

const BIT_FIELD: LayoutOf = (t) => ({
  ...followedBy(readingZ(UNARY), () => inGeneral('r', scalarType(t.signed ? i32 : u32), '25:21'))(t),
  size: { 8: 0, 16: 0x10, 32: 0x10_0000, 64: 0x10_0010 }[t.bits],
});

/** Bits R[11:6] down to R[5:0] of X. */
function bitField({ x, r, t }: Operands): { value: Lanes; width: Lanes } {
  const [high, low] = [r.shiftRight(6).and(0x3f), r.and(0x3f)];
  const width = high.minus(low).plus(1).clamp(0, t.bits);
  return { value: x.shiftRight(low), width };
}

const insertHigh: Rule = (operands) => {
  const { value, width } = bitField(operands);
  const kept = constant(operands.t.bits).minus(width);
  return value.shiftLeft(kept).or(operands.z.and(lowMask(kept)));
};

const insertLow: Rule = (operands) => {
  const { value, width } = bitField(operands);
  return blended(value, operands.z, lowMask(width));
};

/** The vendor's assembler encodes no size for these, and the processor ignores one. */
function sizeless(layoutOf: LayoutOf): LayoutOf {
  return (t) => ({ ...layoutOf(t), size: 0, ignored: SIZE_BITS[64] });
}

const SELECT: LayoutOf = (t) => ({
  ...followedBy(BINARY, () => inVector('k', one(t), '25,20,5:4'))(t),
  size: 0,
});

function counting(count: (value: bigint, bits: number) => number): Rule {
  return ({ x, t }) => mapped(t, [x], ([value]) => BigInt(count(value, t.bits)));
}

// biome-ignore format: a table
export function shiftAndLogic(): Operation[] {
  return [
    family('vshl.T',      ALL,      0x1400, 'Shift left by the low byte of Y', BINARY, leftByY),
    family('vshl.T.s',    ALL,      0x1420, 'Shift left by the low byte of Y, saturating', BINARY, saturated(leftByY)),
    family('vshr.T',      ALL,      0x1500, 'Shift right by the low byte of Y', BINARY, rightByY(false)),
    family('vshr.T.r',    ALL,      0x1520, 'Shift right by the low byte of Y, rounding', BINARY, rightByY(true)),
    family('vsht.T',      ALL,      0x17c0, 'Shift left by a signed count', BINARY, eitherWay(false, false)),
    family('vsht.T.s',    ALL,      0x17e0, 'Shift left by a signed count, saturating', BINARY, eitherWay(false, true)),
    family('vsht.T.r',    ALL,      0x1720, 'Shift left by a signed count, rounding', BINARY, eitherWay(true, false)),
    family('vsht.T.rs',   ALL,      0x1700, 'Shift left by a signed count, rounding and saturating', BINARY, eitherWay(true, true)),

    family('vshli.T',     ALL,      0x1000, 'Shift left', LEFT, leftByN),
    family('vshli.T.s',   ALL,      0x1040, 'Shift left, saturating', LEFT, saturated(leftByN)),
    family('vshli.T.e',   UP_TO_32, 0x1080, 'Widen and shift left', LEFT_WIDENING, leftByN),
    family('vshri.T',     ALL,      0x1100, 'Shift right', RIGHT, rightByN(false)),
    family('vshri.T.r',   ALL,      0x1140, 'Shift right, rounding', RIGHT, rightByN(true)),
    family('vshri.T.l',   FROM_16,  0x1180, 'Shift right and narrow', RIGHT, inLowHalf(rightByN(false))),
    family('vshri.T.lr',  FROM_16,  0x11c0, 'Shift right and narrow, rounding', RIGHT, inLowHalf(rightByN(true))),
    family('vshri.T.ls',  FROM_16,  0x1200, 'Shift right and narrow, saturating', RIGHT, inLowHalf(saturatedToHalf(rightByN(false)))),
    family('vshri.T.lrs', FROM_16,  0x1240, 'Shift right and narrow, rounding and saturating', RIGHT, inLowHalf(saturatedToHalf(rightByN(true)))),
    family('vshria.T',    ALL,      0x1280, 'Shift right and add to Z', readingZ(RIGHT), addedToZ(rightByN(false))),
    family('vshria.T.r',  ALL,      0x12c0, 'Shift right, rounding, and add to Z', readingZ(RIGHT), addedToZ(rightByN(true))),
    family('vexh.W',      ALL,      0x1780, 'Put bits R[11:6] to R[5:0] of X at the top of Z', BIT_FIELD, insertHigh),
    family('vexl.W',      ALL,      0x17a0, 'Put bits R[11:6] to R[5:0] of X at the bottom of Z', BIT_FIELD, insertLow),

    family('vand.W',      ALL,      0x1800, 'X and Y', sizeless(BINARY), ({ x, y }) => x.and(y)),
    family('vandn.W',     ALL,      0x1810, 'X and not Y', sizeless(BINARY), ({ x, y }) => x.and(y.not())),
    family('vxor.W',      ALL,      0x1820, 'X exclusive-or Y', sizeless(BINARY), ({ x, y }) => x.xor(y)),
    family('vor.W',       ALL,      0x1830, 'X or Y', sizeless(BINARY), ({ x, y }) => x.or(y)),
    family('vorn.W',      ALL,      0x1840, 'X or not Y', sizeless(BINARY), ({ x, y }) => x.or(y.not())),
    family('vnot.W',      ALL,      0x1880, 'Complement', sizeless(UNARY), ({ x }) => x.not()),
    family('vsel.W',      ALL,      0x1900, 'The bits of X where K is set, and of Y elsewhere', SELECT, ({ x, y, k }) => blended(x, y, k)),
    family('vtst.W',      ALL,      0x1850, 'All ones where X and Y share a bit', BINARY, ({ x, y }) => x.and(y).equals(0).not()),
    family('vclz.W',      ALL,      0x18e0, 'Count leading zeros', UNARY, counting(countLeadingZerosBig)),
    family('vcnt1.W',     ALL,      0x18f0, 'Count ones', UNARY, counting(populationCountBig)),
    family('vcls.T', signedTypes(8, 16, 32, 64), 0x18c0, 'Count the bits after the sign that equal it', UNARY, counting(countLeadingSignBitsBig)),
  ].flat();
}
