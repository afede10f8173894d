import { type Random, sampleForm } from '@lanewise/toolkit/testing';
import { assemble, createMachine, type Machine } from '../src/index.ts';
import type { Decoded } from '../src/instructions/form.ts';
import { decodeWord, instructionTable } from '../src/instructions/index.ts';

export const ENGINES = ['reference', 'jit'] as const;
export const ORIGIN = 0x10000;
export const DATA = 0x20000;
export const DATA_BYTES = 0x2000;

/** A machine that translates all that it can, if it is a `jit`. */
export function smallMachine(engine: (typeof ENGINES)[number]) {
  return createMachine({ engine, jitThreshold: 0, memory: 2 ** 24, maxSteps: 100_000 });
}

/** Loads a fragment, with memory at `DATA`, and sets registers. */
export function prepare(machine: Machine, source: string, registers: Record<string, number | bigint> = {}) {
  machine.load(assemble(source), { bare: true });
  machine.memory.map(DATA, DATA_BYTES);
  machine.memory.warm(DATA, DATA_BYTES);
  for (const [name, value] of Object.entries(registers)) machine.registers.set(name, value);
}

/** Runs a fragment to its end, and gives a reader of registers. */
export function runFragment(
  machine: Machine,
  source: string,
  registers: Record<string, number | bigint> = {},
) {
  prepare(machine, source, registers);
  const { reason } = machine.run();
  if (reason !== 'end') throw new Error(`the run ended with '${reason}'`);
  return (...names: string[]) => names.map((name) => Number(machine.registers.get(name)));
}

export function bytesOf(...words: number[]) {
  return new Uint8Array(Uint32Array.from(words).buffer);
}

export function wordsOf(bytes: Uint8Array) {
  return [...new Uint32Array(bytes.slice().buffer)];
}

/** A random instruction of one table entry. */
export function sample(entry, random: Random, fixed = {}) {
  const [word] = wordsOf(sampleForm(instructionTable(), entry, random, { p: 0, ...fixed }).bytes);
  return { word, decoded: decodeWord(word, { fetchAddress: ORIGIN, hasHeader: false }) as Decoded };
}
