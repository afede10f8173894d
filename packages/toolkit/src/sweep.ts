import type { DataArray } from './data/elements.ts';
import type { TypedArray } from './machine/guest-buffer.ts';

/** A `DataArray` adds an element type, such as `f16` or `q15`, and a shape. */
export type SweepValue = TypedArray | DataArray | string | number | bigint | boolean;

/** One value, or several by name. */
export type SweepOutputs = SweepValue | Readonly<Record<string, SweepValue>>;

export interface SweepReport<Config = object> {
  /** Whether every configuration gave the same bits. */
  readonly agree: boolean;
  /** The names of the outputs. */
  readonly compared: readonly string[];
  /** The configurations that agree with each other. The others are compared with the first group. */
  readonly groups: readonly SweepGroup<Config>[];
  /** All of the above, for people. */
  readonly text: string;
}

export interface SweepGroup<Config = object> {
  readonly configs: readonly Config[];
  /** The message of the trap or error that ended the group's first run. It then has no outputs. */
  readonly failure?: string;
  readonly differences: readonly SweepDifference[];
}

/** How one output differs from the first group's. */
export interface SweepDifference {
  readonly output: string;
  /** The first element or line that differs, counting from 0. */
  readonly index: number;
  /** That element in this group, and in the first. One is undefined where an output is shorter. */
  readonly value?: string;
  readonly firstValue?: string;
  /** How many differ, of `total`. */
  readonly count: number;
  readonly total: number;
  readonly message: string;
}

/**
 * Calls `run` with every combination of the values in `axes`, and compares what it returns bit by bit.
 * A `LanewiseError`, such as a trap, is an outcome like any other, unless every run throws one.
 *
 * @example
 * const { agree, text } = await sweep({ vl: [128, 256, 512] }, (config) => {
 *   const machine = createMachine(config);
 *   machine.load(program);
 *   const out = machine.alloc(new Int32Array(64));
 *   machine.call('fill', out, 64);
 *   return { out: out.read() };
 * });
 */
export async function sweep<const Config extends object>(
  axes: { readonly [Key in keyof Config]: readonly Config[Key][] },
  run: (config: Config) => SweepOutputs | Promise<SweepOutputs>,
): Promise<SweepReport<Config>> {
  const { sweepValues } = await import('./sweep/values.ts');
  return sweepValues(axes, run);
}
