import { f32 } from '@lanewise/numerics';
import type { Definition } from '../../../define.ts';
import { elementWise } from '../element-wise.ts';
import { FloatResult } from '../floats.ts';
import { calculation, GROUP, type Semantics } from '../forms.ts';

function binary(
  method: 'add' | 'subtract' | 'multiply' | 'divide' | 'maximumNumber' | 'minimumNumber',
): Semantics {
  return elementWise((each, { unit }) => {
    const [a, b] = [each.floats('a'), each.floats('b')];
    const result = new FloatResult(unit, each.out);
    return (i) => result.narrow(f32[method](a(i), b(i), result.working));
  });
}

const multiplyAccumulate = elementWise((each, { unit }) => {
  const [a, b, old] = [each.floats('a'), each.floats('b'), each.floats('out')];
  const result = new FloatResult(unit, each.out);
  return (i) => result.narrow(f32.multiplyAdd(a(i), b(i), old(i), result.working));
});

const absolute = elementWise((each, { unit }) => {
  const a = each.floats('a');
  const result = new FloatResult(unit, each.out);
  return (i) => result.narrow(f32.abs(a(i)));
});

export function floatArithmetic(): Definition[] {
  const group = GROUP.float;
  return [
    calculation(group, 0, 'fadd out, a, b', 'Add floats', binary('add')),
    calculation(group, 1, 'fsub out, a, b', 'Subtract floats', binary('subtract')),
    calculation(group, 2, 'fmul out, a, b', 'Multiply floats', binary('multiply')),
    calculation(group, 3, 'fmac out, a, b', 'Multiply floats and add to out, fused', multiplyAccumulate),
    calculation(group, 4, 'fmax out, a, b', 'Float maximum; a number beats a NaN', binary('maximumNumber')),
    calculation(group, 5, 'fmin out, a, b', 'Float minimum; a number beats a NaN', binary('minimumNumber')),
    calculation(group, 6, 'fdiv out, a, b', 'Divide floats, correctly rounded', binary('divide')),
    calculation(group, 15, 'fabs out, a', 'Float absolute value', absolute),
  ].flat();
}
