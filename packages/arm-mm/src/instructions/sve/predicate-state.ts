// A predicate has one bit for each byte of a vector. An element goes by the bit of its lowest byte.

import { activateFirstLanes, isLaneActive, setLaneActive, u8, u16 } from '@lanewise/numerics';
import { tabulate } from '@lanewise/toolkit/isa';
import { C, N, Z } from '../../conditions.ts';
import type { ArmCpu } from '../../cpu.ts';
import type { Element } from './define.ts';
import { laneCount, makeLanes } from './vectors.ts';

export const PREDICATE_COUNT = 16;

export function readPredicate(cpu: ArmCpu, g: number, element: Element): boolean[] {
  const bits = cpu.p.lanes(g, u8);
  return makeLanes(cpu, element, (e) => isLaneActive(bits, e, element.bytes));
}

export function writePredicate(cpu: ArmCpu, d: number, { bytes }: Element, active: readonly boolean[]): void {
  const bits = cpu.p.lanes(d, u8);
  for (let e = 0; e < active.length; e++) setLaneActive(bits, e, active[e], bytes);
}

/** Fills as many predicates as `active` has lanes for. Their numbers wrap, as lists do. */
export function writePredicates(cpu: ArmCpu, d: number, element: Element, active: readonly boolean[]): void {
  const length = laneCount(cpu, element);
  for (let r = 0; r * length < active.length; r++)
    writePredicate(cpu, (d + r) % PREDICATE_COUNT, element, active.slice(r * length, (r + 1) * length));
}

export function setLeadingActive(cpu: ArmCpu, d: number, count: number, { bytes }: Element): void {
  activateFirstLanes(cpu.p.lanes(d, u8), count, bytes);
}

/** PredTest. Among the governed elements, N is the first, Z is none, and C is not the last. */
export function testFlags(governing: readonly boolean[], result: readonly boolean[]): number {
  const governed = result.filter((_, e) => governing[e]);
  return (governed[0] ? N : 0) | (governed.includes(true) ? 0 : Z) | (governed.at(-1) ? 0 : C);
}

/** Instructions name the counters from PN8 up. */
export const FIRST_COUNTER = 8;

// A predicate-as-counter is 16 bits. Its lowest set bit is the element size in bytes, the bits above
// that count the leading active elements, and its top bit inverts the whole mask.
export const INVERTED = 0x8000;
const SIZE_BITS = 0xf;

/** A counter as a predicate on the elements of `vectors` vectors. */
export function readCounter(cpu: ArmCpu, g: number, { bytes }: Element, vectors: number): boolean[] {
  const counter = cpu.p.lanes(g, u16)[0];
  const countedBytes = counter & -counter & SIZE_BITS;
  // Only as many bits count as four vectors can need.
  const boundary = ((counter % (8 * cpu.z.bytes)) - countedBytes) / 2;
  const isInverted = (counter & INVERTED) !== 0;
  return tabulate((vectors * cpu.z.bytes) / bytes, (e) => {
    const isCounted = e * bytes < boundary;
    return countedBytes > 0 && (e * bytes) % countedBytes === 0 && isCounted !== isInverted;
  });
}

/** Makes the first `count` of `total` elements active, or with `fromTop` the last. */
export function setCounter(
  cpu: ArmCpu,
  d: number,
  count: number,
  total: number,
  { bytes }: Element,
  fromTop = false,
): void {
  const halfwords = cpu.p.lanes(d, u16).fill(0);
  if (count === 0) return;
  if (fromTop || count === total) halfwords[0] = INVERTED | ((2 * (total - count) + 1) * bytes);
  else halfwords[0] = (2 * count + 1) * bytes;
}
