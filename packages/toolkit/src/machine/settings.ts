import type { Host } from '../linux/host.ts';
import { MAX_GUEST_BYTES } from '../memory/memory.ts';
import { choiceOption, integerOption, type Options } from '../options.ts';

export type EngineName = 'jit' | 'reference';

/** The options that every machine has, besides its target's. */
export interface MachineSettings {
  readonly engine: EngineName;
  /** How many instructions one `run` or `call` may take. `Infinity` lifts the limit. */
  readonly maxSteps: number;
  /** The size of the guest's address space in bytes. The default depends on the target. */
  readonly memory: number | undefined;
  /** How often `jit` reaches a branch target before translating it. With 0, it translates everything. */
  readonly jitThreshold: number;
}

export interface MachineOptions extends Partial<MachineSettings> {
  /** The guest's standard streams and files. Without one, output is kept in `stdout` and `stderr`. */
  readonly host?: Host;
}

export const SMALLEST_MEMORY = 16 * 2 ** 20;

export const MACHINE_OPTIONS: Options<MachineSettings> = {
  engine: choiceOption(['jit', 'reference'], {
    description: 'the engine',
    placeholder: 'name',
    default: 'jit',
  }),
  maxSteps: integerOption(0, Number.POSITIVE_INFINITY, {
    description: 'stop after this many instructions',
    placeholder: 'count',
    default: 1e10,
  }),
  memory: {
    ...integerOption(SMALLEST_MEMORY, MAX_GUEST_BYTES, {
      description: "the size of the guest's address space",
      placeholder: 'bytes',
      default: 0,
    }),
    default: undefined,
  },
  jitThreshold: integerOption(0, Number.POSITIVE_INFINITY, {
    description: 'translate code once it has run this many times',
    placeholder: 'count',
    default: 200,
  }),
};
