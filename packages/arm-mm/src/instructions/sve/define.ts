import { Names, namedOperand, needsFeature, numberedNames, type Operand } from '@lanewise/toolkit/isa';
import type { Feature } from '../../config.ts';
import { MODE } from '../../state.ts';
import { type ArmForm, binary, type Details, illegalWhenStreaming, instruction } from '../define.ts';
import { ELEMENT_LETTERS, type ElementBits } from '../shapes.ts';

/** An element size of a scalable vector. */
export interface Element {
  readonly bits: ElementBits;
  readonly bytes: number;
  /** The suffix of a register, as in `z0.s`. */
  readonly T: string;
  /** The suffix of a mnemonic, as in `ld1w`. */
  readonly letter: string;
  /** The two `size` bits. */
  readonly size: string;
}

export const ELEMENTS: readonly Element[] = ([8, 16, 32, 64] as const).map((bits, scale) => ({
  bits,
  bytes: bits / 8,
  T: ELEMENT_LETTERS[bits],
  letter: 'bhwd'[scale],
  size: binary(scale, 2),
}));

export const [BYTE, HALFWORD, WORD, DOUBLEWORD] = ELEMENTS;

/** The sizes that floats have, and that the wide operand of a long or narrow instruction has. */
export const WIDE_ELEMENTS = [HALFWORD, WORD, DOUBLEWORD];

/** The element that is `ratio` times narrower. */
export function narrower({ bytes }: Element, ratio = 2): Element {
  return ELEMENTS[Math.log2(bytes / ratio)];
}

export type Define = (syntax: string, bits: string, details: Details) => ArmForm;

/** Streaming mode has these instructions even on a processor that has no SVE. */
function alsoWhenStreaming(feature: Feature, absent: number): Define {
  const illegalIn = (mode: number): string | undefined =>
    mode & absent && !(mode & MODE.streaming)
      ? `outside streaming mode it ${needsFeature(feature)}`
      : undefined;
  return (syntax, bits, details) => instruction(syntax, bits, { illegalIn, ...details });
}

export const sve = alsoWhenStreaming('sve', MODE.noSve);
export const sve2 = alsoWhenStreaming('sve2', MODE.noSve2);

export const sve2p1OrSme = alsoWhenStreaming('sve2p1', MODE.noSve2p1);

/** For the instructions of SVE2.1, which streaming mode has with SME2. */
export const sve2p1: Define = (syntax, bits, details) =>
  instruction(syntax, bits, { illegalIn: illegalWithoutSve2p1, ...details });

function illegalWithoutSve2p1(mode: number): string | undefined {
  if (mode & MODE.streaming) return mode & MODE.noSme2 ? `it ${needsFeature('sme2')}` : undefined;
  return mode & MODE.noSve2p1 ? `outside streaming mode it ${needsFeature('sve2p1')}` : undefined;
}

/** For the instructions that streaming mode lacks. */
export const nonStreaming: Define = (syntax, bits, details) =>
  instruction(syntax, bits, { feature: 'sve', illegalIn: illegalWhenStreaming, ...details });

/** A register from a bank of which the field can name only a part, starting at `first`. */
export function highRegister(field: string, prefix: string, first: number, count: number): Operand {
  const description = `${prefix}${first} to ${prefix}${first + count - 1}`;
  return namedOperand(field, new Names(description, numberedNames(prefix, count, first)));
}
