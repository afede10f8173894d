// Conversions, and the special function unit.

import { f32 } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import type { Definition } from '../../../define.ts';
import { elementWise } from '../element-wise.ts';
import { FloatResult, widener } from '../floats.ts';
import { calculation, GROUP } from '../forms.ts';
import { fitter, floatSaturator } from '../integers.ts';
import { Constant, formatOf, parameter } from '../sources.ts';

const integerToInteger = elementWise((each, operation) => {
  const a = each.integers('a');
  const fit = fitter(operation, each.out);
  return (i) => fit(a(i));
});

const integerToFloat = elementWise((each, { unit }) => {
  const a = each.integers('a');
  const result = new FloatResult(unit, each.out, unit.rounding());
  return (i) => result.fromNumber(a(i));
});

const floatToInteger = elementWise((each, { unit }) => {
  const a = each.floats('a');
  const saturate = floatSaturator(unit, each.out, unit.rounding());
  return (i) => saturate(f32.toNumber(a(i)));
});

const floatToFloat = elementWise((each, operation) => {
  const a = each.floats('a');
  const result = new FloatResult(operation.unit, each.out, operation.unit.rounding());
  if (formatOf(operation.source('a')) !== result.format) return (i) => result.narrow(a(i));
  return (i) => result.narrow(f32.roundToIntegral(a(i), result.environment));
});

const exponent = elementWise((each, operation) => {
  const format = formatOf(operation.source('a'));
  const a = each.integers('a');
  return (i) => format.exponentField(a(i)) - format.bias;
});

/** The double's error never crosses a rounding boundary of a narrower format: a test tries every case. */
const reciprocalRoot = elementWise((each, { unit }) => {
  const a = each.floats('a');
  const result = new FloatResult(unit, each.out);
  return (i) => {
    const value = f32.toNumber(a(i));
    if (value === 0) observer.active?.note('infinity', 1 / value);
    else if (value < 0) observer.active?.note('nan');
    observer.active?.operands([value]);
    return result.fromNumber(1 / Math.sqrt(value));
  };
});

const polynomial = elementWise((each, operation) => {
  const coeff = operation.source('coeff');
  const terms = coeff instanceof Constant ? 1 : coeff.shape[3];
  operation.unit.limit('steps', each.out.count() * terms, each.out);
  const [a, coefficient, widen] = [each.floats('a'), parameter(coeff, [1, 'W'], each.out), widener(coeff)];
  const result = new FloatResult(operation.unit, each.out);
  return (i) => {
    const channel = each.channelOf(i);
    let sum = widen(coefficient(channel, terms - 1));
    for (let k = terms - 2; k >= 0; k--) {
      sum = f32.multiplyAdd(result.rounded(sum), a(i), widen(coefficient(channel, k)), result.working);
    }
    return result.narrow(sum);
  };
});

export function conversions(): Definition[] {
  const group = GROUP.conversion;
  return [
    calculation(group, 0, 'cvt.i2i out, a', 'Convert between integer types', integerToInteger),
    calculation(group, 1, 'cvt.i2f out, a', 'Convert integers to floats', integerToFloat),
    calculation(group, 2, 'cvt.f2i out, a', 'Convert floats to integers, saturating', floatToInteger),
    calculation(
      group,
      3,
      'cvt.f2f out, a',
      'Convert between float types, or within one to whole numbers',
      floatToFloat,
    ),
    calculation(group, 4, 'sfu.norm out, a', 'The exponent field of a float, less its bias', exponent),
    calculation(group, 5, 'sfu.rsqrt out, a', 'Reciprocal square root, correctly rounded', reciprocalRoot),
    calculation(group, 6, 'sfu.taylor out, a, coeff', "Evaluate a polynomial by Horner's rule", polynomial),
  ].flat();
}
