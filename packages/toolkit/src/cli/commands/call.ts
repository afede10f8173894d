import { type ElementType, elementBytes, floatFormatOf } from '../../data/elements.ts';
import { formatLanes } from '../../data/format-lanes.ts';
import { LanewiseError, printable } from '../../errors.ts';
import { bytesToValue, hex, valueToBytes } from '../../format.ts';
import { didYouMean } from '../../suggest.ts';
import { about, parseInteger } from '../flags.ts';
import { parseLanes } from '../lanes.ts';
import { print } from '../output.ts';

/** `count` lanes of `type`. A scalar has one. */
export interface IntrinsicType {
  readonly type: ElementType;
  readonly count: number;
}

export interface Intrinsic {
  readonly parameters: readonly IntrinsicType[];
  readonly result: IntrinsicType;
  /** The arguments and the result are bit patterns, with lane 0 at the low end. */
  evaluate(args: readonly bigint[]): bigint;
}

export function call(
  intrinsics: Readonly<Record<string, Intrinsic>>,
  name: string,
  args: readonly string[],
): void {
  if (!Object.hasOwn(intrinsics, name)) {
    const hint = didYouMean(name, Object.keys(intrinsics));
    throw new LanewiseError(`there is no intrinsic '${printable(name)}'${hint}`);
  }
  const intrinsic = intrinsics[name];
  const { parameters, result } = intrinsic;
  if (args.length !== parameters.length) {
    const types = parameters.map(({ type, count }) => (count === 1 ? type : `${type}x${count}`));
    throw new LanewiseError(
      `${name}(${types.join(', ')}) takes ${types.length} arguments, not ${args.length}`,
    );
  }
  const values = args.map((arg, index) =>
    about(`argument ${index + 1}`, () => parseValue(arg, parameters[index])),
  );
  const bytes = valueToBytes(intrinsic.evaluate(values), result.count * elementBytes(result.type));
  const lanes = formatLanes(bytes, result.type).join(', ');
  print(`${hex(bytesToValue(bytes), 2 * bytes.length)}  ${result.type} [${lanes}]`);
}

/** One integer is the whole argument's bits, except that a decimal for floats is a value. */
function parseValue(text: string, { type, count }: IntrinsicType): bigint {
  const integer = floatFormatOf(type) && !/^0[xb]/i.test(text) ? undefined : parseInteger(text);
  if (integer === undefined) return bytesToValue(parseLanes(text, type, count));
  const bits = 8 * count * elementBytes(type);
  const pattern = BigInt.asUintN(bits, integer);
  if (pattern === integer || BigInt.asIntN(bits, integer) === integer) return pattern;
  throw new LanewiseError(`${text} does not fit in ${bits} bits`);
}
