import type { ElementType } from '../data/elements.ts';
import { LanewiseError } from '../errors.ts';
import type { TypedArray } from '../machine/guest-buffer.ts';
import type { SweepOutputs, SweepReport, SweepValue } from '../sweep.ts';
import { combinations, compareRuns, failureOf, type SweepRun } from './compare.ts';
import type { Output } from './difference.ts';

/** The library's `sweep`, whose outputs are the values that a function returns. */
export async function sweepValues<Config extends object>(
  axes: Readonly<Record<string, readonly unknown[]>>,
  run: (config: Config) => SweepOutputs | Promise<SweepOutputs>,
): Promise<SweepReport<Config>> {
  const runs: SweepRun<Config>[] = [];
  const errors: LanewiseError[] = [];
  for (const config of combinations<Config>(axes)) {
    let values: SweepOutputs;
    try {
      values = await run(config);
    } catch (error) {
      if (!(error instanceof LanewiseError)) throw error;
      errors.push(error);
      runs.push({ config, failure: failureOf(error), outputs: [] });
      continue;
    }
    runs.push({ config, outputs: outputsOf(values) });
  }
  // A kernel that never works must not pass for one that agrees with itself.
  if (errors.length === runs.length) throw errors[0];
  return compareRuns(runs);
}

function outputsOf(values: SweepOutputs): Output[] {
  const entries = isValue(values) ? [['the result', values] as const] : Object.entries(values ?? {});
  if (entries.length === 0)
    throw new LanewiseError('the function given to sweep returned nothing to compare');
  return entries.map(([name, value]) => outputOf(name, value));
}

function isValue(value: unknown): value is SweepValue {
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value) || ArrayBuffer.isView(value))
    return true;
  const { bytes, ...layout } = Object(value);
  return (
    bytes instanceof Uint8Array &&
    Object.keys(layout).every((key) => ['type', 'shape', 'complex'].includes(key))
  );
}

/** The bytes are copied, since the next run may reuse an array. */
function outputOf(name: string, value: unknown): Output {
  if (!isValue(value)) {
    throw new LanewiseError(
      `sweep cannot compare '${name}': give a number, a string, or a typed array from read()`,
    );
  }
  if (typeof value === 'number') return outputOf(name, Float64Array.of(value));
  if (typeof value === 'bigint' && value === BigInt.asIntN(64, value))
    return outputOf(name, BigInt64Array.of(value));
  if (typeof value !== 'object')
    return { name, form: 'text', bytes: new TextEncoder().encode(String(value)) };
  if (!ArrayBuffer.isView(value)) return { ...value, name, bytes: Uint8Array.from(value.bytes) };
  return {
    name,
    type: elementTypeOf(value),
    bytes: new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice(),
  };
}

function elementTypeOf(array: TypedArray): ElementType {
  const kind = array[Symbol.toStringTag];
  const letter = kind.startsWith('Float') ? 'f' : kind.includes('Uint') ? 'u' : 'i';
  return `${letter}${8 * (array.BYTES_PER_ELEMENT ?? 1)}` as ElementType;
}
