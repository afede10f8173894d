/** A run of memory that a program occupies. */
export interface Segment {
  readonly name: string;
  readonly address: number;
  readonly bytes: Uint8Array;
  /** At least `bytes.length`; the rest is zero. */
  readonly size: number;
  readonly writable: boolean;
  readonly executable: boolean;
  /** Where bare-metal start-up code copies the bytes from, if that is not `address`. */
  readonly storedAt?: number;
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
  /** For a program that came from ELF files: their kind, and the `e_flags` of the first. */
  readonly elf?: { readonly type: 'executable' | 'objects'; readonly flags: number };
  /** What a C library's start-up code asks the kernel about its own executable. */
  readonly elfHeaders?: { readonly address: number; readonly entrySize: number; readonly count: number };
  /** The source line that produced the instruction at `address`. */
  sourceAt?(address: number): SourceLine | undefined;
}

/** An assembled program, for a target whose addresses count `unit` bytes. Sizes stay in bytes. */
export function inAddressUnits(program: Program, unit: number): Program {
  if (unit === 1) return program;
  const moved = <Item extends { address: number }>(item: Item): Item => {
    return { ...item, address: Math.floor(item.address / unit) };
  };
  return {
    ...program,
    segments: program.segments.map(moved),
    symbols: program.symbols.map(moved),
    entry: program.entry / unit,
    end: program.end && Math.ceil(program.end / unit),
    sourceAt: (address) => program.sourceAt?.(address * unit),
  };
}
