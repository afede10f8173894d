import { Conditions } from '../text/conditions.ts';
import { FatalTextError, TextError } from '../text/diagnostics.ts';
import type { Excerpt } from '../text/excerpt.ts';
import { type LineSource, UncommentedLines } from '../text/lines.ts';
import { skipBlanks, skipQuoted, trimmedEnd } from '../text/scan.ts';
import { LIMITS } from './limits.ts';
import { skipLabels, wordEnd } from './names.ts';

const SEPARATOR_OR_QUOTE = /[;"']/g;

/** Splits lines at `;` into trimmed statements. Where a statement could start, `#` starts a comment. */
export class Statements implements LineSource {
  private readonly lines: LineSource;
  private line?: Excerpt;
  private index = 0;

  constructor(lines: LineSource, commentMarkers: readonly string[]) {
    this.lines = new UncommentedLines(lines, { markers: commentMarkers, hashLines: true });
  }

  next(): Excerpt | undefined {
    for (;;) {
      if (!this.line || this.index >= this.line.text.length) {
        this.line = this.lines.next();
        this.index = 0;
      }
      if (!this.line) return undefined;
      const { text } = this.line;
      const start = skipBlanks(text, this.index);
      let end = statementEnd(text, start);
      this.index = end + 1;
      const statement = text.slice(start, end);
      const afterLabels = statement.includes(':') ? skipLabels(statement, 0) : 0;
      if (statement[0] === '#' || statement[afterLabels] === '#') {
        end = statement[0] === '#' ? start : start + afterLabels;
        this.index = text.length;
      }
      end = trimmedEnd(text, start, end);
      if (end > start) return this.line.slice(start, end);
    }
  }
}

function statementEnd(text: string, start: number): number {
  SEPARATOR_OR_QUOTE.lastIndex = start;
  while (SEPARATOR_OR_QUOTE.test(text)) {
    const index = SEPARATOR_OR_QUOTE.lastIndex - 1;
    if (text[index] === ';') return index;
    SEPARATOR_OR_QUOTE.lastIndex = skipQuoted(text, index);
  }
  return text.length;
}

/** The first word after any labels, in lower case. */
export function keywordOf({ text }: Excerpt): string {
  const start = skipLabels(text, 0);
  return text.slice(start, wordEnd(text, start)).toLowerCase();
}

export interface BlockKind {
  readonly openers: readonly string[];
  readonly closer: string;
}

interface Frame {
  readonly kind: 'file' | 'expansion';
  readonly statements: LineSource;
  /** How many conditionals were open when the frame began. */
  readonly conditionDepth: number;
}

/** Where statements come from: a file, under the includes and expansions that are in progress. */
export class Input implements LineSource {
  readonly conditions = new Conditions('.');
  readonly depth = { file: 0, expansion: 0 };
  private readonly frames: Frame[] = [];

  push(kind: Frame['kind'], statements: LineSource): void {
    if (kind === 'expansion' && this.depth.expansion >= LIMITS.macroDepth) {
      const limit = LIMITS.macroDepth;
      throw new FatalTextError(
        `macros and repeat blocks nest more than ${limit} deep; does a macro call itself?`,
      );
    }
    this.depth[kind]++;
    this.frames.push({ kind, statements, conditionDepth: this.conditions.depth });
  }

  next(): Excerpt | undefined {
    while (this.frames.length > 0) {
      const statement = this.frames[this.frames.length - 1].statements.next();
      if (statement) return statement;
      const unclosed = this.pop();
      if (unclosed) throw unclosed;
    }
    return undefined;
  }

  /** Reads the statements up to the directive that closes the block just opened. */
  readBlock({ openers, closer }: BlockKind): Excerpt[] {
    const { statements } = this.frames[this.frames.length - 1];
    const body: Excerpt[] = [];
    let depth = 0;
    for (let statement = statements.next(); statement; statement = statements.next()) {
      const keyword = keywordOf(statement);
      if (openers.includes(keyword)) depth++;
      if (keyword === closer && depth-- === 0) {
        const labelsEnd = trimmedEnd(statement.text, 0, skipLabels(statement.text, 0));
        if (labelsEnd > 0) body.push(statement.slice(0, labelsEnd));
        return body;
      }
      body.push(statement);
    }
    throw new FatalTextError(`this block has no ${closer}`);
  }

  /** Ends the innermost macro or repeat block. */
  exitExpansion(): void {
    const { expansion } = this.depth;
    if (expansion === 0) throw new TextError('.exitm is not inside a macro');
    while (this.depth.expansion === expansion) this.pop();
  }

  stop(): void {
    while (this.frames.length > 0) this.pop();
  }

  private pop(): TextError | undefined {
    const { kind, conditionDepth } = this.frames.pop() as Frame;
    this.depth[kind]--;
    return this.conditions.unwind(conditionDepth);
  }
}
