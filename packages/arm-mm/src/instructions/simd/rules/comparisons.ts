// Rules that give all ones where a comparison holds, and zero elsewhere.

import { v128 } from '@lanewise/toolkit/wasm';
import { ZERO } from '../shuffles.ts';
import type { TranslatedRule } from './rule.ts';

const mask = (holds: boolean): bigint => (holds ? -1n : 0n);

export const EQUAL: TranslatedRule = {
  summary: 'Compare equal',
  exact: ({ n, m }) => mask(n === m),
  translate: (v, { n, m }) => v.equal(n, m),
};

export const GREATER: TranslatedRule = {
  summary: 'Compare greater than',
  exact: ({ n, m }) => mask(n > m),
  translate: (v, { n, m }) => v.greater(n, m),
};

export const AT_LEAST: TranslatedRule = {
  summary: 'Compare greater than or equal',
  exact: ({ n, m }) => mask(n >= m),
  translate: (v, { n, m }) => v.atLeast(n, m),
};

export const LESS: TranslatedRule = {
  summary: 'Compare less than',
  exact: ({ n, m }) => mask(n < m),
  translate: (v, { n, m }) => v.greater(m, n),
};

export const AT_MOST: TranslatedRule = {
  summary: 'Compare less than or equal',
  exact: ({ n, m }) => mask(n <= m),
  translate: (v, { n, m }) => v.atLeast(m, n),
};

export const TEST_BITS: TranslatedRule = {
  summary: 'Test for a common set bit',
  exact: ({ n, m }) => mask((n & m) !== 0n),
  translate: (v, { n, m }) => v128.not(v.equal(v128.and(n, m), ZERO)),
};
