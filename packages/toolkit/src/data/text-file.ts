import { SourceError } from '../errors.ts';
import { withCommas } from '../text/diagnostics.ts';
import { SourceText } from '../text/source-text.ts';

/** Decoded text, with `\n` line ends. */
export interface TextFile {
  readonly name: string;
  readonly text: string;
}

/** An error that shows the line and column of an offset in the text. */
export function errorAt({ name, text }: TextFile, offset: number, message: string): SourceError {
  const source = new SourceText(name, text);
  return new SourceError([{ ...source.locate(offset), message, sourceLine: source.lineAt(offset) }]);
}

/** Each takes about a hundred bytes while the file is read, and the JavaScript heap is small. */
export const MOST_VALUES = 5_000_000;

export function tooManyValues(file: TextFile, offset: number): SourceError {
  const advice = 'save the data as .npy or as raw bytes';
  return errorAt(file, offset, `a text file may have at most ${withCommas(MOST_VALUES)} values; ${advice}`);
}

const LONGEST_QUOTATION = 40;

export function quote(text: string): string {
  return `'${text.length > LONGEST_QUOTATION ? `${text.slice(0, LONGEST_QUOTATION)}...` : text}'`;
}
