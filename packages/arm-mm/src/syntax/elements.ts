import type { Statement } from '@lanewise/toolkit/isa';

/** A whole arrangement before an index. `4b` and `2h` are groups of elements, and stay. */
const INDEXED_ARRANGEMENT = /\.(16b|8b|[48]h|[24]s|[12]d)(?=\s*\[)/gi;

/** GNU as reads `v2.4s[1]` as `v2.s[1]`, and older kernels rely on it. Padding keeps every column. */
export function withPlainElements(statement: Statement): Statement {
  if (statement.operands.search(INDEXED_ARRANGEMENT) < 0) return statement;
  const operands = statement.operands.replace(INDEXED_ARRANGEMENT, (text) =>
    `.${text.at(-1)}`.padEnd(text.length),
  );
  return {
    mnemonic: statement.mnemonic,
    operands,
    here: () => statement.here(),
    expression: (offset) => statement.expression(offset),
    registerAlias: (name) => statement.registerAlias(name),
    literal: (value, bytes) => statement.literal(value, bytes),
  };
}
