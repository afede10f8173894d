import type { Statement } from '../assembler/dialect.ts';
import { type FormDetails, mnemonicOf, type Spelling } from './instruction.ts';
import { type Fields, Pattern } from './pattern.ts';

export interface PseudoDetails extends FormDetails {
  readonly summary: string;
  /** The lines that it stands for. Their operands are names and decimal integers. */
  expand?(fields: Fields): readonly string[];
  /** A pattern that bounds the fields. Without `expand` it is also the result, which need not decode. */
  readonly bits?: string;
}

/** Text that the assembler accepts, but that is not one instruction. It is never printed. */
export interface Pseudo extends Spelling {
  readonly kind: 'pseudo';
  readonly details: PseudoDetails;
}

/**
 * Defines a pseudo-instruction. It is tried when no instruction or alias of its mnemonic fits.
 *
 * @example
 * pseudo('push <Rn>', { summary: 'Push', expand: ({ n }) => ['sub sp, 4', `store r${n}, [sp]`] });
 */
export function pseudo(syntax: string, details: PseudoDetails): Pseudo {
  const pattern = new Pattern(details.bits ?? '');
  return { kind: 'pseudo', mnemonic: mnemonicOf(syntax), syntax, pattern, details };
}

/** One line of the expansion of `parent`. */
export function expandedStatement(line: string, parent: Statement): Statement {
  const mnemonic = mnemonicOf(line);
  const operands = line.slice(mnemonic.length).trim();
  return {
    mnemonic,
    operands,
    state: parent.state,
    usedUnknown: parent.usedUnknown,
    here: () => parent.here(),
    registerAlias: () => undefined,
    literal: (value, bytes) => parent.literal(value, bytes),
    expression(offset) {
      const digits = /^-?\d+/.exec(operands.slice(offset))?.[0];
      if (!digits) return undefined;
      return {
        value: { value: BigInt(digits), isAddress: false, isKnown: true },
        end: offset + digits.length,
      };
    },
  };
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
