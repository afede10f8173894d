// The reference engine's view of V registers as lanes of exact integers.

import { tabulate } from '@lanewise/toolkit/isa';
import type { ArmCpu } from '../../cpu.ts';
import { SEGMENT_BYTES } from './shuffles.ts';

/** Gives lane `i` of an operand. */
export type LaneReader = (i: number) => bigint;

/** Passing a lane through this is several times faster than `BigInt()` or `Number()`. */
const doubleword = new BigInt64Array(1);
const words = new Int32Array(doubleword.buffer);

/** Every byte, signed or unsigned, from -128 up. Looking one up is faster still. */
const BYTE_VALUES = tabulate(128 + 256, (i) => BigInt(i - 128));

/** Where a result waits until every source has been read. */
const staged = new Uint8Array(SEGMENT_BYTES);
const stagedView = new DataView(staged.buffer);

function toBigInt(value: number): bigint {
  words[0] = value;
  words[1] = value < 0 ? -1 : 0;
  return doubleword[0];
}

export function readLanes(cpu: ArmCpu, n: number, bits: number, signed = false): LaneReader {
  const { view } = cpu.memory;
  const at = cpu.v.offsetOf(n);
  switch (bits) {
    case 8:
      return (i) => BYTE_VALUES[128 + (signed ? view.getInt8(at + i) : view.getUint8(at + i))];
    case 16:
      return (i) => toBigInt(signed ? view.getInt16(at + 2 * i, true) : view.getUint16(at + 2 * i, true));
    case 32:
      return (i) => toBigInt(signed ? view.getInt32(at + 4 * i, true) : view.getUint32(at + 4 * i, true));
    default:
      return (i) => (signed ? view.getBigInt64(at + 8 * i, true) : view.getBigUint64(at + 8 * i, true));
  }
}

export function readLane(cpu: ArmCpu, n: number, bits: number, index: number, signed = false): bigint {
  return readLanes(cpu, n, bits, signed)(index);
}

export function everyLane(value: bigint): LaneReader {
  return () => value;
}

function stageLane(bits: number, index: number, value: bigint): void {
  const at = index * (bits >> 3);
  doubleword[0] = value;
  if (bits === 8) stagedView.setInt8(at, words[0]);
  else if (bits === 16) stagedView.setInt16(at, words[0], true);
  else if (bits === 32) stagedView.setInt32(at, words[0], true);
  else stagedView.setBigInt64(at, value, true);
}

interface LaneCount {
  readonly bits: number;
  readonly count: number;
}

/** Writes the low bits of each `lane(i)`, and zeroes the rest of the register. `lane` may read it. */
export function writeLanes(cpu: ArmCpu, d: number, { bits, count }: LaneCount, lane: LaneReader): void {
  staged.fill(0);
  for (let i = 0; i < count; i++) stageLane(bits, i, lane(i));
  cpu.setV(d, staged);
}

/** Like `writeLanes`, but begins at lane `first` and keeps the other lanes. */
export function replaceLanes(
  cpu: ArmCpu,
  d: number,
  { bits, count }: LaneCount,
  first: number,
  lane: LaneReader,
): void {
  for (let i = 0; i < SEGMENT_BYTES; i++) staged[i] = readByte(cpu, d, i);
  for (let i = 0; i < count; i++) stageLane(bits, first + i, lane(i));
  cpu.setV(d, staged);
}

export function readByte(cpu: ArmCpu, n: number, index: number): number {
  return cpu.memory.linear[cpu.v.offsetOf(n) + index];
}

/** `writeLanes` for instructions that only move bytes. */
export function writeBytes(cpu: ArmCpu, d: number, count: number, byte: (i: number) => number): void {
  for (let i = 0; i < SEGMENT_BYTES; i++) staged[i] = i < count ? byte(i) : 0;
  cpu.setV(d, staged);
}
