import type { Excerpt } from '../text/excerpt.ts';
import type { LineSource } from '../text/lines.ts';

/** The value of an expression. */
export interface Value {
  /** Signed, as in GNU as: `0xffffffffffffffff` is -1. Only a plain number can be wider than 64 bits. */
  readonly value: bigint;
  /** True for a place in the program (`loop`, `. + 8`), false for a plain number (`8`, `end - start`). */
  readonly isAddress: boolean;
  /**
   * False while the value depends on a symbol or address that is not placed yet. `value` is then a
   * stand-in: skip range checks, and choose the form that fits any value. The statement is encoded
   * again once all is known, and must keep its size.
   */
  readonly isKnown: boolean;
}

/** One instruction statement, with labels and comments removed and macros expanded. */
export interface Statement {
  /** In lower case. */
  readonly mnemonic: string;
  /** The rest of the statement, trimmed, as it was written. Offsets below index this text. */
  readonly operands: string;
  /** The statement's own address, `.`. Reading it before layout makes the statement encode again. */
  here(): Value;
  /**
   * Evaluates the longest expression that starts at `offset`, or gives undefined if none starts there.
   * Once layout is done, an undefined symbol throws a `StatementError`.
   */
  expression(offset: number): { readonly value: Value; readonly end: number } | undefined;
  /** The value of a symbol that the text does not name. */
  symbol?(name: string): Value;
  warn?(message: string, offset: number): void;
  /** The register that a `.req` alias stands for, if `name` is one. */
  registerAlias(name: string): string | undefined;
  /** The address of a literal-pool entry that holds `value`, for `ldr x0, =value`. */
  literal(value: Value, bytes: number): Value;
  /** When the statement is encoded again, the size that it must keep. */
  readonly reservedBytes?: number;
  /** Whether any value that it has read was not known at first. */
  readonly usedUnknown?: boolean;
  /** What the last of the dialect's own `directives` before this statement, in its file, returned. */
  readonly state?: unknown;
  /** After layout, the statement at `address` if it used something unknown, for `%pcrel_lo(label)`. */
  statementAt?(address: Value): Statement | undefined;
}

/** A mistake in one statement. The front end adds the file, line and column. */
export class StatementError extends Error {
  /** An index into the operand text, or undefined to point at the mnemonic. */
  readonly offset?: number;

  constructor(message: string, offset?: number) {
    super(message);
    this.offset = offset;
  }
}

/** Reads one file, and those that it includes, for an assembler whose syntax is not GNU's. */
export interface ForeignSyntax {
  /** Rewrites lines in GNU syntax. */
  translate(lines: LineSource): LineSource;
  /** Sees each statement that is about to take effect, and gives what stands for it, if anything. */
  substitute(statement: Excerpt): Excerpt | undefined;
}

/** What a target tells the assembler front end. */
export interface Dialect {
  /** What starts a comment anywhere in a line, such as `//`. Block comments always work. */
  readonly lineComments: readonly string[];
  /** The size of `.word` and of `.inst`. */
  readonly wordBytes: number;
  readonly instructionAlignment: number;
  /** Pads alignment gaps in code. */
  readonly nop: Uint8Array;
  /** Pads what is left of a gap that is not a whole number of `nop`. The default is zeros. */
  readonly shortNop?: Uint8Array;
  /**
   * Lets a statement that is encoded again take more than its `reservedBytes`, as a branch does that
   * proves to be far. The source is then assembled again, with that much set aside.
   */
  readonly relaxes?: boolean;
  /** Where the first code section goes unless the caller says otherwise. */
  readonly origin: number;
  /** As in `InstructionSet`. It applies to `origin` and the finished program; expressions count bytes. */
  readonly addressUnit?: number;
  /** The labels that a run starts at, best first, before falling back on the origin. By default `_start` and `main`. */
  readonly entrySymbols?: readonly string[];
  /** An instruction is stored as little-endian halfwords, the high one first. Listings show it as one number. */
  readonly highHalfwordFirst?: boolean;
  /** For a target whose own tools read only upper case in a hex image. */
  readonly upperCaseHex?: boolean;
  /** Makes `010` ten, where GNU as reads it as octal. */
  readonly noOctal?: boolean;
  /** Gives operators the precedence that they have in C. */
  readonly cPrecedence?: boolean;
  /**
   * What starts an instruction that issues with the one before it, such as `||`. Each such bundle is
   * then one statement, with an empty mnemonic. Its operands are the instructions, each ended by `;`.
   */
  readonly parallelMark?: string;
  /** Called once for each file. The result is also the first `state` of its statements. */
  createSyntax?(): ForeignSyntax;
  /** Keeps a `# comment` from ever being taken for a directive, unless the caller asks for `preprocess`. */
  readonly noPreprocessor?: boolean;
  /** Macros that the C preprocessor starts with, such as `__aarch64__`. */
  readonly predefined?: Readonly<Record<string, string>>;
  /** More data directives and their sizes in bytes, such as `{ '.xword': 8 }`. */
  readonly dataDirectives?: Readonly<Record<string, number>>;
  /** Directives that change nothing here, such as `.arch`. */
  readonly ignoredDirectives?: readonly string[];
  /** Directives such as `.option`. Each returns the `state` of later statements, and leaves the old one as it is. */
  readonly directives?: Readonly<Record<string, (statement: Statement) => unknown>>;
  /** Every mnemonic, for suggestions. */
  mnemonics(): Iterable<string>;
  /** The statement's bytes, or undefined if its mnemonic is unknown. Throws `StatementError`. */
  encode(statement: Statement): Uint8Array | undefined;
}
