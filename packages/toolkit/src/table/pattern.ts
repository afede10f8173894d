/** An instruction word as signed 32-bit limbs, least significant first. */
export type Word = readonly number[];

/** The values of an instruction's fields, by the names in its pattern. */
export type Fields = Readonly<Record<string, number>>;

/** A run of a field's bits that lies within one limb. */
interface Slice {
  readonly limb: number;
  readonly wordShift: number;
  readonly fieldShift: number;
  /** 2 to the power of `fieldShift`. */
  readonly weight: number;
  readonly width: number;
  /** True of the second place of bits that stand twice. */
  readonly isCopy: boolean;
}

export interface Field {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  /** Values are multiples of this, since lower bits are not in the word. */
  readonly step: number;
  readonly slices: readonly Slice[];
}

/** One blank-separated piece of a pattern. */
interface Piece {
  /** A character for each bit: `0`, `1`, `.` or a field's letter. A named field's bits are `.`. */
  readonly bits: string;
  readonly named?: { readonly name: string; readonly signed: boolean; readonly positions: readonly number[] };
}

/** A piece, with its own fixed bits. */
interface Token extends Piece {
  readonly mask: Word;
  readonly value: Word;
}

interface FixedBits {
  readonly bits: number;
  readonly mask: Word;
  readonly value: Word;
}

const LIMB_BITS = 32;

/**
 * A bit diagram, most significant bit first, as a manual draws it.
 *
 * | Piece | Meaning |
 * | --- | --- |
 * | `0110` | fixed bits |
 * | `.` | a bit that is ignored, and assembled as 0 |
 * | `ddddd` | field `d`; all its letters join up, wherever they stand |
 * | `imm[14:3]`, `imm[12\|10:5]` | those bits of field `imm`; bits never named are 0 |
 * | `+-offset[20:2]` | the same, for a signed field |
 * | `0*71` | a piece repeated |
 *
 * A field is at most 53 bits wide. A named bit that stands twice must be the same in both places.
 */
export class Pattern {
  readonly text: string;
  private knownBits?: FixedBits;
  private knownFieldList?: readonly Field[];
  private knownFields?: ReadonlyMap<string, Field>;

  constructor(text: string) {
    this.text = text;
  }

  get bits(): number {
    return this.fixed.bits;
  }

  get mask(): Word {
    return this.fixed.mask;
  }

  get value(): Word {
    return this.fixed.value;
  }

  get fields(): ReadonlyMap<string, Field> {
    this.knownFields ??= new Map(this.fieldList.map((field) => [field.name, field]));
    return this.knownFields;
  }

  /** Whether the fixed bits match. */
  matches(word: Word): boolean {
    const { mask, value } = this.fixed;
    for (let limb = 0; limb < mask.length; limb++) {
      if ((word[limb] & mask[limb]) !== value[limb]) return false;
    }
    return true;
  }

  /** Whether some word matches both patterns. */
  overlaps(other: Pattern): boolean {
    const a = this.fixed;
    const b = other.fixed;
    return a.mask.every((mask, i) => (mask & b.mask[i] & (a.value[i] ^ b.value[i])) === 0);
  }

  /** The word's fields, or undefined if a bit that stands twice differs. */
  extract(word: Word): Fields | undefined {
    const fields: Record<string, number> = {};
    for (const { name, min, max, slices } of this.fieldList) {
      let value = 0;
      for (const slice of slices) {
        if (!slice.isCopy) value += bitsIn(word, slice) * slice.weight;
        else if (bitsIn(word, slice) !== sliceOf(value, slice)) return undefined;
      }
      fields[name] = compact(value > max ? value + 2 * min : value);
    }
    return fields;
  }

  /** The word for these fields, which must be in range. A missing field is 0. */
  insert(fields: Fields): Word {
    const word = this.value.slice();
    for (const { name, min, slices } of this.fieldList) {
      const value = fields[name] ?? 0;
      const unsigned = value < 0 ? value - 2 * min : value;
      for (const slice of slices) word[slice.limb] |= sliceOf(unsigned, slice) << slice.wordShift;
    }
    return word;
  }

  /** Worked out on first use: to find a mnemonic, the assembler passes thousands of other forms. */
  private get fixed(): FixedBits {
    this.knownBits ??= collectFixedBits(this.text.split(' '));
    return this.knownBits;
  }

  /** Worked out on first use: a run needs the fields of few of the thousands of patterns. */
  private get fieldList(): readonly Field[] {
    this.knownFieldList ??= collectFields(this.text.split(' ').map(parseToken), this.bits);
    return this.knownFieldList;
  }
}

function collectFixedBits(pieces: readonly string[]): FixedBits {
  const mask = [0];
  const value = [0];
  let bits = 0;
  for (let i = pieces.length - 1; i >= 0; i--) {
    const token = parseToken(pieces[i]);
    for (let done = 0; done < token.bits.length; done += LIMB_BITS) {
      const width = Math.min(LIMB_BITS, token.bits.length - done);
      appendBits(mask, bits, width, token.mask[done / LIMB_BITS]);
      appendBits(value, bits, width, token.value[done / LIMB_BITS]);
      bits += width;
    }
  }
  return { bits, mask, value };
}

/** Arithmetic leaves whole numbers boxed as doubles, which would slow every use of the field. */
function compact(value: number): number {
  return value === (value | 0) ? value | 0 : value;
}

function bitsIn(word: Word, { limb, wordShift, width }: Slice): number {
  return (word[limb] << (LIMB_BITS - wordShift - width)) >>> (LIMB_BITS - width);
}

function sliceOf(fieldValue: number, { weight, width }: Slice): number {
  const shifted = Math.floor(fieldValue / weight);
  return (shifted << (LIMB_BITS - width)) >>> (LIMB_BITS - width);
}

const parsedTokens = new Map<string, Token>();

function parseToken(text: string): Token {
  let token = parsedTokens.get(text);
  if (!token) {
    const { bits, named } = parseNamedField(text) ?? parsePlainBits(text);
    token = { bits, named, mask: bitsAmong('01', bits), value: bitsAmong('1', bits) };
    parsedTokens.set(text, token);
  }
  return token;
}

/** The word that has a 1 wherever `diagram` has one of the `symbols`. */
function bitsAmong(symbols: string, diagram: string): Word {
  const word: number[] = [];
  for (let bit = 0; bit < diagram.length; bit++) {
    word[bit >>> 5] |= symbols.includes(diagram[diagram.length - 1 - bit]) ? 1 << bit : 0;
  }
  return word;
}

/** Puts up to a limb of bits above the `used` bits of `word`. */
function appendBits(word: number[], used: number, width: number, bits: number): void {
  const shift = used % LIMB_BITS;
  word[used >>> 5] |= bits << shift;
  if (shift + width > LIMB_BITS) word.push(bits >>> (LIMB_BITS - shift));
}

function parseNamedField(text: string): Piece | undefined {
  const match = /^(\+-)?(\w+)\[([\d:|]+)\]$/.exec(text);
  if (!match) return undefined;
  const positions = match[3].split('|').flatMap((range) => {
    const [high, low = high] = range.split(':').map(Number);
    return Array.from({ length: high - low + 1 }, (_, i) => high - i);
  });
  return { bits: '.'.repeat(positions.length), named: { name: match[2], signed: !!match[1], positions } };
}

function parsePlainBits(text: string): Piece {
  const match = /^([01.a-zA-Z]*)(?:\*(\d+))?$/.exec(text);
  if (!match) throw new Error(`'${text}' is not a piece of a bit pattern`);
  return { bits: match[1].repeat(Number(match[2] ?? 1)) };
}

interface FieldBit {
  readonly inWord: number;
  readonly inField: number;
}

function collectFields(tokens: readonly Token[], width: number): Field[] {
  const bitsByName = new Map<string, { inWord: number; inField?: number }[]>();
  const signedNames = new Set<string>();
  let inWord = width;
  for (const { bits, named } of tokens) {
    if (named?.signed) signedNames.add(named.name);
    for (let i = 0; i < bits.length; i++) {
      inWord--;
      if (!named && '01.'.includes(bits[i])) continue;
      const name = named?.name ?? bits[i];
      if (!bitsByName.has(name)) bitsByName.set(name, []);
      bitsByName.get(name)?.push({ inWord, inField: named?.positions[i] });
    }
  }
  return Array.from(bitsByName, ([name, bits]) => {
    // A letter's place in its field is the number of the same letters to its right.
    const placed = bits.map(({ inWord, inField }, i) => ({
      inWord,
      inField: inField ?? bits.length - 1 - i,
    }));
    return makeField(name, placed, signedNames.has(name));
  });
}

function makeField(name: string, bits: readonly FieldBit[], signed: boolean): Field {
  const positions = bits.map((bit) => bit.inField);
  const originals = bits.filter((bit, i) => positions.indexOf(bit.inField) === i);
  const copies = bits.filter((bit) => !originals.includes(bit));
  const slices = [...toSlices(originals, false), ...toSlices(copies, true)];
  const step = 2 ** Math.min(...positions);
  const span = 2 ** (Math.max(...positions) + 1);
  const min = signed ? -span / 2 : 0;
  return { name, min, max: min + span - step, step, slices };
}

/** Joins bits, given from the top down, that are neighbours both in a limb and in the field. */
function toSlices(bits: readonly FieldBit[], isCopy: boolean): Slice[] {
  const slices: Slice[] = [];
  let width = 0;
  for (let i = 0; i < bits.length; i++) {
    const { inWord, inField } = bits[i];
    const wordShift = inWord % LIMB_BITS;
    const next: FieldBit | undefined = bits[i + 1];
    width++;
    if (wordShift > 0 && next?.inWord === inWord - 1 && next.inField === inField - 1) continue;
    slices.push({ limb: inWord >>> 5, wordShift, fieldShift: inField, weight: 2 ** inField, width, isCopy });
    width = 0;
  }
  return slices;
}

/** The word in `length` little-endian bytes. */
export function readWord(bytes: Uint8Array, offset: number, length: number): Word {
  const word = [0];
  while (4 * word.length < length) word.push(0);
  for (let i = 0; i < length; i++) word[i >>> 2] |= bytes[offset + i] << (8 * (i & 3));
  return word;
}

export function wordToBytes(word: Word, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = word[i >>> 2] >>> (8 * (i & 3));
  return bytes;
}
