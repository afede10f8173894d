import { FatalTextError } from './diagnostics.ts';
import { Excerpt, ExcerptBuilder, type Trail } from './excerpt.ts';
import { skipBlanks, skipQuoted, trimmedEnd } from './scan.ts';
import type { SourceText } from './source-text.ts';

/** Gives lines one at a time, so that no stage holds a whole file of them. */
export interface LineSource {
  next(): Excerpt | undefined;
}

/** The lines of a file as they stand. */
export class FileLines implements LineSource {
  private readonly original: SourceText;
  private source: SourceText;
  private readonly trail?: Trail;
  private position = 0;

  constructor(source: SourceText, trail?: Trail) {
    this.original = source;
    this.source = source;
    this.trail = trail;
  }

  next(): Excerpt | undefined {
    const { text } = this.source;
    while (text[this.position] === '\n') {
      // An empty line matters only where it ends a continued one.
      if (text[trimmedEnd(text, 0, this.position - 1) - 1] === '\\') break;
      this.position++;
    }
    const start = this.position;
    if (start >= text.length) return undefined;
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    this.position = end + 1;
    return new Excerpt(text.slice(start, end), this.source, start, this.trail);
  }

  /** Calls the next line `line` of the file `name`. */
  renumber(line: number, name = this.source.name): void {
    this.source = this.source.renumbered(this.position, line, name);
  }

  restoreNumbering(): void {
    this.source = this.original;
  }
}

/** Joins each line that ends in a backslash to the next. */
export class ContinuedLines implements LineSource {
  private readonly lines: LineSource;

  constructor(lines: LineSource) {
    this.lines = lines;
  }

  next(): Excerpt | undefined {
    let joined: ExcerptBuilder | undefined;
    for (let line = this.lines.next(); line; line = this.lines.next()) {
      const last = trimmedEnd(line.text, 0, line.text.length) - 1;
      if (line.text[last] !== '\\') {
        if (!joined) return line;
        joined.copy(line);
        break;
      }
      joined ??= new ExcerptBuilder();
      joined.copy(line, 0, last);
    }
    return joined?.build();
  }
}

export interface CommentStyle {
  /** What starts a comment anywhere in a line. */
  readonly markers: readonly string[];
  /** Whether a line that starts with `#` is a comment. */
  readonly hashLines: boolean;
}

/** Every macro call reads through one of these, so they are built once. */
const openerPatterns = new WeakMap<readonly string[], RegExp>();

/** Finds whatever opens a comment or a literal. */
function openerPattern(markers: readonly string[]): RegExp {
  const openers = ['/*', '"', "'", ...markers];
  return new RegExp(openers.map((text) => text.replace(/\W/g, '\\$&')).join('|'), 'g');
}

/** Removes comments. A block comment becomes one blank, and joins the lines that it spans. */
export class UncommentedLines implements LineSource {
  private readonly lines: LineSource;
  private readonly style: CommentStyle;
  private readonly opener: RegExp;

  constructor(lines: LineSource, style: CommentStyle) {
    this.lines = lines;
    this.style = style;
    this.opener = openerPatterns.get(style.markers) ?? openerPattern(style.markers);
    openerPatterns.set(style.markers, this.opener);
  }

  next(): Excerpt | undefined {
    let line = this.lines.next();
    while (line && this.style.hashLines && line.text[skipBlanks(line.text, 0)] === '#') {
      line = this.lines.next();
    }
    if (!line) return undefined;

    let joined: ExcerptBuilder | undefined;
    let end = this.commentStart(line.text);
    while (line.text.startsWith('/*', end)) {
      joined ??= new ExcerptBuilder();
      joined.copy(line, 0, end);
      joined.space();
      line = this.afterBlockComment(line, end);
      end = this.commentStart(line.text);
    }
    if (!joined) return line.slice(0, end);
    joined.copy(line, 0, end);
    return joined.build();
  }

  private commentStart(text: string): number {
    this.opener.lastIndex = 0;
    for (let match = this.opener.exec(text); match; match = this.opener.exec(text)) {
      if (match[0] !== '"' && match[0] !== "'") return match.index;
      this.opener.lastIndex = skipQuoted(text, match.index);
    }
    return text.length;
  }

  private afterBlockComment(first: Excerpt, start: number): Excerpt {
    for (let line: Excerpt | undefined = first; line; line = this.lines.next()) {
      const close = line.text.indexOf('*/', line === first ? start + 2 : 0);
      if (close >= 0) return line.slice(close + 2);
    }
    throw new FatalTextError("this comment has no closing '*/'", first, start);
  }
}
