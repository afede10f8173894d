import { createLibrary, type EngineName, type Machine } from '@lanewise/toolkit/isa';
import type { Config } from '../cases.ts';
import type { KernelHost, MachineFacts } from '../targets/facts.ts';

const GUEST_BYTES = 2 ** 24;
/** Far more than any kernel needs, and soon reached by one that has gone wrong. */
const MOST_STEPS = 300_000;

/** Each new machine brings on a full garbage collection, so kernels take turns on one. */
export const sharedMachines = new Map<string, Machine>();

export function sharedMachine(target: MachineFacts['target'], config: Config, engine: EngineName): Machine {
  const key = JSON.stringify([target.name, config, engine]);
  const settings = { engine, jitThreshold: 0, maxSteps: MOST_STEPS, memory: GUEST_BYTES };
  if (!sharedMachines.has(key))
    sharedMachines.set(key, createLibrary(target).createMachine({ ...config, ...settings }));
  return sharedMachines.get(key) as Machine;
}

/** Calls `kernel(output, ...inputs, ...dimensions)`. Buffers end at unmapped memory, so an overrun traps. */
export function callKernel({ target }: MachineFacts): KernelHost {
  return ({ name, text, readInclude }, config, engine) => {
    const program = createLibrary(target).assemble(text, { ...config, fileName: name, readInclude });
    const machine = sharedMachine(target, config, engine);
    return ({ size, inputs }, output) => {
      machine.load(program);
      const buffers = Object.entries({ output, ...inputs }).map(([key, lanes]) =>
        machine.alloc(lanes, { name: key }),
      );
      machine.call('kernel', ...buffers, ...Object.values(size));
      output.set(buffers[0].read());
    };
  };
}
