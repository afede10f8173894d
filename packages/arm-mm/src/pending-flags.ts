// Conditions in translated code, from the operands of the last flag-setting instruction.

import { type I32, type I64, i32, i64 } from '@lanewise/toolkit/wasm';

type Test = (a: I64, b: I64) => I32;

const isNegative = (value: I64): I32 => i64.ltS(value, 0);
const differenceOverflow = (a: I64, b: I64): I64 => i64.and(i64.xor(a, b), i64.xor(a, i64.sub(a, b)));
const sumOverflow = (a: I64, b: I64): I64 => i64.and(i64.xor(a, i64.add(a, b)), i64.xor(b, i64.add(a, b)));

/** eq, hs, mi, vs, hi, ge and gt. Each is followed in encoding order by its opposite. */
const AFTER_COMPARE: readonly Test[] = [
  i64.eq,
  i64.geU,
  (a, b) => isNegative(i64.sub(a, b)),
  (a, b) => isNegative(differenceOverflow(a, b)),
  i64.gtU,
  i64.geS,
  i64.gtS,
];

const sumIsNotZero: Test = (a, b) => i64.ne(i64.add(a, b), 0);
const sumCarries: Test = (a, b) => i64.ltU(i64.add(a, b), a);
const trueSumIsNotNegative: Test = (a, b) => i64.geS(i64.xor(i64.add(a, b), sumOverflow(a, b)), 0);

const AFTER_SUM: readonly Test[] = [
  (a, b) => i64.eqz(i64.add(a, b)),
  sumCarries,
  (a, b) => isNegative(i64.add(a, b)),
  (a, b) => isNegative(sumOverflow(a, b)),
  (a, b) => i32.and(sumCarries(a, b), sumIsNotZero(a, b)),
  trueSumIsNotNegative,
  (a, b) => i32.and(trueSumIsNotNegative(a, b), sumIsNotZero(a, b)),
];

function holdsAfter(tests: readonly Test[]): (condition: number, a: I64, b: I64) => I32 {
  return (condition, a, b) => {
    const holds = tests[condition >> 1](a, b);
    return condition & 1 ? i32.eqz(holds) : holds;
  };
}

export const holdsAfterCompare = holdsAfter(AFTER_COMPARE);
export const holdsAfterSum = holdsAfter(AFTER_SUM);
