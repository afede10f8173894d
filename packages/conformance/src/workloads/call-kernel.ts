import { createLibrary } from '@lanewise/toolkit';
import type { KernelHost, MachineFacts } from '../targets/facts.ts';

const GUEST_BYTES = 2 ** 27;
/** A load frees the buffers, but also drops what has been translated. */
const CALLS_PER_LOAD = 256;
/** Far more than any kernel needs, and soon reached by one that has gone wrong. */
export const MOST_STEPS = 300_000;

/** Calls `kernel(output, ...inputs, ...dimensions)`. Buffers end at unmapped memory, so an overrun traps. */
export function callKernel({ target }: MachineFacts): KernelHost {
  const library = createLibrary(target);
  return ({ name, text, readInclude }, config, engine) => {
    const program = library.assemble(text, { ...config, fileName: name, readInclude });
    const machine = library.createMachine({
      ...config,
      engine,
      jitThreshold: 0,
      maxSteps: MOST_STEPS,
      memory: GUEST_BYTES,
    });
    let calls = 0;
    return ({ size, inputs }, output) => {
      if (calls++ % CALLS_PER_LOAD === 0) machine.load(program);
      const buffers = Object.entries({ output, ...inputs }).map(([key, lanes]) =>
        machine.alloc(lanes, { name: key }),
      );
      machine.call('kernel', ...buffers, ...Object.values(size));
      output.set(buffers[0].read());
    };
  };
}
