export const N = 8;
export const Z = 4;
export const C = 2;
export const V = 1;

/** In encoding order. Each odd condition is the opposite of the one before it, except `nv`. */
export const CONDITIONS = [
  ...['eq', 'ne', 'hs', 'lo', 'mi', 'pl', 'vs', 'vc'],
  ...['hi', 'ls', 'ge', 'lt', 'gt', 'le', 'al', 'nv'],
];

export const ALWAYS = CONDITIONS.indexOf('al');

/** The carry spellings, and SVE's names for the results of a predicate test. */
export const CONDITION_SYNONYMS: Readonly<Record<string, string>> = {
  cs: 'hs',
  cc: 'lo',
  none: 'eq',
  any: 'ne',
  nlast: 'hs',
  last: 'lo',
  first: 'mi',
  nfrst: 'pl',
  pmore: 'hi',
  plast: 'ls',
  tcont: 'ge',
  tstop: 'lt',
};

export function conditionHolds(condition: number, nzcv: number): boolean {
  if (condition >= ALWAYS) return true;
  const n = (nzcv & N) !== 0;
  const z = (nzcv & Z) !== 0;
  const c = (nzcv & C) !== 0;
  const v = (nzcv & V) !== 0;
  const holds = [z, c, n, v, c && !z, n === v, n === v && !z][condition >> 1];
  return condition & 1 ? !holds : holds;
}

/** N and Z for a result of `bits` bits, with C and V clear. */
export function resultFlags(result: bigint, bits: number): number {
  const value = BigInt.asIntN(bits, result);
  return (value < 0n ? N : 0) | (value === 0n ? Z : 0);
}

/** The flags of `a + b + carry`, for unsigned operands of `bits` bits. */
export function additionFlags(a: bigint, b: bigint, carry: bigint, bits: number): number {
  const unsigned = a + b + carry;
  const signed = BigInt.asIntN(bits, a) + BigInt.asIntN(bits, b) + carry;
  const carries = unsigned !== BigInt.asUintN(bits, unsigned);
  const overflows = signed !== BigInt.asIntN(bits, signed);
  return resultFlags(unsigned, bits) | (carries ? C : 0) | (overflows ? V : 0);
}

export function subtractionFlags(a: bigint, b: bigint, bits: number): number {
  return additionFlags(a, BigInt.asUintN(bits, ~b), 1n, bits);
}
