import { integerOption, type Options } from '@lanewise/toolkit/isa';

export interface Limits {
  /** How many calls and turns of loops one `run` or `call` may take. `Infinity` lifts the limit. */
  readonly maxSteps: number;
  /** The most bytes that stack, data and heap may take together. */
  readonly memory: number;
}

export const MIB = 2 ** 20;

/** Below 2 GiB, every pointer is a positive number. */
export const MEMORY_RANGE = [16 * MIB, 2048 * MIB] as const;

export const LIMITS: Options<Limits> = {
  maxSteps: integerOption(0, Number.POSITIVE_INFINITY, { description: 'the step limit', default: 1e10 }),
  memory: integerOption(...MEMORY_RANGE, { description: 'the memory limit', default: 1024 * MIB }),
};
