// Integer lane rules that AdvSIMD does not have.

import { shiftRightBig } from '@lanewise/numerics';
import { clamp } from '@lanewise/numerics/internal';
import { type V128, v128 } from '@lanewise/toolkit/wasm';
import { MAXIMUM, MINIMUM } from '../simd/rules/arithmetic.ts';
import type { LaneRule, TranslatedRule } from '../simd/rules/rule.ts';
import { SHIFT } from '../simd/rules/shifts.ts';
import type { Segment } from '../simd/segment.ts';
import { PARTS, unzip, ZERO } from '../simd/shuffles.ts';

export const MULTIPLY_HIGH: LaneRule = {
  summary: 'Multiply returning high half',
  exact: ({ n, m, bits }) => (n * m) >> BigInt(bits),
  translate(v, { n, m }) {
    if (v.bits === 64) {
      v.t.decline();
      return ZERO;
    }
    const wide = v.as(2 * v.bits);
    const [low, high] = PARTS.map((half) => wide.multiply(wide.extend(n, half), wide.extend(m, half)));
    return unzip(v.bits, low, high, 1);
  },
};

export const DIVIDE: LaneRule = {
  summary: 'Divide, giving zero for a zero divisor',
  exact: ({ n, m }) => (m === 0n ? 0n : n / m),
};

export const LOGICAL_NOT: TranslatedRule = {
  summary: 'Logical NOT',
  exact: ({ n }) => (n === 0n ? 1n : 0n),
  translate: (v, { n }) => v.negate(v.equal(n, ZERO)),
};

export const NOT_EQUAL: TranslatedRule = {
  summary: 'Compare not equal',
  exact: ({ n, m }) => (n === m ? 0n : -1n),
  translate: (v, { n, m }) => v128.not(v.equal(n, m)),
};

export function extension(fromBits: number, signed: boolean): TranslatedRule {
  return {
    summary: `${signed ? 'Sign' : 'Zero'}-extend from ${fromBits} bits`,
    signed,
    exact: ({ n }) => (signed ? BigInt.asIntN : BigInt.asUintN)(fromBits, n),
    translate: (v, { n }) => v.shiftRight(v.shiftLeft(n, v.bits - fromBits), v.bits - fromBits),
  };
}

/** Unlike AdvSIMD's, the count is the whole unsigned lane. */
function countOf(m: bigint, bits: number): bigint {
  return m < 0n || m > bits ? BigInt(bits) : m;
}

function translateCount(v: Segment, m: V128): V128 {
  return v.let(v.as(v.bits, false).min(m, v.constant(v.bits)));
}

export const SHIFT_LEFT_BY_LANES: LaneRule = {
  summary: 'Shift left',
  exact: ({ n, m, bits }) => n << countOf(m, bits),
  translate: (v, lanes) => SHIFT.translate(v, { ...lanes, m: translateCount(v, lanes.m) }),
};

export const SHIFT_RIGHT_BY_LANES: LaneRule = {
  summary: 'Shift right',
  exact: ({ n, m, bits }) => n >> countOf(m, bits),
  translate: (v, lanes) => SHIFT.translate(v, { ...lanes, m: v.let(v.negate(translateCount(v, lanes.m))) }),
};

/** AdvSIMD's shifts by a signed count read its low byte, but SVE2's read the whole lane. */
export function byWholeCount(rule: TranslatedRule): TranslatedRule {
  return {
    ...rule,
    exact(lane) {
      const count = BigInt.asIntN(lane.bits, lane.m);
      const limit = BigInt(lane.bits + 1);
      return rule.exact({ ...lane, m: clamp(count, -limit, limit) });
    },
    translate(v, lanes) {
      const counts = v.as(v.bits, true);
      const capped = v.let(counts.min(lanes.m, v.constant(v.bits + 1)));
      return rule.translate(v, { ...lanes, m: v.let(counts.max(capped, v.constant(-v.bits - 1))) });
    },
  };
}

export const DIVIDE_BY_POWER_OF_TWO: LaneRule<number> = {
  summary: 'Shift right, rounding toward zero',
  signed: true,
  exact: ({ n, m }) => shiftRightBig(n, Number(m), 'toward-zero'),
};

export const CLAMP: TranslatedRule = {
  summary: 'Clamp between two vectors',
  exact: (lane) => MINIMUM.exact({ ...lane, n: MAXIMUM.exact({ ...lane, m: lane.d }) }),
  translate: (v, { n, m, d }) => v.min(v.let(v.max(n, d)), m),
};

/** Reverses the order of the units of `unitBits` in a lane. */
export function reversal(unitBits: number): LaneRule {
  return {
    summary: `Reverse the ${unitBits}-bit units of each element`,
    exact({ n, bits }) {
      let reversed = 0n;
      for (let at = 0; at < bits; at += unitBits) {
        reversed = (reversed << BigInt(unitBits)) | BigInt.asUintN(unitBits, n >> BigInt(at));
      }
      return reversed;
    },
  };
}
