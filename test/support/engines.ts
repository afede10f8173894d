import { setFlagsFromString } from 'node:v8';
import { expect, test } from 'vitest';
import type { Machine } from '../../packages/toolkit/src/index.ts';
import { hostFeatures } from '../../packages/toolkit/src/jit/host-features.ts';
import { compareStructuredPrograms, EnginePair } from '../../packages/toolkit/src/testing.ts';
import { DATA, DEPTH, mapData, programOf } from './cases.ts';

/** What `compareDealtPrograms` gives when all is well. */
export const NO_FAULTS = { differences: [], missing: [] };

/** Many machines of the default size keep the garbage collector busy. */
const MEMORY_BYTES = 2 ** 24;

/** A pair that compares `DATA`. */
export function enginesOf(createMachine, config = {}, jitThreshold = 0) {
  const create = (options) => createMachine({ ...config, ...options, memory: MEMORY_BYTES });
  const engines = new EnginePair(create, jitThreshold);
  engines.data = DATA;
  return engines;
}

export function loadWithData(machine: Machine, code: Uint8Array) {
  machine.load(programOf(code), { bare: true });
  mapData(machine);
}

/** Assembles each text only once. */
export function snippets(assemble: (text: string) => { code: Uint8Array }) {
  const known = new Map<string, Uint8Array>();
  return (text: string) => {
    if (!known.has(text)) known.set(text, assemble(text).code);
    return known.get(text);
  };
}

/** Runs `body` with multiply-add kept off the host's fused instruction, or on it if the host has one. */
export function withHostFusing<Result>(mayFuse: boolean, body: () => Result) {
  // Node 20 keeps relaxed SIMD behind a flag.
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--experimental-wasm-relaxed-simd');
  hostFeatures.fusesMultiplyAdd = mayFuse ? undefined : false;
  try {
    return body();
  } finally {
    hostFeatures.fusesMultiplyAdd = undefined;
  }
}

/** The top of the stack, in structured programs. */
export const STACK_TOP = DATA.start + DATA.size / 2;

/** Adds the tests of one target on structured programs, at several thresholds. */
export function testStructuredPrograms({
  createMachine,
  assemble,
  config = {},
  dialect,
  programs,
  registers,
}) {
  test.each([0, 2, 20])('structured programs run alike, translated after %i runs', (threshold) => {
    const { differences, endings, translatedShare } = compareStructuredPrograms({
      seed: `${JSON.stringify(config)} ${threshold}`,
      programs: programs * DEPTH,
      dialect,
      engines: enginesOf(createMachine, config, threshold),
      assemble: (source) => assemble(source, config),
      prepare(machine) {
        mapData(machine);
        for (const [name, value] of Object.entries(registers)) machine.registers.set(name, value);
      },
    });
    expect(differences).toEqual([]);
    expect(endings).toEqual(expect.arrayContaining(['breakpoint', 'step-limit']));
    expect(translatedShare).toBeGreaterThan(threshold > 10 ? 0.05 : 0.25);
  });
}
