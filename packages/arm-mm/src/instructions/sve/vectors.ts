// The reference engine's view of scalable vectors as lanes of exact integers.

import { observer } from '@lanewise/numerics/internal';
import { readInteger, tabulate, writeInteger } from '@lanewise/toolkit/isa';
import type { ArmCpu } from '../../cpu.ts';
import { vectorName } from '../../observed.ts';
import type { Element } from './define.ts';

export function laneCount(cpu: ArmCpu, { bytes }: Element): number {
  return cpu.z.bytes / bytes;
}

/** The lanes of the vector at `offset` in linear memory. */
export function readVector(cpu: ArmCpu, offset: number, element: Element, signed = false): bigint[] {
  const lanes: bigint[] = [];
  for (let at = 0; at < cpu.z.bytes; at += element.bytes) {
    const lane = readInteger(cpu.memory, offset + at, element.bytes);
    lanes.push(signed ? BigInt.asIntN(element.bits, lane) : lane);
  }
  return lanes;
}

/** Stores the low bits of each lane. */
export function writeVector(cpu: ArmCpu, offset: number, { bytes }: Element, lanes: readonly bigint[]): void {
  for (let e = 0; e < lanes.length; e++) writeInteger(cpu.memory, offset + e * bytes, bytes, lanes[e]);
}

/** Register numbers wrap, as lists do. */
export function readZ(cpu: ArmCpu, n: number, element: Element, signed = false): bigint[] {
  return readVector(cpu, cpu.z.offsetOf(n % 32), element, signed);
}

export function writeZ(cpu: ArmCpu, d: number, element: Element, lanes: readonly bigint[]): void {
  writeVector(cpu, cpu.z.offsetOf(d % 32), element, lanes);
}

/** A vector whose lane `e` is `lane(e)`. */
export function makeLanes<Lane>(cpu: ArmCpu, element: Element, lane: (e: number) => Lane): Lane[] {
  return tabulate(laneCount(cpu, element), lane);
}

/** Writes a B, H, S or D register. */
export function writeScalar(cpu: ArmCpu, d: number, { bits }: Element, value: bigint): void {
  observer.active?.wroteScalar(vectorName(cpu, d));
  cpu.setV(d, BigUint64Array.of(BigInt.asUintN(bits, value)));
}
