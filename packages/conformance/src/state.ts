import { areEqual, LanewiseError, valueToBytes } from '@lanewise/toolkit/isa';
import type { Adapter, Place, Subject } from './adapter.ts';
import type { State } from './cases.ts';

/** A register, a run of memory, code or a result that is not what the case says. */
export interface Difference {
  readonly kind: 'register' | 'memory' | 'code' | 'result';
  readonly name: string;
  /** Little-endian, or in address order. */
  readonly expected: Uint8Array;
  readonly actual: Uint8Array;
  /** Set when `expected` comes from `before`, since `after` does not name these bytes. */
  readonly mustNotChange?: boolean;
}

/** A register or a run of memory, with what it holds. */
export interface Item {
  readonly kind: 'register' | 'memory';
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** Sets the state up, and gives what it names as it then stands: a later entry may overlap an earlier. */
export function applyState(subject: Subject, state: State): Item[] {
  for (const [name, value] of state.registers) subject.writeRegister(name, value);
  for (const [key, bytes] of state.memory) subject.writeMemory?.(key, bytes);
  return readState(subject, state);
}

/** What differs from `after`, and what has changed among the `initial` bytes that `after` leaves out. */
export function compareState(
  adapter: Adapter,
  subject: Subject,
  initial: readonly Item[],
  after: State,
): Difference[] {
  const named = readState(subject, after);
  const wrong = named.map(({ kind, name, bytes }): Difference => {
    const value = after.registers.get(name) ?? 0n;
    const expected = (kind === 'memory' && after.memory.get(name)) || toBytes(value, bytes.length);
    return { kind, name, ...sameLength(expected, bytes) };
  });
  const changed = initial.map((item): Difference => {
    const { kind, name } = item;
    const { expected, actual } = sameLength(item.bytes, read(subject, kind, name, item.bytes.length).bytes);
    const { space, offset } = placeOf(adapter, item);
    for (const other of named) {
      const place = placeOf(adapter, other);
      if (place.space !== space) continue;
      const start = Math.max(0, place.offset - offset);
      // A register that a change of mode has shortened is still named as a whole.
      const isWhole = kind === 'register' && other.name === name;
      const end = isWhole ? actual.length : place.offset - offset + other.bytes.length;
      if (start < Math.min(end, actual.length)) expected.set(actual.subarray(start, end), start);
    }
    return { kind, name, expected, actual, mustNotChange: true };
  });
  return [...wrong, ...changed].filter(({ expected, actual }) => !areEqual(expected, actual));
}

/** At least `length` bytes, and more if the value needs them, so that no bit goes unchecked. */
export function toBytes(value: bigint, length: number): Uint8Array {
  return valueToBytes(value, Math.max(length, Math.ceil(value.toString(16).length / 2)));
}

/** Copies, with zeros after the shorter. */
export function sameLength(
  expected: Uint8Array,
  actual: Uint8Array,
): Pick<Difference, 'expected' | 'actual'> {
  const padded = (bytes: Uint8Array): Uint8Array => {
    const copy = new Uint8Array(Math.max(expected.length, actual.length));
    copy.set(bytes);
    return copy;
  };
  return { expected: padded(expected), actual: padded(actual) };
}

function readState(subject: Subject, { registers, memory }: State): Item[] {
  return [
    ...[...registers.keys()].map((name) => read(subject, 'register', name, 0)),
    ...[...memory].map(([key, bytes]) => read(subject, 'memory', key, bytes.length)),
  ];
}

function read(subject: Subject, kind: Item['kind'], name: string, size: number): Item {
  if (kind === 'register') return { kind, name, bytes: subject.readRegister(name) };
  if (!subject.readMemory) throw new LanewiseError('this target has no memory');
  return { kind, name, bytes: subject.readMemory(name, size) };
}

function placeOf(adapter: Adapter, { kind, name }: Item): Place {
  if (kind === 'register') return adapter.placeOfRegister?.(name) ?? { space: name, offset: 0 };
  return adapter.placeOfMemory?.(name) ?? { space: 'memory', offset: Number(name) };
}
