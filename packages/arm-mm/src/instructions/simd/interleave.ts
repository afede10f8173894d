// Between whole registers and the segments of memory that hold their lanes in turn, for 1 to 4 registers.

import type { Translation } from '@lanewise/toolkit/isa';
import type { V128 } from '@lanewise/toolkit/wasm';
import { bytesOfLanes, gatherBytes, indices, PARTS, SEGMENT_BITS, unzip, zip } from './shuffles.ts';

/** Lane `i` of vector `v` in the result is lane `pick(v, i)` of the sources laid end to end. */
function gather(bits: number, sources: readonly V128[], pick: (v: number, i: number) => number): V128[] {
  return sources.map((_, v) => {
    const picks = indices(SEGMENT_BITS / bits).map((i) => pick(v, i));
    return gatherBytes(sources, bytesOfLanes(bits, picks));
  });
}

export function deinterleave(t: Translation, bits: number, segments: readonly V128[]): readonly V128[] {
  if (segments.length === 3) return gather(bits, segments, (register, i) => 3 * i + register);
  // Each round halves the distance between the lanes of one register.
  let vectors = segments;
  for (let distance = segments.length; distance > 1; distance /= 2) {
    const last = vectors;
    const pairs = indices(last.length / 2);
    vectors = PARTS.flatMap((parity) =>
      pairs.map((i) => t.let(unzip(bits, last[2 * i], last[2 * i + 1], parity))),
    );
  }
  return vectors;
}

export function interleave(t: Translation, bits: number, registers: readonly V128[]): readonly V128[] {
  const lanes = SEGMENT_BITS / bits;
  if (registers.length === 3) {
    return gather(bits, registers, (segment, i) => {
      const position = segment * lanes + i;
      return (position % 3) * lanes + Math.floor(position / 3);
    });
  }
  let vectors = registers;
  for (let distance = 1; distance < registers.length; distance *= 2) {
    const last = vectors;
    const pairs = indices(last.length / 2);
    vectors = pairs.flatMap((i) =>
      PARTS.map((half) => t.let(zip(bits, last[i], last[i + pairs.length], half))),
    );
  }
  return vectors;
}
