// Rules whose results wrap.

import { shiftRightBig } from '@lanewise/numerics';
import { v128 } from '@lanewise/toolkit/wasm';
import type { LaneRule, TranslatedRule } from './rule.ts';

export const COPY: TranslatedRule = {
  summary: 'Extract',
  exact: ({ n }) => n,
  translate: (_, { n }) => n,
};

export const ADD: TranslatedRule = {
  summary: 'Add',
  exact: ({ n, m }) => n + m,
  translate: (v, { n, m }) => v.add(n, m),
};

export const SUBTRACT: TranslatedRule = {
  summary: 'Subtract',
  exact: ({ n, m }) => n - m,
  translate: (v, { n, m }) => v.subtract(n, m),
};

export const NEGATE: TranslatedRule = {
  summary: 'Negate',
  exact: ({ n }) => -n,
  translate: (v, { n }) => v.negate(n),
};

export const ABSOLUTE: TranslatedRule = {
  summary: 'Absolute value',
  signed: true,
  exact: ({ n }) => (n < 0n ? -n : n),
  translate: (v, { n }) => v.abs(n),
};

export const ABSOLUTE_DIFFERENCE: TranslatedRule = {
  summary: 'Absolute difference',
  exact: ({ n, m }) => (n > m ? n - m : m - n),
  translate: (v, { n, m }) => v.subtract(v.max(n, m), v.min(n, m)),
};

export const MAXIMUM: TranslatedRule = {
  summary: 'Maximum',
  // biome-ignore lint/complexity/useMathMinMax: Math takes no bigints
  exact: ({ n, m }) => (n > m ? n : m),
  translate: (v, { n, m }) => v.max(n, m),
};

export const MINIMUM: TranslatedRule = {
  summary: 'Minimum',
  // biome-ignore lint/complexity/useMathMinMax: Math takes no bigints
  exact: ({ n, m }) => (n < m ? n : m),
  translate: (v, { n, m }) => v.min(n, m),
};

// The halving translations never need the extra bit: n + m is 2(n & m) + (n ^ m), and so on.

export const HALVING_ADD: TranslatedRule = {
  summary: 'Halving add',
  exact: ({ n, m }) => shiftRightBig(n + m, 1, 'floor'),
  translate: (v, { n, m }) => v.add(v128.and(n, m), v.shiftRight(v128.xor(n, m), 1)),
};

export const ROUNDING_HALVING_ADD: TranslatedRule = {
  summary: 'Rounding halving add',
  exact: ({ n, m }) => shiftRightBig(n + m, 1, 'half-up'),
  translate: (v, { n, m }) => v.subtract(v128.or(n, m), v.shiftRight(v128.xor(n, m), 1)),
};

export const HALVING_SUBTRACT: TranslatedRule = {
  summary: 'Halving subtract',
  exact: ({ n, m }) => shiftRightBig(n - m, 1, 'floor'),
  translate: (v, { n, m }) => v.subtract(v.shiftRight(v128.xor(n, m), 1), v128.andNot(m, n)),
};

export const MULTIPLY: TranslatedRule = {
  summary: 'Multiply',
  exact: ({ n, m }) => n * m,
  translate: (v, { n, m }) => v.multiply(n, m),
};

export const MULTIPLY_ADD: TranslatedRule = {
  summary: 'Multiply-add',
  readsDestination: true,
  accumulates: true,
  exact: ({ n, m, d }) => d + n * m,
  translate: (v, { n, m, d }) => v.add(d, v.multiply(n, m)),
};

export const MULTIPLY_SUBTRACT: TranslatedRule = {
  summary: 'Multiply-subtract',
  readsDestination: true,
  accumulates: true,
  exact: ({ n, m, d }) => d - n * m,
  translate: (v, { n, m, d }) => v.subtract(d, v.multiply(n, m)),
};

export const POLYNOMIAL_MULTIPLY: LaneRule = {
  summary: 'Polynomial multiply',
  exact({ n, m }) {
    let product = 0n;
    for (let term = 1n; term <= m; term <<= 1n) product ^= n * (m & term);
    return product;
  },
};
