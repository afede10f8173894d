import { fileURLToPath } from 'node:url';
import { compileApp, compilePcore, createMachine, type MachineOptions, mem, pcore } from '../src/index.ts';

export const ENGINES = ['reference', 'jit'] as const;

export function example(name: string): string {
  return fileURLToPath(new URL(`../examples/${name}`, import.meta.url));
}

export function loaded(source: string, options: MachineOptions = {}) {
  const machine = createMachine(options);
  machine.load(compilePcore(source, { file: 'k.p', pcores: options.pcores }));
  return {
    machine,
    /** Fills a variable from its first element on, and the rest of it with zeros. */
    set: (name: string, values: readonly number[]) =>
      machine.transfer(pcore(name), mem(Int16Array.from(values))),
    get: (name: string, count: number) => [...machine.inspect(name).values.subarray(0, count)],
  };
}

export function count(length: number, first = 0): number[] {
  return Array.from({ length }, (_, i) => first + i);
}

export function build(tensorProgram: string, pcoreProgram: string, options = {}) {
  const files = [
    { name: 'app.m', text: tensorProgram },
    { name: 'app.p', text: pcoreProgram },
  ];
  return compileApp(files, options);
}
