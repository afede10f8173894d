import { type Cell, type Cells, readCells } from './csv-cells.ts';
import { errorAt, quote, type TextFile } from './text-file.ts';

export type DecimalMark = '.' | ',';

export interface NumberTableOptions {
  /** Whether a value may have a fraction. If so, a row such as `1,5` can be read in two ways. */
  readonly hasFractions: boolean;
  /** By default, the file must show it. */
  readonly decimalMark?: DecimalMark;
}

export interface NumberTable {
  /** Row by row. Each is written with a decimal point and an ASCII minus, but is still text. */
  readonly cells: readonly Cell[];
  readonly rows: number;
  readonly columns: number;
  /** The row above the numbers, if there is one. */
  readonly headings: readonly string[];
}

type Row = readonly Cell[];

/** The rectangle of numbers in a CSV file, below any title and header. Reading each is left to the caller. */
export function readNumberTable(file: TextFile, options: NumberTableOptions): NumberTable {
  const sheet = readCells(file, options.decimalMark === ',');
  const width = sheet.rows.findLast((row) => row.some(isFilled))?.length;
  // A lone `""` is a missing value in a single column, and a blank row in a wider table.
  const lines = width === 1 ? sheet.rows : sheet.rows.filter((row) => row.some(isFilled));
  const firstNumbers = lines.findIndex((row) => row.some(isFilled) && !isHeading(row, width));
  if (firstNumbers < 0) throw errorAt(file, 0, 'the file holds no numbers');
  const start = lines.slice(0, firstNumbers).findLastIndex((row) => row.some(isFilled)) + 1;
  const header: Row | undefined = lines[start - 1];
  const body = lines.slice(start);
  // A table that does not start in a spreadsheet's first column is saved with a margin.
  const margin = body.reduce((least, row) => Math.min(least, row.findIndex(isFilled)), Infinity);
  const rows = margin > 0 ? body.map((row) => row.slice(margin)) : body;

  if (options.hasFractions) refuseSplitDecimals(file, sheet, rows, header, options.decimalMark);
  refuseLabels(file, rows, header?.slice(margin));
  requireRectangle(file, rows);
  const cells = rows.flat();
  const mark =
    options.decimalMark ?? findDecimalMark(file, cells, sheet, rows[0].length, options.hasFractions);
  return {
    cells: cells.map((cell) => normalize(file, cell, mark)),
    rows: rows.length,
    columns: rows[0].length,
    headings: header?.slice(margin).map(({ text }) => text) ?? [],
  };
}

function isFilled({ text }: Cell): boolean {
  return text !== '';
}

/** Starts with a digit, and is not a phrase such as `2024 weights`. */
const NUMERAL = /^[^\p{L}\p{N}]*\p{N}(?!.*\s\p{L}{2})/u;
/** Such as `about 1.5`. */
const QUALIFIED_NUMERAL = /^\p{Ll}+\.? (-\d+|-?\d+[.,]\d+)$/u;
const SPECIAL_VALUE = /^[+-]?(nan|inf|infinity|∞|n\/?a|null|none|true|false|#\S+)(\(|$)/i;

/** Includes mistyped numbers and the marks of a missing one, so that they are errors and not headings. */
function isMeantAsNumber({ text }: Cell): boolean {
  return NUMERAL.test(text) || QUALIFIED_NUMERAL.test(text) || SPECIAL_VALUE.test(text);
}

function isHeading(row: Row, tableWidth?: number): boolean {
  const filled = row.filter(isFilled);
  if (isMeantAsNumber(filled[0])) return false;
  // A title such as `Layer 3` has numbers in it too.
  const numbers = filled.filter(isMeantAsNumber).length;
  return 2 * numbers < filled.length || (2 * numbers === filled.length && row.length !== tableWidth);
}

/** One column with decimal commas looks just like two columns of whole numbers. */
function refuseSplitDecimals(
  file: TextFile,
  sheet: Cells,
  rows: Row[],
  header?: Row,
  mark?: DecimalMark,
): void {
  if (sheet.delimiter !== ',' || sheet.isDeclared || header?.length === 2 || mark === '.') return;
  const pair = rows.find((row) => row.length === 2);
  if (!pair || rows.some((row) => row.length > 2)) return;
  const written = rows.map((row) => {
    const last = row[row.length - 1];
    return file.text.slice(row[0].offset, last.offset + last.text.length);
  });
  if (!written.every((text) => /^[+-]?\d+(,\d+)?(e[+-]?\d+)?$/i.test(text))) return;
  const advice = "start the file with the line 'sep=,' for two columns, or 'sep=;' for decimal commas";
  throw errorAt(
    file,
    pair[0].offset,
    `'${pair[0].text},${pair[1].text}' could be one number or two; ${advice}`,
  );
}

/** Data-frame libraries number rows and columns unless told not to. Those numbers would pass for data. */
function refuseLabels(file: TextFile, rows: Row[], header?: Row): void {
  const [first] = rows;
  if (header?.length === first.length && !isFilled(header[0])) {
    throw errorAt(
      file,
      first[0].offset,
      'this column has no heading, so it may be row numbers; name it or remove it',
    );
  }
  const numbered = first.slice(first.findIndex(isFilled));
  const countsUp = numbered.every(({ text }, index) => text === String(index));
  if (header || !countsUp || rows.length === 1) return;
  const standsOut =
    first.length > 2 && rows.slice(1).every((row) => row.every(({ text }) => /[.,]/.test(text)));
  if (standsOut || !isFilled(first[0])) {
    throw errorAt(
      file,
      first[0].offset,
      'this row may be column numbers; save the file with no index and no header',
    );
  }
}

function requireRectangle(file: TextFile, rows: Row[]): void {
  const columns = rows[0].length;
  for (const row of rows) {
    const empty = row.find((cell) => !isFilled(cell));
    if (empty) throw errorAt(file, empty.offset, 'this cell is empty');
    if (row.length === columns) continue;
    const { offset } = row[Math.min(columns, row.length - 1)];
    const count = `${row.length} ${row.length === 1 ? 'value' : 'values'}`;
    throw errorAt(file, offset, `this row has ${count}, but the first row of numbers has ${columns}`);
  }
}

/** A number whose mark could as well separate thousands. */
const LOOKS_GROUPED = /^[+\u2212-]?[1-9]\d{0,2}([.,]\d{3})+$/;

function findDecimalMark(
  file: TextFile,
  cells: Cell[],
  sheet: Cells,
  columns: number,
  hasFractions: boolean,
): DecimalMark {
  const marked = cells.filter(({ text }) => /\d[.,]|[.,]\d/.test(text));
  if (marked.length === 0) return '.';
  const telling = marked.find(({ text }) => !LOOKS_GROUPED.test(text));
  const { text, offset } = telling ?? marked[0];
  const mark = text.lastIndexOf(',') > text.lastIndexOf('.') ? ',' : '.';
  if (telling) return mark;
  // Semicolons go with decimal commas, and commas with decimal points.
  const usualMark = sheet.delimiter === ';' ? ',' : '.';
  const isCommaSeparated = sheet.delimiter === ',' && columns > 1;
  if (mark === usualMark && (hasFractions || isCommaSeparated)) return mark;
  const advice = 'remove thousands separators, or write one number with more decimal places';
  throw errorAt(file, offset, `the '${mark}' in ${quote(text)} could mark decimals or thousands; ${advice}`);
}

function normalize(file: TextFile, cell: Cell, mark: DecimalMark): Cell {
  const { text, offset } = cell;
  const other = mark === '.' ? ',' : '.';
  if (text.includes(other) && /\d/.test(text)) {
    const problem = `${quote(text)} has a '${other}', but this file's decimal mark is '${mark}'`;
    throw errorAt(file, offset, `${problem}; use one mark, and no thousands separators`);
  }
  return /[,\u2212]/.test(text)
    ? { text: text.replaceAll(',', '.').replaceAll('\u2212', '-'), offset }
    : cell;
}
