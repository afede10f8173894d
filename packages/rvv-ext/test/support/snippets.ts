import { assemble, createMachine } from '../../src/index.ts';

/** Gives a function that runs assembly on one machine, from a reset and the given registers. All of it is translated. */
export function runner({ engine = 'jit', ...config }) {
  const machine = createMachine({ ...config, engine, jitThreshold: 0 });
  return (source: string, registers = {}) => {
    machine.load(assemble(source, config));
    for (const [name, value] of Object.entries(registers)) {
      if (!ArrayBuffer.isView(value)) machine.registers.set(name, value);
      else machine.registers.set(name, padded(value, machine.registers.bytes(name).length));
    }
    machine.run();
    return machine;
  };
}

function padded({ buffer }: ArrayBufferView, length: number) {
  const bytes = new Uint8Array(length);
  bytes.set(new Uint8Array(buffer));
  return bytes;
}
