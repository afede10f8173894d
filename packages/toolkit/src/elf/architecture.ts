/** What the loader and linker need to know about an instruction set. */
export interface ElfArchitecture {
  /** `e_machine`. */
  readonly machine: number;
  readonly name: string;
  /** 4 accepts ELF32 files, and 8 accepts ELF64. */
  readonly wordBytes: readonly (4 | 8)[];
  /** By relocation type. */
  readonly relocations: Readonly<Record<number, RelocationRule | RelocationMarker>>;
  /** The type of `R_*_RELATIVE`, which moves the pointers in a static position-independent executable. */
  readonly relativeRelocation?: number;
  /** Links thread-local variables as ordinary data, which suits code that adds them to a null thread pointer. */
  readonly threadLocalsAreData?: boolean;
  /** Sections that code reaches from one base register. They are laid out together, from `symbol` on. */
  readonly nearData?: { readonly sections: RegExp; readonly symbol: string };
  /** Says why this configuration cannot take a file, or cannot link it with the `first` one. */
  whyRefused?(file: ElfDescription, first: ElfDescription): string | undefined;
}

/** What an ELF file says of the processor that it was built for. */
export interface ElfDescription {
  readonly name: string;
  readonly wordBytes: 4 | 8;
  readonly header: { readonly flags: number };
  readonly sections: readonly { readonly type: number; readonly bytes: Uint8Array }[];
}

/** The terms of a relocation's formula, by the letters that processor supplements use. */
export interface RelocationTerms {
  /** The symbol's address. */
  readonly S: bigint;
  /** The addend. */
  readonly A: bigint;
  /** The address of the place being relocated. */
  readonly P: bigint;
  /** What the field holds now, for relocations that add to it or subtract from it. */
  readonly V: bigint;
  /** The address of the symbol's entry in the global offset table, if the rule asks for one. */
  readonly G: bigint;
  /** The address of the global offset table. */
  readonly GOT: bigint;
  /** The static base: where the architecture's `nearData` starts. */
  readonly B: bigint;
  /** True for a weak symbol that nothing defines. `S` is then 0. */
  readonly isAbsent: boolean;
  /** The value of another relocation in this section: how the low half of a pair finds its high half. */
  valueAt(address: bigint): bigint;
}

export interface RelocationRule {
  readonly name: string;
  value(terms: RelocationTerms): bigint;
  readonly field: RelocationField;
  /** The values that fit. Without it, the bits that the field has no room for are dropped. */
  readonly range?: RelocationRange;
  /** The value must be a multiple of this. */
  readonly alignment?: number;
  /** Asks for an entry in the global offset table, and says what it holds. */
  readonly got?: 'S' | 'S+A';
}

/** A relocation that changes no bytes: a hint, or with `refusal`, one that cannot be linked. */
export interface RelocationMarker {
  readonly name: string;
  readonly refusal?: string;
}

/** Both ends are included. */
export interface RelocationRange {
  readonly min: bigint;
  readonly max: bigint;
}

/** Where a value goes in an instruction or a datum. `place` runs from there to the end of the section. */
export interface RelocationField {
  /** The least that `place` must hold. */
  readonly bytes: number;
  /** The field as a signed number. In a REL section, this is the addend. */
  read(place: Uint8Array): bigint;
  write(place: Uint8Array, value: bigint): void;
}

/** Bits `high..low` of the value, stored from bit `at` upwards. */
export interface BitSlice {
  readonly high: number;
  readonly low: number;
  readonly at: number;
}

/**
 * A field made of slices of a little-endian word.
 *
 * @example
 * const branchOffset = relocationField(4, { high: 27, low: 2, at: 0 });
 */
export function relocationField(bytes: number, ...slices: BitSlice[]): RelocationField {
  return {
    bytes,
    read(place: Uint8Array): bigint {
      const word = readWord(place, bytes);
      let value = 0n;
      for (const { high, low, at } of slices) value |= bitsOf(word, at, high - low + 1) << BigInt(low);
      return BigInt.asIntN(Math.max(...slices.map(({ high }) => high + 1)), value);
    },
    write(place: Uint8Array, value: bigint): void {
      let word = readWord(place, bytes);
      for (const { high, low, at } of slices) {
        const width = high - low + 1;
        word += (bitsOf(value, low, width) - bitsOf(word, at, width)) << BigInt(at);
      }
      for (let i = 0; i < bytes; i++) place[i] = Number(bitsOf(word, 8 * i, 8));
    },
  };
}

/** A field that is a whole little-endian word. */
export function dataField(bytes: number): RelocationField {
  return relocationField(bytes, { high: 8 * bytes - 1, low: 0, at: 0 });
}

/** The values of a `bits`-wide number. Data that may be read either way takes `'either'`. */
export function relocationRange(signedness: 'signed' | 'unsigned' | 'either', bits: number): RelocationRange {
  const half = 1n << BigInt(bits - 1);
  return {
    min: signedness === 'unsigned' ? 0n : -half,
    max: (signedness === 'signed' ? half : 2n * half) - 1n,
  };
}

function bitsOf(value: bigint, low: number, width: number): bigint {
  return BigInt.asUintN(width, value >> BigInt(low));
}

function readWord(place: Uint8Array, bytes: number): bigint {
  let word = 0n;
  for (let i = bytes - 1; i >= 0; i--) word = (word << 8n) | BigInt(place[i]);
  return word;
}
