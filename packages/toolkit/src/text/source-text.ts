import type { SourceLocation } from '../errors.ts';
import { checkFileSize, decodeWithEncoding, normalizeText } from './decode.ts';
import { lastAtOrBelow } from './search.ts';

/** A file's text, or its bytes in whatever encoding it was saved. */
export type Source = string | Uint8Array;

export interface SourceFile {
  readonly name: string;
  readonly text: Source;
}

/** A decoded file. A position is an index into `text`; lines are counted only when someone asks. */
export class SourceText {
  readonly name: string;
  readonly text: string;
  readonly encoding: string;
  private lineStarts?: number[];
  private firstLine = 1;

  constructor(name: string, text: string, encoding = 'utf-8') {
    this.name = name;
    this.text = text;
    this.encoding = encoding;
  }

  static from({ name, text }: SourceFile, encoding?: string): SourceText {
    if (typeof text === 'string') {
      checkFileSize(text.length, name);
      return new SourceText(name, normalizeText(text));
    }
    const decoded = decodeWithEncoding(text, name, encoding);
    return new SourceText(name, decoded.text, decoded.encoding);
  }

  locate(position: number): SourceLocation {
    const index = this.lineIndex(position);
    return { file: this.name, line: this.firstLine + index, column: position - this.starts()[index] + 1 };
  }

  lineAt(position: number): string {
    const start = this.starts()[this.lineIndex(position)];
    const end = this.text.indexOf('\n', start);
    return this.text.slice(start, end < 0 ? undefined : end);
  }

  /** The same text as `#line` relabels it: `position` lies on `line` of the file `name`. */
  renumbered(position: number, line: number, name: string): SourceText {
    const copy = new SourceText(name, this.text, this.encoding);
    copy.lineStarts = this.starts();
    copy.firstLine = line - this.lineIndex(position);
    return copy;
  }

  private lineIndex(position: number): number {
    const starts = this.starts();
    return lastAtOrBelow(starts.length, (i) => starts[i], position);
  }

  private starts(): number[] {
    if (this.lineStarts) return this.lineStarts;
    const starts = [0];
    for (let i = this.text.indexOf('\n'); i >= 0; i = this.text.indexOf('\n', i + 1)) starts.push(i + 1);
    this.lineStarts = starts;
    return starts;
  }
}
