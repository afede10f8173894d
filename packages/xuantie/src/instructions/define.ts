import {
  type AliasDetails,
  alias,
  type Form,
  type InstructionDetails,
  instruction,
  type Pseudo,
  type PseudoDetails,
  pseudo,
} from '@lanewise/toolkit/isa';
import type { Feature } from '../config.ts';
import type { CskyCpu } from '../cpu.ts';
import { patternsOf } from '../syntax/encoding.ts';
import type { Slot } from '../syntax/operands.ts';
import type { CskyTranslator } from '../translator.ts';

export type CskyForm = Form<CskyCpu, CskyTranslator>;
export type Semantics = InstructionDetails<CskyCpu, CskyTranslator> & { readonly feature?: Feature };

/** A mnemonic and its operands. Strings are punctuation. */
export type Syntax = readonly (string | Slot)[];

/** @example syntax`ld.w ${RZ}, (${RX}, ${offset})` */
export function syntax(texts: TemplateStringsArray, ...parts: readonly (string | Slot)[]): Syntax {
  return texts.flatMap((text, k) => (k < parts.length ? [text, parts[k]] : [text]));
}

/** A mnemonic with commas between its operands. */
export function listing(mnemonic: string, ...operands: readonly Slot[]): Syntax {
  return [mnemonic, ...operands.flatMap((operand, k) => [k === 0 ? ' ' : ', ', operand])];
}

/** An instruction. `word` has its fields clear, and the processor does not look at the `ignored` bits. */
export function define(parts: Syntax, word: number, semantics: Semantics, ignored = 0): CskyForm {
  const { text, bits, details } = describe(parts, word, ignored);
  return instruction(text, bits, { ...details, ...semantics });
}

/** Another way to write some words of an instruction. Unless `preferred`, it is never printed. */
export function spelling(parts: Syntax, word: number, given: AliasDetails = {}): CskyForm {
  const { text, bits, details } = describe(parts, word, 0);
  return alias(text, bits, { preferred: false, ...details, ...given });
}

export function expansion(parts: Syntax, summary: string, expand: PseudoDetails['expand']): Pseudo {
  const { text, details } = describe(parts, 0, 0);
  return pseudo(text, { summary, expand, operands: details.operands });
}

function describe(
  parts: Syntax,
  word: number,
  ignored: number,
): { text: string; bits: string; details: AliasDetails } {
  const slots = parts.filter((part) => typeof part !== 'string');
  const { stored, drawn } = patternsOf(
    word,
    slots.flatMap((slot) => slot.placements),
    ignored,
  );
  const operands: Record<string, Slot> = {};
  for (const slot of slots) operands[slot.placeholder] = slot;
  return {
    text: parts.map((part) => (typeof part === 'string' ? part : `<${part.placeholder}>`)).join(''),
    bits: stored,
    details: {
      operands,
      drawnAs: drawn,
      reserved: (fields) => slots.map((slot) => slot.reserved?.(fields)).find(Boolean),
    },
  };
}
