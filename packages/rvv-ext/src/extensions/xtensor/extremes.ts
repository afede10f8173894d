import { createFloatEnvironment } from '@lanewise/numerics';
import { formatOf, integerOf } from './sources.ts';
import type { Kind } from './sums.ts';
import type { Tensor } from './tensor.ts';

export type Extreme = 'max' | 'min';

/** Picks between two elements that have the type of `tensor`. A float number beats a NaN. */
export function extremeOf(kind: Kind, which: Extreme, tensor: Tensor): (a: number, b: number) => number {
  const { type } = tensor;
  if (kind === 'integer') {
    const pick = Math[which];
    return (a, b) => pick(integerOf(a, type), integerOf(b, type));
  }
  const format = formatOf(tensor);
  const environment = createFloatEnvironment();
  const method = which === 'max' ? 'maximumNumber' : 'minimumNumber';
  return (a, b) => format[method](a, b, environment);
}
