import type { Statement, Value } from '@lanewise/toolkit/isa';

/** The same statement under another mnemonic. */
export function renamed(statement: Statement, mnemonic: string): Statement {
  if (mnemonic === statement.mnemonic) return statement;
  return {
    mnemonic,
    operands: statement.operands,
    reservedBytes: statement.reservedBytes,
    here: () => statement.here(),
    expression: (offset) => statement.expression(offset),
    registerAlias: (name) => statement.registerAlias(name),
    literal: (value, bytes) => statement.literal(value, bytes),
  };
}

/** A line as the disassembler prints it, at address 0: its expressions are `N`, `.+N` and `.-N`. */
export function printedStatement(line: string): Statement {
  const [mnemonic] = line.split(' ');
  const operands = line.slice(mnemonic.length + 1);
  const known = (value: bigint): Value => ({ value, isAddress: false, isKnown: true });
  return {
    mnemonic,
    operands,
    here: () => known(0n),
    registerAlias: () => undefined,
    literal: () => known(0n),
    expression(offset) {
      const match = /^\.?([-+]?\d+)/.exec(operands.slice(offset));
      return match ? { value: known(BigInt(match[1])), end: offset + match[0].length } : undefined;
    },
  };
}
