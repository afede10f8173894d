import { activateFirstLanes, isLaneActive, u8, u16 } from '@lanewise/numerics';
import { type I32, i32 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { P_STRIDE, STATE } from '../../state.ts';
import type { ArmTranslator } from '../../translator.ts';

/** Says whether the element that starts at this byte of a vector, or of a group of vectors, is active. */
export type Mask = (byte: number) => boolean;

/** A predicate has one bit for each byte of a vector. An element goes by the bit of its lowest byte. */
export function predicateMask(cpu: ArmCpu, g: number): Mask {
  const bits = cpu.p.lanes(g, u8);
  return (byte) => isLaneActive(bits, byte);
}

export function setLeadingActive(cpu: ArmCpu, d: number, count: number, elementBytes: number): void {
  activateFirstLanes(cpu.p.lanes(d, u8), count, elementBytes);
}

/** Instructions name the counters from PN8 up. */
export const FIRST_COUNTER = 8;

// A predicate-as-counter is 16 bits. Its lowest set bit is the element size in bytes, the bits above
// that count the leading active elements, and its top bit inverts the whole mask.
const INVERTED = 0x8000;
const SIZE_BITS = 0xf;

export function counterMask(cpu: ArmCpu, g: number): Mask {
  const counter = cpu.p.lanes(g, u16)[0];
  const elementBytes = counter & -counter & SIZE_BITS;
  if (elementBytes === 0) return () => false;
  // Only as many bits count as four vectors can need.
  const boundary = ((counter % (8 * cpu.z.bytes)) - elementBytes) / 2;
  const isInverted = (counter & INVERTED) !== 0;
  return (byte) => byte % elementBytes === 0 && byte < boundary !== isInverted;
}

/** Makes the first `count` of `total` elements active. */
export function setCounter(cpu: ArmCpu, d: number, count: number, total: number, elementBytes: number): void {
  const halfwords = cpu.p.lanes(d, u16).fill(0);
  if (count === total) halfwords[0] = INVERTED | elementBytes;
  else if (count > 0) halfwords[0] = (2 * count + 1) * elementBytes;
}

/** The 16 predicate bits that govern a 128-bit segment. */
function segmentBits(g: number, segment: number): I32 {
  return i32.load16U(0, STATE.p + g * P_STRIDE + 2 * segment);
}

/** Leaves all but full vectors to the reference semantics. */
export function requireAllActive(
  t: ArmTranslator,
  g: number,
  elementBytes: number,
  segments = t.vectorBytes / 16,
): void {
  const governing = 0xffff / (2 ** elementBytes - 1);
  let common = segmentBits(g, 0);
  for (let segment = 1; segment < segments; segment++) common = i32.and(common, segmentBits(g, segment));
  t.bailIf(i32.ne(i32.and(common, governing), governing));
}

/** The same for a counter: it must be all-true, for elements no wider than these. */
export function requireFullCounter(t: ArmTranslator, g: number, elementBytes: number): void {
  const counter = t.let(segmentBits(g, 0));
  const isFull = [1, 2, 4, 8]
    .filter((size) => size <= elementBytes)
    .map((size) => i32.eq(counter, INVERTED | size));
  t.bailIf(i32.eqz(isFull.reduce((a, b) => i32.or(a, b))));
}
