import { errorAt, MOST_VALUES, type TextFile, tooManyValues } from './text-file.ts';

export interface Cell {
  /** Without its quotes, and trimmed. */
  readonly text: string;
  /** Where it starts in the file's text. */
  readonly offset: number;
}

/** A space stands for any run of blanks. */
type Delimiter = ',' | ';' | '\t' | '|' | ' ';

export interface Cells {
  /** Without comments, blank rows, or empty cells at the end of a row, except for a lone `""`. */
  readonly rows: readonly (readonly Cell[])[];
  readonly delimiter: Delimiter;
  /** True if a first line such as `sep=;` named the delimiter. */
  readonly isDeclared: boolean;
}

/** A spreadsheet's error values, such as `#N/A` and `#DIV/0!`, also start with `#` but are cells. */
const COMMENT = /[ \t]*(?:\/\/|#(?!N\/A|[A-Z/0]+[!?]|#+(?:[,;\t]|$))).*\n?/my;

/** Splits delimited text into cells, finding the delimiter by itself. */
export function readCells(file: TextFile, hasDecimalCommas = false): Cells {
  const { text } = file;
  const declaration = /^"?sep=([,;\t| ])"?[,;\t]*\n/i.exec(text);
  const delimiter = (declaration?.[1] as Delimiter | undefined) ?? detectDelimiter(text, hasDecimalCommas);
  const scanner = new RowScanner(file, delimiter, declaration?.[0].length ?? 0);
  const rows: Cell[][] = [];
  while (!scanner.isDone) {
    const row = scanner.nextRow();
    const isLoneQuotedCell = row.length === 1 && text[row[0].offset] === '"';
    while (!isLoneQuotedCell && row.at(-1)?.text === '') row.pop();
    // A copy has no room to grow, which in a long column is most of a row's size.
    if (row.length > 0) rows.push(row.slice());
  }
  return { rows, delimiter, isDeclared: declaration !== null };
}

const SAMPLE_LINES = 100;
const SEARCHED_LINES = 100_000;

/** Titles may hold any punctuation, so only lines with no word in them are consulted. */
function detectDelimiter(text: string, hasDecimalCommas: boolean): Delimiter {
  const lines = text
    .split('\n', SEARCHED_LINES)
    .map((line) => line.trim())
    .filter((line) => /^[\s,;|"(+\u2212.-]*(\d|nan\b|inf)/i.test(line));
  const numeric = lines.filter((line) => !/\p{L}{3}/u.test(line.replace(/0x[\da-f]+|nan|inf(inity)?/gi, '')));
  const sample = (numeric.length > 0 ? numeric : lines).slice(0, SAMPLE_LINES).join('\n');
  // A decimal comma needs quotes only where commas separate cells too.
  const bare = hasDecimalCommas && !sample.includes('"') ? sample.replaceAll(',', '.') : sample;
  const unquoted = bare.replace(/"[^"\n]*"/g, '0');
  if (unquoted.includes(';')) return ';';
  if (unquoted.includes('|')) return '|';
  if (/[^\s,] *\t/.test(unquoted) && !/,\s|\s,/.test(unquoted)) return '\t';
  if (unquoted.includes(',')) return ',';
  if (/\S +\S/.test(unquoted)) return ' ';
  // There is only one column.
  return hasDecimalCommas ? ';' : ',';
}

class RowScanner {
  private readonly file: TextFile;
  private readonly padding: RegExp;
  private readonly plainCell: RegExp;
  private readonly separator: RegExp;
  private offset: number;
  private cellCount = 0;

  constructor(file: TextFile, delimiter: Delimiter, offset: number) {
    const separators = delimiter === ' ' ? ' \t' : delimiter;
    this.file = file;
    this.padding = delimiter === '\t' ? / */y : /[ \t]*/y;
    this.plainCell = new RegExp(`[^${separators}\n]*`, 'y');
    this.separator = new RegExp(`[${separators}]`, 'y');
    this.offset = offset;
  }

  get isDone(): boolean {
    return this.offset >= this.file.text.length;
  }

  nextRow(): Cell[] {
    if (this.take(COMMENT)) return [];
    const row: Cell[] = [];
    do {
      this.take(this.padding);
      const { offset } = this;
      if (++this.cellCount > MOST_VALUES) throw tooManyValues(this.file, offset);
      const text = this.file.text[offset] === '"' ? this.takeQuoted() : this.take(this.plainCell);
      row.push({ text: text.trim(), offset });
    } while (this.take(this.separator));
    this.offset++;
    return row;
  }

  private takeQuoted(): string {
    const { file, offset: start } = this;
    let end = file.text.indexOf('"', start + 1);
    while (end >= 0 && file.text[end + 1] === '"') end = file.text.indexOf('"', end + 2);
    if (end < 0) throw errorAt(file, start, 'this quote is never closed');
    this.offset = end + 1;
    if (this.take(this.plainCell).trim() !== '')
      throw errorAt(file, end + 1, 'text follows the closing quote');
    return file.text.slice(start + 1, end).replaceAll('""', '"');
  }

  private take(pattern: RegExp): string {
    const start = this.offset;
    pattern.lastIndex = start;
    if (pattern.test(this.file.text)) this.offset = pattern.lastIndex;
    return this.file.text.slice(start, this.offset);
  }
}
