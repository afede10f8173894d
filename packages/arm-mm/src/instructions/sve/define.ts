import { Names, namedOperand, needsFeature, numberedNames, type Operand } from '@lanewise/toolkit';
import { MODE } from '../../state.ts';
import { type ArmForm, binary, type Details, instruction } from '../define.ts';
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

/** Streaming mode has SVE's instructions even on a processor that has no SVE. */
function illegalWithoutSve(mode: number): string | undefined {
  const isMissing = mode & MODE.noSve && !(mode & MODE.streaming);
  return isMissing ? `outside streaming mode it ${needsFeature('sve')}` : undefined;
}

export function sve(syntax: string, bits: string, details: Details): ArmForm {
  return instruction(syntax, bits, { illegalIn: illegalWithoutSve, ...details });
}

/** A register from a bank of which the field can name only a part, starting at `first`. */
export function highRegister(field: string, prefix: string, first: number, count: number): Operand {
  const description = `${prefix}${first} to ${prefix}${first + count - 1}`;
  return namedOperand(field, new Names(description, numberedNames(prefix, count, first)));
}
