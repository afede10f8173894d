import type { Diagnostic, SourceLocation } from '../errors.ts';
import { lastAtOrBelow } from './search.ts';
import type { SourceText } from './source-text.ts';

/** How text was reached: through the macro call or the include at `from`. */
export interface Trail {
  /** Reads well before a place, as in `in macro 'tile', used at`. */
  readonly label: string;
  readonly from: Excerpt;
}

/** A stretch of rewritten text that starts at `offset` and came from index `at` of `from`. */
interface Piece {
  readonly offset: number;
  readonly from: Excerpt;
  readonly at: number;
  /** False when the whole piece stands for the one place `at`. */
  readonly isCopy: boolean;
  /** The preprocessor macro that produced the piece. */
  readonly macro?: string;
}

/** Deep recursion would otherwise bury the message under its notes. */
const MOST_NOTES = 6;

/** A line, or part of one, that knows where each character came from however it was rewritten. */
export class Excerpt {
  readonly text: string;
  readonly source: SourceText;
  readonly trail?: Trail;
  /** Where `text` starts: among `pieces` if there are any, else in the source. */
  private readonly start: number;
  private readonly pieces?: readonly Piece[];

  constructor(text: string, source: SourceText, start: number, trail?: Trail, pieces?: readonly Piece[]) {
    this.text = text;
    this.source = source;
    this.start = start;
    this.trail = trail;
    this.pieces = pieces;
  }

  slice(from: number, to = this.text.length): Excerpt {
    if (from === 0 && to === this.text.length) return this;
    return new Excerpt(this.text.slice(from, to), this.source, this.start + from, this.trail, this.pieces);
  }

  reachedBy(trail: Trail | undefined): Excerpt {
    return trail === this.trail ? this : new Excerpt(this.text, this.source, this.start, trail, this.pieces);
  }

  /** The position in `source` of the character at `offset`. */
  positionOf(offset: number): number {
    return this.pieces ? this.trace(offset).position : this.start + offset;
  }

  locate(offset = 0): SourceLocation {
    return this.source.locate(this.positionOf(offset));
  }

  /** `file:line`, to name this place in a message about another. */
  describePlace(): string {
    const { file, line } = this.locate();
    return `${file}:${line}`;
  }

  diagnose(offset: number, message: string): Diagnostic {
    const { position, macro } = this.trace(offset);
    const notes = macro === undefined ? [] : [`in the expansion of '${macro}'`];
    for (let trail = this.trail; trail; trail = trail.from.trail) {
      notes.push(`${trail.label} ${trail.from.describePlace()}`);
    }
    const hidden = notes.length - (MOST_NOTES - 1);
    if (hidden > 1) notes.splice(MOST_NOTES - 2, hidden, `(${hidden} more levels)`);
    return { ...this.source.locate(position), message, sourceLine: this.source.lineAt(position), notes };
  }

  private trace(offset: number): { position: number; macro?: string } {
    let position = this.start + offset;
    let macro: string | undefined;
    let pieces = this.pieces;
    while (pieces) {
      const current = pieces;
      const piece = current[lastAtOrBelow(current.length, (i) => current[i].offset, position)];
      position = piece.from.start + piece.at + (piece.isCopy ? position - piece.offset : 0);
      macro ??= piece.macro;
      pieces = piece.from.pieces;
    }
    return { position, macro };
  }
}

/** Joins parts of excerpts from one file, and new text, into one excerpt. */
export class ExcerptBuilder {
  private text = '';
  private readonly pieces: Piece[] = [];

  copy(from: Excerpt, start = 0, end = from.text.length): void {
    this.add({ offset: this.text.length, from, at: start, isCopy: true, macro: undefined });
    this.text += from.text.slice(start, end);
  }

  /** Adds text that stands in for what is at index `at` of `from`. */
  insert(text: string, from: Excerpt, at: number, macro?: string): void {
    this.add({ offset: this.text.length, from, at, isCopy: false, macro });
    this.text += text;
  }

  /** Adds a blank, at which no message will point. */
  space(): void {
    this.text += ' ';
  }

  /** Something must have been added. */
  build(): Excerpt {
    const { source, trail } = this.pieces[0].from;
    return new Excerpt(this.text, source, 0, trail, this.pieces);
  }

  /** A piece that only continues the last one needs no entry. */
  private add(piece: Piece): void {
    const last = this.pieces.at(-1);
    const isAlike = last?.from === piece.from && last.isCopy === piece.isCopy && last.macro === piece.macro;
    if (isAlike && last.at + (last.isCopy ? piece.offset - last.offset : 0) === piece.at) return;
    this.pieces.push(piece);
  }
}
