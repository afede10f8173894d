/** An instruction word as signed 32-bit limbs, least significant first. */
export type Word = readonly number[];

/** The values of an instruction's fields, by the names in its pattern. */
export type Fields = Readonly<Record<string, number>>;

/** A run of a field's bits that lies within one limb. */
interface Slice {
  readonly limb: number;
  readonly wordShift: number;
  readonly fieldShift: number;
  readonly width: number;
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
  readonly bits: number;
  readonly mask: Word;
  readonly value: Word;
  private knownFields?: ReadonlyMap<string, Field>;

  constructor(text: string) {
    this.text = text;
    // Every start-up runs this thousands of times, so it works by pieces and keeps nothing else.
    const pieces = text.split(' ');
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
    this.bits = bits;
    this.mask = mask;
    this.value = value;
  }

  /** Worked out on first use: a run needs the fields of few of the thousands of patterns. */
  get fields(): ReadonlyMap<string, Field> {
    this.knownFields ??= collectFields(this.text.split(' ').map(parseToken), this.bits);
    return this.knownFields;
  }

  /** Whether the fixed bits match. */
  matches(word: Word): boolean {
    return this.mask.every((mask, limb) => (word[limb] & mask) === this.value[limb]);
  }

  /** Whether some word matches both patterns. */
  overlaps(other: Pattern): boolean {
    return this.mask.every((mask, i) => (mask & other.mask[i] & (this.value[i] ^ other.value[i])) === 0);
  }

  /** The word's fields, or undefined if a bit that stands twice differs. */
  extract(word: Word): Fields | undefined {
    const fields: Record<string, number> = {};
    for (const field of this.fields.values()) {
      let value = 0;
      let bitsSeen = 0;
      for (const slice of field.slices) {
        const bits = (word[slice.limb] >>> slice.wordShift) % 2 ** slice.width;
        const repeated = sliceOf(bitsSeen, slice) !== 0;
        if (repeated && sliceOf(value, slice) !== bits) return undefined;
        if (repeated) continue;
        value += bits * 2 ** slice.fieldShift;
        bitsSeen += (2 ** slice.width - 1) * 2 ** slice.fieldShift;
      }
      fields[field.name] = compact(value > field.max ? value + 2 * field.min : value);
    }
    return fields;
  }

  /** The word for these fields, which must be in range. A missing field is 0. */
  insert(fields: Fields): Word {
    const word = [...this.value];
    for (const field of this.fields.values()) {
      const value = fields[field.name] ?? 0;
      const unsigned = value < 0 ? value - 2 * field.min : value;
      for (const slice of field.slices) word[slice.limb] |= sliceOf(unsigned, slice) << slice.wordShift;
    }
    return word;
  }
}

/** Arithmetic leaves whole numbers boxed as doubles, which would slow every use of the field. */
function compact(value: number): number {
  return value === (value | 0) ? value | 0 : value;
}

function sliceOf(fieldValue: number, { fieldShift, width }: Slice): number {
  return Math.floor(fieldValue / 2 ** fieldShift) % 2 ** width;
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

function collectFields(tokens: readonly Token[], width: number): Map<string, Field> {
  const bitsByName = new Map<string, FieldBit[]>();
  const signedNames = new Set<string>();
  const add = (name: string, bit: FieldBit): void => {
    bitsByName.set(name, [...(bitsByName.get(name) ?? []), bit]);
  };

  const diagram = tokens.map((token) => token.bits).join('');
  let inWord = width;
  for (const { bits, named } of tokens) {
    if (named?.signed) signedNames.add(named.name);
    for (let i = 0; i < bits.length; i++) {
      inWord--;
      if (named) {
        add(named.name, { inWord, inField: named.positions[i] });
      } else if (/[a-z]/i.test(bits[i])) {
        const lettersToTheRight = diagram.slice(width - inWord).split(bits[i]).length - 1;
        add(bits[i], { inWord, inField: lettersToTheRight });
      }
    }
  }
  return new Map([...bitsByName].map(([name, bits]) => [name, makeField(name, bits, signedNames.has(name))]));
}

function makeField(name: string, bits: readonly FieldBit[], signed: boolean): Field {
  const slices: Slice[] = [];
  for (const { inWord, inField } of bits) {
    const limb = Math.floor(inWord / LIMB_BITS);
    const wordShift = inWord % LIMB_BITS;
    const last = slices.at(-1);
    const continues =
      last?.limb === limb && last.wordShift === wordShift + 1 && last.fieldShift === inField + 1;
    if (continues) slices.pop();
    slices.push({ limb, wordShift, fieldShift: inField, width: continues ? last.width + 1 : 1 });
  }
  const positions = bits.map((bit) => bit.inField);
  const step = 2 ** Math.min(...positions);
  const span = 2 ** (Math.max(...positions) + 1);
  const min = signed ? -span / 2 : 0;
  return { name, min, max: min + span - step, step, slices };
}

/** The word in `length` little-endian bytes. */
export function readWord(bytes: Uint8Array, offset: number, length: number): Word {
  const word: number[] = [];
  for (let i = 0; i < length; i++) word[i >>> 2] |= bytes[offset + i] << (8 * (i & 3));
  return word;
}

export function wordToBytes(word: Word, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = word[i >>> 2] >>> (8 * (i & 3));
  return bytes;
}
