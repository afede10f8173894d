import { bytesToHex, bytesToValue, hex } from '../format.ts';
import type { Machine } from '../machine/machine.ts';
import type { Registers, RegisterValues } from '../machine/registers.ts';
import type { MemoryEvent } from '../machine/runner.ts';
import { type LaneChoice, type LaneType, laneTypeOf } from './lane-types.ts';

/** Some lanes of a register, or of written memory. */
export interface ShownLanes {
  /** Such as `i16` or `q4.12`. Complex numbers have none. */
  readonly type?: string;
  /** How many lanes there are in all. */
  readonly count: number;
  readonly indices: readonly number[];
  /** One for each of `indices`. */
  readonly values: readonly string[];
}

export interface RegisterChange {
  readonly name: string;
  /** The new value, little-endian. */
  readonly bytes: Uint8Array;
  /** All of the new value for people to read, such as `i32 [1, 2, 3, 4]`. */
  readonly text: string;
  /** The lanes that changed, if the register is shown as lanes. */
  readonly lanes?: ShownLanes;
}

/** Adjacent accesses of one instruction, joined. */
export type MemoryRange = Omit<MemoryEvent, 'access'>;

export interface MemoryWrite extends MemoryRange {
  /** Such as `mem[0x1000]`, or `bank0:2:0` for a row and a column. */
  readonly place: string;
  /** What is there after the instruction. */
  readonly bytes: Uint8Array;
  /** Set for a bank, and for memory if a lane type was chosen. */
  readonly lanes?: ShownLanes;
}

export function changesSince(
  registers: Registers,
  before: RegisterValues,
  choice: LaneChoice,
  names: readonly string[] = registers.changedSince(before),
): RegisterChange[] {
  return names.map((name) => {
    const bytes = registers.bytes(name);
    const type = choice.forRegister(name, bytes.length);
    if (!type) return { name, bytes, text: registers.format(name) };
    const all = type.format(bytes);
    const indices = changedLanes(before.get(name), bytes, type.bytes);
    const lanes = { type: type.name, count: all.length, indices, values: indices.map((i) => all[i]) };
    return { name, bytes, text: listOf(type.name, all), lanes };
  });
}

/** Such as `i32 [1, 2]`. */
export function listOf(type: string | undefined, items: readonly string[]): string {
  if (type) return `${type} [${items.join(', ')}]`;
  return items.length === 1 ? items[0] : `[${items.join(', ')}]`;
}

function changedLanes(before: Uint8Array | undefined, after: Uint8Array, laneBytes: number): number[] {
  const indices: number[] = [];
  for (let at = 0; at < after.length; at++) {
    const lane = Math.floor(at / laneBytes);
    if (after[at] !== (before?.[at] ?? 0) && indices.at(-1) !== lane) indices.push(lane);
  }
  return indices;
}

export function addRange(ranges: MemoryRange[], { bank, address, size }: MemoryRange): void {
  const last = ranges.at(-1);
  if (last && last.bank === bank && last.address + last.size === address) {
    ranges[ranges.length - 1] = { ...last, size: last.size + size };
  } else {
    ranges.push({ ...(bank && { bank }), address, size });
  }
}

export function writeTo(
  { memory, banks, registers }: Machine,
  range: MemoryRange,
  choice: LaneChoice,
): MemoryWrite {
  const { bank, address, size } = range;
  const chosen = choice.forMemory(size);
  if (!bank || !banks.names.includes(bank)) {
    const bytes = bank ? registers.bytes(bank).slice(address, address + size) : memory.read(address, size);
    return {
      ...range,
      place: `${bank ?? 'mem'}[${hex(address)}]`,
      bytes,
      lanes: chosen && allLanes(bytes, chosen),
    };
  }
  const item = laneTypeOf(banks.read(bank, [1]).type, true);
  const [, columns] = banks.shapeOf(bank);
  const index = address / item.bytes;
  const place = `${bank}:${Math.floor(index / columns)}:${index % columns}`;
  const { bytes } = banks.read(place, [size / item.bytes]);
  return { ...range, place, bytes, lanes: allLanes(bytes, chosen ?? item) };
}

function allLanes(bytes: Uint8Array, type: LaneType): ShownLanes {
  const values = type.format(bytes);
  return { type: type.name, count: values.length, indices: [...values.keys()], values };
}

/** Untyped memory: a scalar as a number, and anything longer in address order. */
export function describeBytes(bytes: Uint8Array): string {
  const isScalar = [1, 2, 4, 8].includes(bytes.length);
  if (isScalar) return hex(bytesToValue(bytes), 2 * bytes.length);
  return `bytes ${bytesToHex(bytes).replace(/.{8}(?=.)/g, '$& ')}`;
}
