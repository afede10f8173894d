import { countLeadingZeros, type Rounding, wrapSigned, wrapUnsigned } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import type { Definition } from '../../../define.ts';
import { elementWise } from '../element-wise.ts';
import { calculation, GROUP, type Semantics } from '../forms.ts';
import { fitter, shifted, shiftedProduct } from '../integers.ts';

/** `old` is the element of `out`, for the one instruction that `accumulates`. */
type Arithmetic = (a: number, b: number, shift: number, rounding: Rounding, old: number) => number;

function thenShifted(compute: Arithmetic, accumulates = false): Semantics {
  return elementWise((each, operation) => {
    const [a, b, shift] = [each.integers('a'), each.integers('b'), each.signedIntegers('shift')];
    const old = accumulates ? each.integers('out') : () => 0;
    const rounding = operation.unit.rounding();
    const fit = fitter(operation, each.out);
    return (i) => {
      const result = fit(compute(a(i), b(i), shift(i), rounding, old(i)));
      if (accumulates) observer.active?.sum(result, each.out.type);
      return result;
    };
  });
}

function extreme(pick: (a: number, b: number) => number): Semantics {
  return elementWise((each, operation) => {
    const [a, b] = [each.integers('a'), each.integers('b')];
    const fit = fitter(operation, each.out);
    return (i) => fit(pick(a(i), b(i)));
  });
}

function bitwise(compute: (a: number, b: number) => number): Semantics {
  return elementWise((each) => {
    const [a, b] = [each.integers('a'), each.integers('b')];
    return (i) => compute(a(i), b(i));
  });
}

/** `extend` reads the bits of `a` as signed or as unsigned. */
function rightShift(extend: (value: number, bits: number) => number): Semantics {
  return elementWise((each, operation) => {
    const [a, shift, bits] = [each.integers('a'), each.integers('shift'), each.widthOf('a')];
    const rounding = operation.unit.rounding();
    const fit = fitter(operation, each.out);
    return (i) => fit(shifted(extend(a(i), bits), -shift(i), rounding));
  });
}

const rotateRight = elementWise((each) => {
  const [a, shift, bits] = [each.integers('a'), each.integers('shift'), each.widthOf('a')];
  return (i) => {
    const pattern = wrapUnsigned(a(i), bits);
    const count = shift(i) & (bits - 1);
    return wrapUnsigned((pattern >>> count) | (pattern << (bits - count)), bits);
  };
});

const absolute = elementWise((each, operation) => {
  const a = each.integers('a');
  const fit = fitter(operation, each.out);
  return (i) => fit(Math.abs(a(i)));
});

function ofBits(compute: (a: number, bits: number) => number): Semantics {
  return elementWise((each) => {
    const [a, bits] = [each.integers('a'), each.widthOf('a')];
    return (i) => compute(a(i), bits);
  });
}

export function integerArithmetic(): Definition[] {
  const define = (code: number, heading: string, summary: string, semantics: Semantics): Definition[] =>
    calculation(GROUP.integer, code, heading, summary, semantics);
  const add: Arithmetic = (a, b, shift, rounding) => shifted(a + b, shift, rounding);
  const subtract: Arithmetic = (a, b, shift, rounding) => shifted(a - b, shift, rounding);
  const multiplyAdd: Arithmetic = (a, b, shift, rounding, old) => shiftedProduct(a, b, old, shift, rounding);
  const leadingZeros = (a: number, bits: number): number => countLeadingZeros(wrapUnsigned(a, bits), bits);
  const leadingOnes = (a: number, bits: number): number => leadingZeros(~a, bits);
  const and = (a: number, b: number): number => a & b;
  const xor = (a: number, b: number): number => a ^ b;
  const or = (a: number, b: number): number => a | b;
  const not = (a: number): number => ~a;
  return [
    define(0, 'add out, a, b, shift, _satu', 'Add, then shift left', thenShifted(add)),
    define(1, 'sub out, a, b, shift, _satu', 'Subtract, then shift left', thenShifted(subtract)),
    define(2, 'mul out, a, b, shift, _satu', 'Multiply, then shift left', thenShifted(multiplyAdd)),
    define(
      3,
      'mac out, a, b, shift',
      'Multiply and add to out, then shift left',
      thenShifted(multiplyAdd, true),
    ),
    define(4, 'max out, a, b', 'Integer maximum', extreme(Math.max)),
    define(5, 'min out, a, b', 'Integer minimum', extreme(Math.min)),
    define(6, 'and out, a, b', 'Bitwise AND', bitwise(and)),
    define(7, 'xor out, a, b', 'Bitwise exclusive OR', bitwise(xor)),
    define(8, 'or out, a, b', 'Bitwise OR', bitwise(or)),
    define(12, 'lshr out, a, shift', 'Logical shift right, rounded', rightShift(wrapUnsigned)),
    define(13, 'ashr out, a, shift', 'Arithmetic shift right, rounded', rightShift(wrapSigned)),
    define(14, 'rshr out, a, shift', 'Rotate right', rotateRight),
    define(15, 'abs out, a', 'Integer absolute value', absolute),
    define(16, 'not out, a', 'Bitwise NOT', ofBits(not)),
    define(17, 'clz out, a', 'Count leading zeros', ofBits(leadingZeros)),
    define(18, 'clo out, a', 'Count leading ones', ofBits(leadingOnes)),
  ].flat();
}
