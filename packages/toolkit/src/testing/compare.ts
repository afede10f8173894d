import { Trap } from '../errors.ts';
import { bytesToValue, hex } from '../format.ts';
import type { Machine } from '../machine/machine.ts';

const LONG_RANGE_BYTES = 4096;

/** Runs a machine, and describes how the run ended in a form that can be compared. */
export function runToOutcome(machine: Machine, maxSteps: number): string {
  try {
    const { reason, steps } = machine.run({ maxSteps });
    return `${reason} after ${steps} steps`;
  } catch (error) {
    if (error instanceof Trap) return error.message;
    throw error;
  }
}

/** Each difference between two machines in position, registers and the given range of memory. */
export function machineDifferences(expected: Machine, actual: Machine, start = 0, size = 0): string[] {
  const differences: string[] = [];
  const compare = (name: string, want: bigint | number, got: bigint | number): void => {
    if (want !== got) differences.push(`${name}: expected ${hex(want)}, got ${hex(got)}`);
  };
  compare('pc', expected.pc, actual.pc);
  for (const name of expected.registers.names) {
    const want = expected.registers.bytes(name);
    const got = actual.registers.bytes(name);
    if (firstDifference(want, got) >= 0) compare(name, bytesToValue(want), bytesToValue(got));
  }
  if (size > 0) {
    const want = expected.memory.bytes(start, size, 'read');
    const got = actual.memory.bytes(start, size, 'read');
    const at = firstDifference(want, got);
    if (at >= 0) compare(`the byte at ${hex(start + at)}`, want[at], got[at]);
  }
  return differences;
}

function firstDifference(a: Uint8Array, b: Uint8Array): number {
  for (let i = equalWordBytes(a, b); i < a.length; i++) if (a[i] !== b[i]) return i;
  return -1;
}

/** Gets quickly past the whole words at the start of a long range that are the same. */
function equalWordBytes(a: Uint8Array, b: Uint8Array): number {
  if (a.length < LONG_RANGE_BYTES || b.length < a.length || (a.byteOffset | b.byteOffset) % 4 !== 0) return 0;
  const [x, y] = [a, b].map(({ buffer, byteOffset }) => new Int32Array(buffer, byteOffset, a.length >> 2));
  let word = 0;
  while (word < x.length && x[word] === y[word]) word++;
  return 4 * word;
}
