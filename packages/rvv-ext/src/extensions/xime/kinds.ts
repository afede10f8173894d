import { BFLOAT, IEEE, signed, unsigned } from '../../tiles/elements.ts';
import {
  fused,
  fusedInSingle,
  type Semiring,
  tropicalFloats,
  tropicalIntegers,
  wrapping,
} from '../../tiles/semirings.ts';

/** The element types and the semiring that a multiply's suffix names. */
export interface Kind {
  readonly name: string;
  readonly k: number;
  readonly summary: string;
  /** The values of SEW, which is the width of C, that it exists for. */
  readonly widths: readonly number[];
  /** Section 6 of the manual: A and B are tiles of narrow elements. Otherwise those are packed into SEW bits. */
  readonly hasNarrowTiles?: boolean;
  semiring(sew: number): Semiring;
}

const FROM_8 = [8, 16, 32, 64];
const FROM_16 = [16, 32, 64];
const FROM_32 = [32, 64];

// biome-ignore format: a table
export const KINDS: readonly Kind[] = [
  { name: 'i',    k: 0,  widths: FROM_8,  summary: 'integers',                          semiring: (sew) => wrapping(signed(sew), signed(sew), signed(sew), true) },
  { name: 'f',    k: 1,  widths: FROM_16, summary: 'floats',                            semiring: (sew) => fused(IEEE[sew], IEEE[sew], IEEE[sew]) },
  { name: 'bf',   k: 2,  widths: [16],    summary: 'bfloat16, summed in binary32',      semiring: () => fusedInSingle(BFLOAT) },
  { name: 'imin', k: 4,  widths: FROM_8,  summary: 'integers, by + and min',            semiring: (sew) => tropicalIntegers(signed(sew), 'min') },
  { name: 'imax', k: 5,  widths: FROM_8,  summary: 'integers, by + and max',            semiring: (sew) => tropicalIntegers(signed(sew), 'max') },
  { name: 'fmin', k: 6,  widths: FROM_16, summary: 'floats, by + and min',              semiring: (sew) => tropicalFloats(IEEE[sew], 'min') },
  { name: 'fmax', k: 7,  widths: FROM_16, summary: 'floats, by + and max',              semiring: (sew) => tropicalFloats(IEEE[sew], 'max') },
  { name: 'i2',   k: 8,  widths: FROM_16, summary: 'pairs of signed integers',          semiring: (sew) => wrapping(signed(sew / 2), signed(sew / 2), signed(sew)) },
  { name: 'i4',   k: 9,  widths: FROM_32, summary: 'fours of signed integers',          semiring: (sew) => wrapping(signed(sew / 4), signed(sew / 4), signed(sew)) },
  { name: 'u4',   k: 10, widths: FROM_32, summary: 'fours of unsigned integers',        semiring: (sew) => wrapping(unsigned(sew / 4), unsigned(sew / 4), signed(sew)) },
  { name: 'su4',  k: 11, widths: FROM_32, summary: 'fours of signed by unsigned integers', semiring: (sew) => wrapping(signed(sew / 4), unsigned(sew / 4), signed(sew)) },
  { name: 'f2',   k: 12, widths: FROM_32, summary: 'pairs of floats',                   semiring: (sew) => fused(IEEE[sew / 2], IEEE[sew / 2], IEEE[sew]) },
  { name: 'bf2',  k: 13, widths: [32],    summary: 'pairs of bfloat16',                 semiring: () => fused(BFLOAT, BFLOAT, IEEE[32]) },
  { name: 'f4',   k: 14, widths: [64],    summary: 'fours of binary16',                 semiring: () => fused(IEEE[16], IEEE[16], IEEE[64]) },
  { name: 'fw',   k: 3,  widths: FROM_32, summary: 'half-width floats',    hasNarrowTiles: true, semiring: (sew) => fused(IEEE[sew / 2], IEEE[sew / 2], IEEE[sew]) },
  { name: 'fq',   k: 15, widths: [64],    summary: 'binary16 by binary32', hasNarrowTiles: true, semiring: () => fused(IEEE[16], IEEE[32], IEEE[64]) },
];
