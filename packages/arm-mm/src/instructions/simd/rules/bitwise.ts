import {
  countLeadingSignBitsBig,
  countLeadingZerosBig,
  populationCountBig,
  reverseBitsBig,
} from '@lanewise/numerics';
import { i8x16, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { Segment } from '../segment.ts';
import type { TranslatedRule } from './rule.ts';

export const AND: TranslatedRule = {
  summary: 'Bitwise AND',
  exact: ({ n, m }) => n & m,
  translate: (_, { n, m }) => v128.and(n, m),
};

export const BIT_CLEAR: TranslatedRule = {
  summary: 'Bitwise clear',
  exact: ({ n, m }) => n & ~m,
  translate: (_, { n, m }) => v128.andNot(n, m),
};

export const OR: TranslatedRule = {
  summary: 'Bitwise OR',
  exact: ({ n, m }) => n | m,
  translate: (_, { n, m }) => (n === m ? n : v128.or(n, m)),
};

export const OR_NOT: TranslatedRule = {
  summary: 'Bitwise OR NOT',
  exact: ({ n, m }) => n | ~m,
  translate: (_, { n, m }) => v128.or(n, v128.not(m)),
};

export const EXCLUSIVE_OR: TranslatedRule = {
  summary: 'Bitwise exclusive OR',
  exact: ({ n, m }) => n ^ m,
  translate: (_, { n, m }) => v128.xor(n, m),
};

export const NOT: TranslatedRule = {
  summary: 'Bitwise NOT',
  exact: ({ n }) => ~n,
  translate: (_, { n }) => v128.not(n),
};

export const SELECT: TranslatedRule = {
  summary: 'Bitwise select',
  readsDestination: true,
  exact: ({ n, m, d }) => (n & d) | (m & ~d),
  translate: (_, { n, m, d }) => v128.bitselect(n, m, d),
};

export const INSERT_IF_TRUE: TranslatedRule = {
  summary: 'Bitwise insert if true',
  readsDestination: true,
  exact: ({ n, m, d }) => (n & m) | (d & ~m),
  translate: (_, { n, m, d }) => v128.bitselect(n, d, m),
};

export const INSERT_IF_FALSE: TranslatedRule = {
  summary: 'Bitwise insert if false',
  readsDestination: true,
  exact: ({ n, m, d }) => (d & m) | (n & ~m),
  translate: (_, { n, m, d }) => v128.bitselect(d, n, m),
};

function countOnes(v: Segment, a: V128): V128 {
  return v.bits === 8 ? i8x16.popcnt(a) : v.addPairs(v.let(countOnes(v.as(v.bits / 2), a)));
}

/** Smears the top set bit downwards, which leaves only the leading zeros clear. */
function countLeadingZeros(lanes: Segment, a: V128): V128 {
  const v = lanes.as(lanes.bits, false);
  let smeared = v.let(a);
  for (let by = 1; by < v.bits; by *= 2) smeared = v.let(v128.or(smeared, v.shiftRight(smeared, by)));
  return countOnes(v, v128.not(smeared));
}

export const COUNT_ONES: TranslatedRule = {
  summary: 'Population count',
  exact: ({ n, bits }) => BigInt(populationCountBig(n, bits)),
  translate: (v, { n }) => countOnes(v, n),
};

export const COUNT_LEADING_ZEROS: TranslatedRule = {
  summary: 'Count leading zero bits',
  exact: ({ n, bits }) => BigInt(countLeadingZerosBig(n, bits)),
  translate: (v, { n }) => countLeadingZeros(v, n),
};

export const COUNT_LEADING_SIGN_BITS: TranslatedRule = {
  summary: 'Count leading sign bits',
  exact: ({ n, bits }) => BigInt(countLeadingSignBitsBig(n, bits)),
  translate: (v, { n }) => v.subtract(countLeadingZeros(v, v128.xor(n, v.hasSignBit(n))), v.constant(1)),
};

export const REVERSE_BITS: TranslatedRule = {
  summary: 'Reverse bit order',
  exact: ({ n, bits }) => reverseBitsBig(n, bits),
  translate(v, { n }) {
    // Swaps neighbouring bits, then pairs, and so on. No bit that is kept crosses a lane.
    const wide = v.as(64, false);
    let value = n;
    for (let size = 1; size < v.bits; size *= 2) {
      const lowGroups = v.constant((2n ** BigInt(v.bits) - 1n) / (2n ** BigInt(size) + 1n));
      value = v.let(v128.bitselect(wide.shiftRight(value, size), wide.shiftLeft(value, size), lowGroups));
    }
    return value;
  },
};
