import { type Diagnostic, LanewiseError, SourceError } from '@lanewise/toolkit';
import type { SourceText } from '@lanewise/toolkit/internal';
import type { Slot } from './statement.ts';

/** Where a C expression lies in the file. */
export interface Span {
  readonly start: number;
  readonly end: number;
  /** True for the address of a MEM or SCRATCH tensor. */
  readonly isAddress?: boolean;
}

export function diagnoseAt(source: SourceText, position: number, message: string): Diagnostic {
  return { ...source.locate(position), message, sourceLine: source.lineAt(position) };
}

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '?': ':' };

/** The text with every pair of round brackets emptied. */
export function outsideBrackets(text: string): string {
  let depth = 0;
  return text.replace(/[()]|[^()]+/g, (part) => {
    if (part === ')') depth--;
    const isOutside = depth === 0;
    if (part === '(') depth++;
    return isOutside ? part : '';
  });
}

/** Reads one statement, and collects its C expressions. */
export class Cursor {
  readonly spans: Span[] = [];
  position: number;
  private readonly source: SourceText;
  /** The file up to the statement's end, with comments, literals and each leading `>` blanked. */
  private readonly code: string;
  private readonly unportable: Diagnostic[];

  constructor(source: SourceText, code: string, start: number, unportable: Diagnostic[]) {
    this.source = source;
    this.code = code;
    this.position = start;
    this.unportable = unportable;
  }

  /** Skips blanks, and gives the position after them. */
  here(): number {
    while (/\s/.test(this.code[this.position] ?? '')) this.position++;
    return this.position;
  }

  /** What a sticky pattern matches here, without moving past it. */
  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.here();
    return pattern.exec(this.code)?.[0];
  }

  take(pattern: RegExp): string | undefined {
    const text = this.peek(pattern);
    this.position += text?.length ?? 0;
    return text;
  }

  sees(symbol: string): boolean {
    return this.code.startsWith(symbol, this.here());
  }

  accept(symbol: string): boolean {
    if (!this.sees(symbol)) return false;
    this.position += symbol.length;
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(`'${symbol}'`);
  }

  /** The next word in capitals, unless it is the name of a class. */
  peekKeyword(): string {
    return this.peek(/[A-Za-z_]\w*\b(?!\s*::)/y)?.toUpperCase() ?? '';
  }

  acceptKeyword(keyword: string): boolean {
    return this.peekKeyword() === keyword && !!this.take(/\w+/y);
  }

  /** Reads a C expression, which may be empty, up to one of the characters of `stops`. */
  span(stops: string): Span {
    const start = this.here();
    const open: string[] = [];
    for (; open.length > 0 || !stops.includes(this.code[this.position] ?? ';'); this.position++) {
      const character = this.code[this.position] ?? ';';
      if (character in CLOSERS) open.push(CLOSERS[character]);
      else if (character === open.at(-1)) open.pop();
      else if (')];{}'.includes(character)) throw this.unexpected(`'${open.at(-1) ?? stops.at(-1)}'`);
    }
    return { start, end: start + this.code.slice(start, this.position).trimEnd().length };
  }

  textOf({ start, end }: Span): string {
    return this.code.slice(start, end);
  }

  slotOf(span: Span): Slot {
    if (span.start === span.end) throw this.error('expected a C expression', span.start);
    return this.spans.push(span) - 1;
  }

  expression(stops: string): Slot {
    return this.slotOf(this.span(stops));
  }

  optionalArgument(): Slot | undefined {
    const span = this.span(',)');
    return span.start === span.end ? undefined : this.plainArgument(span);
  }

  /** Reads `(a, b, ...)`, with from `least` to `most` items. */
  list<Item>(item: () => Item, least = 1, most = Number.POSITIVE_INFINITY): Item[] {
    const items: Item[] = [];
    this.expect('(');
    do items.push(item());
    while (items.length < most && this.accept(','));
    if (items.length < least) this.expect(',');
    this.expect(')');
    return items;
  }

  /** An argument of a prefix, a tensor or a constant, where a call would be taken for an overlay. */
  plainArgument(span: Span): Slot {
    if (/[\w)\]]\s*\(/.test(outsideBrackets(this.textOf(span)))) {
      this.noteUnportable('this is read as an overlay; compute it in a variable first', span.start);
    }
    return this.slotOf(span);
  }

  arguments(least: number, most = least): Slot[] {
    return this.list(() => this.plainArgument(this.span(',)')), least, most);
  }

  /** Runs a check, and places its complaint at `position`. */
  check<Result>(position: number, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw error instanceof LanewiseError && !(error instanceof SourceError)
        ? this.error(error.message, position)
        : error;
    }
  }

  error(message: string, position = this.here()): SourceError {
    return new SourceError([diagnoseAt(this.source, position, message)]);
  }

  unexpected(wanted: string): SourceError {
    const found = this.peek(/\w+|\S/uy);
    if (found) return this.error(`expected ${wanted}, not '${found}'`);
    return this.error(
      `expected ${wanted} before the statement ends`,
      Math.max(0, this.code.trimEnd().length - 1),
    );
  }

  /** Notes a spelling that ztachip's own compiler rejects. */
  noteUnportable(message: string, position: number): void {
    this.unportable.push(diagnoseAt(this.source, position, message));
  }
}
