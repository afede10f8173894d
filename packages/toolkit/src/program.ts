/** A run of memory that a program occupies. */
export interface Segment {
  readonly name: string;
  readonly address: number;
  readonly bytes: Uint8Array;
  /** At least `bytes.length`; the rest is zero. */
  readonly size: number;
  readonly writable: boolean;
  readonly executable: boolean;
}

/** A named run of instructions, such as `.text`. */
export interface CodeSection {
  readonly name: string;
  readonly address: number;
  readonly bytes: Uint8Array;
}

export interface ProgramSymbol {
  readonly name: string;
  readonly address: number;
  /** In bytes, or 0 when unknown. */
  readonly size: number;
  readonly global: boolean;
}

export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

/** Code and data at their final addresses, from the assembler, an ELF file or a raw image. */
export interface Program {
  readonly segments: readonly Segment[];
  /** Where `run` starts. */
  readonly entry: number;
  /** The bytes of the first code segment. */
  readonly code: Uint8Array;
  /** What to disassemble, where code segments also hold headers or data. */
  readonly codeSections?: readonly CodeSection[];
  readonly symbols: readonly ProgramSymbol[];
  /** Functions to call, in order, before any other: linked objects have no start-up code to do it. */
  readonly constructors?: readonly number[];
  /** Reaching this address ends the run, so that a fragment needs no exit call. */
  readonly end?: number;
  /** Addresses that stand for symbols no file defined. Reaching one traps with its name. */
  readonly unresolved?: ReadonlyMap<number, string>;
  /** What a C library's start-up code asks the kernel about its own executable. */
  readonly elfHeaders?: { readonly address: number; readonly entrySize: number; readonly count: number };
  /** The source line that produced the instruction at `address`. */
  sourceAt?(address: number): SourceLine | undefined;
}
