import { LanewiseError } from '../errors.ts';
import { byteSize, bytesToHex } from '../format.ts';
import { errorAt, MOST_VALUES, quote, type TextFile, tooManyValues } from './text-file.ts';

/** The contents of a file in the format of Verilog's `$readmemh`. */
export interface HexImage {
  readonly wordBits: number;
  /** Words are little-endian, each in the fewest whole bytes that hold it. */
  readonly wordBytes: number;
  /** In file order. Where two overlap, the later one wins. */
  readonly runs: readonly HexRun[];
}

interface HexRun {
  /** In bytes: the `@address`, which counts words, times `wordBytes`. */
  readonly address: number;
  readonly bytes: Uint8Array;
}

const MAX_WORD_BITS = 128;
const ADDRESS_LIMIT = 2 ** 32;

interface Token {
  readonly digits: string;
  readonly offset: number;
}

/** Without `wordBits`, every word must have the same number of digits, which then gives the width. */
export function readHexImage(file: TextFile, wordBits?: number): HexImage {
  const groups = scan(file);
  const bits =
    wordBits ??
    inferWordBits(
      file,
      groups.flatMap((group) => group.words),
    );
  const wordBytes = bytesPerWord(bits);
  const runs = groups.map(({ origin, words }) => {
    const address = Number.parseInt(origin.digits, 16) * wordBytes;
    if (address + words.length * wordBytes > ADDRESS_LIMIT) {
      throw errorAt(
        file,
        origin.offset,
        `this address counts ${wordBytes}-byte words, so it lies above ${byteSize(ADDRESS_LIMIT)}`,
      );
    }
    const bytes = new Uint8Array(words.length * wordBytes);
    for (const [index, word] of words.entries()) storeWord(file, word, bits, bytes, index * wordBytes);
    return { address, bytes };
  });
  return { wordBits: bits, wordBytes, runs };
}

function bytesPerWord(bits: number): number {
  if (Number.isInteger(bits) && bits >= 1 && bits <= MAX_WORD_BITS) return Math.ceil(bits / 8);
  throw new LanewiseError(`a hex word must have from 1 to ${MAX_WORD_BITS} bits, not ${bits}`);
}

/** The words after each `@address`. */
function scan(file: TextFile): { origin: Token; words: Token[] }[] {
  const groups = [{ origin: { digits: '0', offset: 0 }, words: [] as Token[] }];
  let count = 0;
  for (const match of file.text.matchAll(/\/\/.*|\/\*[\s\S]*?(\*\/|$)|[^\s/]+|\//g)) {
    const [text, commentEnd] = match;
    const offset = match.index;
    if (commentEnd === '') throw errorAt(file, offset, 'this comment is never closed');
    if (text.startsWith('//') || text.startsWith('/*')) continue;
    if (++count > MOST_VALUES) throw tooManyValues(file, offset);
    const token = { digits: digitsOf(file, text, offset), offset };
    if (text.startsWith('@')) groups.push({ origin: token, words: [] });
    else groups[groups.length - 1].words.push(token);
  }
  const filled = groups.filter(({ words }) => words.length > 0);
  if (filled.length === 0) throw errorAt(file, 0, 'the file holds no hex words');
  return filled;
}

function digitsOf(file: TextFile, text: string, offset: number): string {
  const body = text.replace(/^@?(0x(?=[\da-f]))?/i, '');
  const digits = body.replaceAll('_', '');
  if (/^[\da-f]+$/i.test(digits)) return digits;
  if (/^(:[\da-f]{10,}|S\d[\da-f]{8,})$/i.test(text)) {
    const format = text.startsWith(':') ? 'Intel HEX' : 'an S-record';
    throw errorAt(file, offset, `this is ${format}, not $readmemh hex; convert it with objcopy -O verilog`);
  }
  const stray = text.length - body.length + Math.max(0, body.search(/[^\da-f_]/i));
  const problem = /^[\da-fxz]+$/i.test(digits) ? 'has undefined (x or z) bits' : 'is not a hex number';
  throw errorAt(file, offset + stray, `${quote(text)} ${problem}`);
}

function inferWordBits(file: TextFile, words: readonly Token[]): number {
  const [{ digits, offset }] = words;
  const odd = words.find((word) => word.digits.length !== digits.length);
  if (odd) {
    const lengths = `the first word is ${4 * digits.length} bits wide, and this one ${4 * odd.digits.length}`;
    throw errorAt(file, odd.offset, `${lengths}; pad them to one length, or give the word width`);
  }
  if (4 * digits.length > MAX_WORD_BITS)
    throw errorAt(file, offset, `this word is wider than ${MAX_WORD_BITS} bits`);
  if (looksBinary(words)) {
    throw errorAt(
      file,
      offset,
      'these words look binary, as for $readmemb; if they are hex, give the word width',
    );
  }
  return 4 * digits.length;
}

/** Shorter words of only 0 and 1 are likely enough as hex, and so are those that are nearly all 0. */
function looksBinary(words: readonly Token[]): boolean {
  const isBinary = words.every(({ digits }) => /^[01]{16,}$/.test(digits));
  return isBinary && words.some(({ digits }) => /(10*){4}/.test(digits));
}

function storeWord(
  file: TextFile,
  { digits, offset }: Token,
  bits: number,
  bytes: Uint8Array,
  at: number,
): void {
  const significant = digits.replace(/^0+(?=.)/, '');
  const usedBits = 4 * (significant.length - 1) + Number.parseInt(significant[0], 16).toString(2).length;
  if (usedBits > bits) throw errorAt(file, offset, `${quote(digits)} does not fit a word of ${bits} bits`);
  for (let i = 0, end = significant.length; end > 0; i++, end -= 2) {
    bytes[at + i] = Number.parseInt(significant.slice(Math.max(0, end - 2), end), 16);
  }
}

/** One word a line. A last word that is short of bytes is filled with zeros. */
export function writeHexImage(bytes: Uint8Array, wordBits: number): string {
  const word = new Uint8Array(bytesPerWord(wordBits));
  if (wordBits % 8 !== 0)
    throw new LanewiseError(`cannot write words of ${wordBits} bits: they must be whole bytes`);
  let text = '';
  for (let start = 0; start < bytes.length; start += word.length) {
    word.fill(0).set(bytes.subarray(start, start + word.length));
    text += `${bytesToHex(word.reverse())}\n`;
  }
  return text;
}
