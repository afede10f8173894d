import { assemble, createMachine } from '../../../src/index.ts';

export const isa = 'rv64gcv_xtensor';
export const DATA = 0x20_0000;
export const DATA_BYTES = 0x1_0000;

export const set = (instruction: string, word: bigint | number) => `li t0, ${word}\n${instruction} t0`;

export const newMachine = (engine = 'jit') => createMachine({ isa, engine, memory: 2 ** 24 });

/** Loads a program, with zeroed main memory at `DATA`. */
export function loaded(machine, ...lines: string[]) {
  machine.load(assemble(lines.join('\n'), { isa }), { bare: true });
  machine.memory.map(DATA, DATA_BYTES);
  return machine;
}
