const MIB = 2 ** 20;

/** What one assembly may use. docs/limits.md states the same figures. */
export const LIMITS = {
  /** Bytes in one source file. */
  fileBytes: 64 * MIB,
  /** Errors shown before the assembler stops. */
  diagnostics: 20,

  includeDepth: 64,
  /** Uses of `#include`, `.include` and `.incbin`. */
  includes: 10_000,
  /** Text that is read again because a file is included more than once. */
  repeatedIncludeBytes: 8 * MIB,

  /** Macros and repeat blocks within each other; in the preprocessor, calls within arguments. */
  macroDepth: 256,
  /** Parentheses and unary operators within each other. */
  expressionDepth: 256,
  conditionalDepth: 1000,
  /** Characters in one number. */
  numberLength: 2000,

  /** Statements that macros and repeat blocks produce. An empty body counts as one. */
  expandedStatements: 1_200_000,
  /** A long statement counts once for this many commas, operators, parentheses and parameters. */
  operatorsPerStatement: 3,
  expandedCharacters: 32 * MIB,
  /** Tokens that preprocessor macros produce for one line. */
  lineTokens: 1_000_000,
  /** The same for one file, which may also use `tokensPerCharacter` for each character it holds. */
  fileTokens: 3_000_000,
  tokensPerCharacter: 2,

  /** Code and initialised data. */
  programBytes: 128 * MIB,
  bssBytes: 2048 * MIB,
  alignment: 16 * MIB,
  /** Passes over the source, when a size such as that of `.space` depends on a later label. */
  passes: 8,
  /** The same, while branches are still growing. */
  relaxationPasses: 32,
} as const;
