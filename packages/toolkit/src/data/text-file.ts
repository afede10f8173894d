import { SourceError } from '../errors.ts';

/** Decoded text, with `\n` line ends. */
export interface TextFile {
  readonly name: string;
  readonly text: string;
}

/** An error that shows the line and column of an offset in the text. */
export function errorAt({ name, text }: TextFile, offset: number, message: string): SourceError {
  const linesBefore = text.slice(0, offset).split('\n');
  const column = linesBefore[linesBefore.length - 1].length + 1;
  const [sourceLine] = text.slice(offset - column + 1).split('\n', 1);
  return new SourceError([{ file: name, line: linesBefore.length, column, message, sourceLine }]);
}

const LONGEST_QUOTATION = 40;

export function quote(text: string): string {
  return `'${text.length > LONGEST_QUOTATION ? `${text.slice(0, LONGEST_QUOTATION)}...` : text}'`;
}
