import { quote } from '../text/diagnostics.ts';
import { encodeText } from '../text/encode.ts';
import type { Excerpt } from '../text/excerpt.ts';
import { closingQuote, matchEnd, readEscape, skipBlanks } from '../text/scan.ts';
import { StatementError } from './dialect.ts';
import { isDigit, readName, wordEnd } from './names.ts';
import type { Place } from './symbols.ts';

/** Reads a directive's operands from left to right. */
export class Operands implements Place {
  readonly line: Excerpt;
  readonly operandsAt: number;
  readonly text: string;
  /** Never on a blank. */
  index = 0;

  constructor(line: Excerpt, operandsAt: number) {
    this.line = line;
    this.operandsAt = operandsAt;
    this.text = line.text.slice(operandsAt);
  }

  get atEnd(): boolean {
    return this.index >= this.text.length;
  }

  /** The next character. */
  peek(): string | undefined {
    return this.text[this.index];
  }

  moveTo(index: number): void {
    this.index = skipBlanks(this.text, index);
  }

  accept(punctuation: string): boolean {
    if (!this.text.startsWith(punctuation, this.index)) return false;
    this.moveTo(this.index + punctuation.length);
    return true;
  }

  require(punctuation: string): void {
    if (!this.accept(punctuation)) throw this.expected(`'${punctuation}'`);
  }

  requireEnd(): void {
    if (!this.atEnd) throw this.expected('the end of the statement');
  }

  /** Passes a comma, and tells whether an operand follows it, as in `.p2align 4,,11`. */
  hasOptional(): boolean {
    return this.accept(',') && !this.atEnd && this.peek() !== ',';
  }

  /** Calls `readItem` for each item of a list, which may be empty. */
  list(readItem: () => void): void {
    if (this.atEnd) return;
    do readItem();
    while (this.accept(','));
  }

  /** The text that a sticky pattern matches here, which may be none. */
  match(pattern: RegExp): string {
    return this.takeUntil(matchEnd(pattern, this.text, this.index));
  }

  rest(): string {
    return this.takeUntil(this.text.length);
  }

  name(what = 'a symbol name'): string {
    const found = isDigit(this.peek()) ? undefined : readName(this.text, this.index);
    if (!found) throw this.expected(what);
    this.moveTo(found.end);
    return found.name;
  }

  /** What stands between the quotes of a string, with its escapes as written. */
  quoted(): string {
    if (this.peek() !== '"') throw this.expected('a string in double quotes');
    const close = closingQuote(this.text, this.index);
    if (close < 0) throw new StatementError('this string has no closing quote', this.index);
    return this.takeUntil(close + 1).slice(1, -1);
  }

  /** A string's bytes, in the encoding of the file that it stands in. */
  stringBytes(): Uint8Array {
    const text = this.quoted();
    const bytes = new Uint8Array(MOST_BYTES_PER_UNIT * text.length);
    let length = 0;
    for (let index = 0; index < text.length; ) {
      if (text[index] === '\\' && text[index + 1] <= '\x7f') {
        const { byte, end } = readEscape(text, index);
        bytes[length++] = byte;
        index = end;
        continue;
      }
      const start = text[index] === '\\' ? index + 1 : index;
      index = matchEnd(UNESCAPED, text, start);
      const run = encodeText(text.slice(start, index), this.line.source.encoding);
      bytes.set(run, length);
      length += run.length;
    }
    return bytes.subarray(0, length);
  }

  expected(what: string): StatementError {
    if (this.atEnd) return new StatementError(`expected ${what}`, this.index);
    const end = wordEnd(this.text, this.index);
    const found = this.text.slice(this.index, end > this.index ? end : undefined);
    return new StatementError(`expected ${what}, found ${quote(found)}`, this.index);
  }

  private takeUntil(end: number): string {
    const taken = this.text.slice(this.index, end);
    this.moveTo(end);
    return taken;
  }
}

const UNESCAPED = /[^\\]*/y;

/** UTF-8 needs up to this many bytes for one UTF-16 code unit. */
const MOST_BYTES_PER_UNIT = 3;
