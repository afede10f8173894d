import { LanewiseError } from '../errors.ts';
import { byteSize } from '../format.ts';
import { MACHINE_OPTIONS, type MachineSettings, SMALLEST_MEMORY } from '../machine/settings.ts';
import { MAX_GUEST_BYTES } from '../memory/memory.ts';
import type { Options } from '../options.ts';
import { parseSize } from './flags.ts';

/** The machine's options as the command line has them. Ctrl-C can stop a run, so it has no limit. */
export const MACHINE_FLAGS: Options<MachineSettings> = {
  ...MACHINE_OPTIONS,
  engine: { ...MACHINE_OPTIONS.engine, description: 'jit or reference' },
  maxSteps: { ...MACHINE_OPTIONS.maxSteps, default: Number.POSITIVE_INFINITY },
  memory: {
    description: `${MACHINE_OPTIONS.memory.description}, such as 256M or 3G`,
    placeholder: 'size',
    default: undefined,
    parse(value, name) {
      const bytes = parseSize(String(value), name);
      if (bytes >= SMALLEST_MEMORY && bytes <= MAX_GUEST_BYTES) return bytes;
      const range = `${byteSize(SMALLEST_MEMORY)} to ${MAX_GUEST_BYTES / 2 ** 30} GiB`;
      throw new LanewiseError(`${name} must be from ${range}, not '${value}'`);
    },
  },
};
