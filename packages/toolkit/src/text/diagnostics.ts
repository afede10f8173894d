import { LIMITS } from '../assembler/limits.ts';
import { type Diagnostic, SourceError } from '../errors.ts';
import type { Excerpt } from './excerpt.ts';

/** A mistake in source text. Without `line`, it lies in whichever line is being read. */
export class TextError extends Error {
  readonly line?: Excerpt;
  readonly offset: number;

  constructor(message: string, line?: Excerpt, offset = 0) {
    super(message);
    this.line = line;
    this.offset = offset;
  }
}

/** A mistake after which reading on is pointless, such as a passed limit or a missing include. */
export class FatalTextError extends TextError {}

/** A loop can make the same mistake without end. */
const MOST_REPORTS = 10 * LIMITS.diagnostics;

/** Gathers mistakes, each place once, and ends the work when there are enough. */
export class Diagnostics {
  private readonly found = new Map<string, { diagnostic: Diagnostic; order: number }>();
  private reports = 0;

  get isEmpty(): boolean {
    return this.found.size === 0;
  }

  /** `order` sorts the mistakes, for those that are found out of turn. */
  add(diagnostic: Diagnostic, order = 0): void {
    const { file, line, column, message } = diagnostic;
    const key = `${file}:${line}:${column}:${message}`;
    if (!this.found.has(key)) this.found.set(key, { diagnostic, order });
    if (this.found.size >= LIMITS.diagnostics || ++this.reports >= MOST_REPORTS) this.throwIfAny();
  }

  addError(error: TextError, currentLine: Excerpt, order = 0): void {
    this.add((error.line ?? currentLine).diagnose(error.offset, error.message), order);
    if (error instanceof FatalTextError) this.throwIfAny();
  }

  throwIfAny(): void {
    if (this.isEmpty) return;
    const sorted = [...this.found.values()].sort((a, b) => a.order - b.order);
    throw new SourceError(sorted.map(({ diagnostic }) => diagnostic));
  }
}

const LONGEST_QUOTE = 60;

/** The user's text in quotes, cut short enough for a message. */
export function quote(text: string): string {
  return `'${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text}'`;
}

/** A limit as people write it, such as `10,000`. */
export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
