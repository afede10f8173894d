import {
  type Decoded,
  InstructionTable,
  type OperandSyntax,
  type Printed,
  type Pseudo,
  type Statement,
  StatementError,
} from '@lanewise/toolkit/isa';
import type { CskyCpu } from '../cpu.ts';
import { isRegisterName } from '../syntax/registers.ts';
import { printedStatement, renamed } from '../syntax/statements.ts';
import type { CskyTranslator } from '../translator.ts';
import type { CskyForm } from './define.ts';

const SYNTAX: OperandSyntax = { operand: () => undefined, isReservedName: isRegisterName };

/** As in GNU as, `addu32` and `ld16.w` ask for one length. */
const WITH_LENGTH = /^([a-z]+)(16|32)(\..*)?$/;

/** A table in which most scalar mnemonics have both a 16-bit and a 32-bit encoding. */
export class CskyTable extends InstructionTable<CskyCpu, CskyTranslator> {
  private readonly byLength = new Map<number, InstructionTable<CskyCpu, CskyTranslator>>();
  private readonly groups: readonly (() => readonly CskyForm[])[];

  /** Only `base` may have 16-bit forms. The other groups are built when a word or a statement needs them. */
  constructor(base: readonly CskyForm[], others: readonly (() => CskyForm[])[], pseudos: readonly Pseudo[]) {
    const groups = [() => base, ...others];
    super({ groups: groups.map((forms) => ({ forms })) }, SYNTAX, pseudos);
    this.groups = groups;
  }

  /** The shortest encoding, unless the mnemonic or the room already set aside calls for a longer one. */
  override encode(statement: Statement, features: ReadonlySet<string>): Uint8Array | undefined {
    const [, stem, bits, suffix = ''] = WITH_LENGTH.exec(statement.mnemonic) ?? [];
    if (bits) return this.ofLength(Number(bits)).encode(renamed(statement, stem + suffix), features);
    const hasTwoLengths =
      this.hasShortForm(statement.mnemonic) && this.pseudosOf(statement.mnemonic).length === 0;
    try {
      const bytes = super.encode(statement, features);
      const mustGrow = bytes?.length === 2 && statement.reservedBytes === 4;
      return (mustGrow && this.ofLength(32).encode(statement, features)) || bytes;
    } catch (error) {
      // The 32-bit form takes the most, so its complaint gives the true limit.
      if (error instanceof StatementError && hasTwoLengths) this.ofLength(32).encode(statement, features);
      throw error;
    }
  }

  /** Says `32` where the plain mnemonic would assemble to 16 bits. */
  override print(decoded: Decoded, address: number): Printed {
    const printed = super.print(decoded, address);
    const statement = printedStatement(printed.text);
    if (decoded.instruction.pattern.bits === 16 || !this.fitsShortForm(statement)) return printed;
    return { ...printed, text: printed.text.replace(/^[a-z]+/, '$&32') };
  }

  private hasShortForm(mnemonic: string): boolean {
    return this.ofLength(16).formsOf(mnemonic).length > 0;
  }

  private fitsShortForm(statement: Statement): boolean {
    try {
      return this.hasShortForm(statement.mnemonic) && !!this.ofLength(16).encode(statement, new Set());
    } catch (error) {
      if (error instanceof StatementError) return false;
      throw error;
    }
  }

  private ofLength(bits: number): InstructionTable<CskyCpu, CskyTranslator> {
    const known = this.byLength.get(bits);
    if (known) return known;
    const groups = (bits === 16 ? this.groups.slice(0, 1) : this.groups).map((forms) => ({
      forms: () => forms().filter(({ pattern }) => pattern.bits === bits),
    }));
    const table = new InstructionTable({ groups }, SYNTAX);
    this.byLength.set(bits, table);
    return table;
  }
}
