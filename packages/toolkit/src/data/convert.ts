import { createFloatEnvironment, type FloatBits, f64 } from '@lanewise/numerics';
import { LanewiseError } from '../errors.ts';
import {
  type DataArray,
  type ElementType,
  ElementView,
  elementBytes,
  fixedFormatOf,
  floatFormatOf,
  integerRange,
  requireInRange,
  ValueError,
} from './elements.ts';
import { formatLanes } from './format-lanes.ts';
import { nearestFixed, requireFinite } from './parse-number.ts';

/** The same values in another type. A float or a fixed-point value rounds to nearest even; any other change is an error. */
export function convertElements(
  data: DataArray,
  from: ElementType,
  to: ElementType,
  fileName: string,
): Uint8Array {
  if (from === to) return data.bytes;
  const source = new ElementView(data.bytes, from);
  const bytes = new Uint8Array(source.length * elementBytes(to));
  const target = new ElementView(bytes, to);
  const convert = converter(from, to);
  for (let index = 0; index < source.length; index++) {
    try {
      target.set(index, convert(source.get(index)));
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      const size = elementBytes(from);
      const [value] = formatLanes(data.bytes.subarray(index * size, (index + 1) * size), from);
      throw new LanewiseError(
        `${fileName}: ${value}, at index ${describeIndex(data, index)}, ${error.message}`,
      );
    }
  }
  return bytes;
}

function converter(from: ElementType, to: ElementType): (element: FloatBits) => FloatBits {
  const [source, target] = [floatFormatOf(from), floatFormatOf(to)];
  const [fixedSource, fixedTarget] = [fixedFormatOf(from), fixedFormatOf(to)];
  const environment = createFloatEnvironment({ nanResult: 'propagate' });
  if (fixedTarget) {
    return (element) => {
      if (!source)
        return nearestFixed(fixedTarget, (env) =>
          fixedTarget.fromInteger(element, env, fixedSource?.fractionBits),
        );
      const value = source.toNumber(element);
      if (!Number.isFinite(value)) throw new ValueError(`cannot be held in ${fixedTarget.name}`);
      return nearestFixed(fixedTarget, (env) => fixedTarget.fromNumber(value, env));
    };
  }
  if (fixedSource) {
    const fromDouble = converter('f64', to);
    return (element) => fromDouble(f64.fromNumber(fixedSource.toNumber(element)));
  }
  if (target) {
    return (element) => {
      if (!source) return requireFinite(target.fromInteger(element, environment), target);
      const bits = target.convertFrom(source, element, environment);
      return source.classify(element) === 'infinite' ? bits : requireFinite(bits, target);
    };
  }
  const range = integerRange(to);
  return (element) => {
    const value = source ? source.toNumber(element) : element;
    if (source && !Number.isInteger(value)) throw new ValueError(`is not a whole number, as ${to} needs`);
    return requireInRange(BigInt(value), range, to);
  };
}

function describeIndex({ shape = [], complex }: DataArray, element: number): string {
  let rest = complex ? Math.floor(element / 2) : element;
  const indices: number[] = [];
  for (const extent of shape.slice(1).reverse()) {
    indices.unshift(rest % extent);
    rest = Math.floor(rest / extent);
  }
  return `[${[rest, ...indices].join(', ')}]`;
}
