import { joinComplex, splitComplex } from './complex.ts';
import { type DecimalMark, readNumberTable } from './csv-table.ts';
import {
  type DataArray,
  type ElementType,
  ElementView,
  elementBytes,
  hasFractions,
  ValueError,
} from './elements.ts';
import { formatLanes } from './format-lanes.ts';
import { numberParser } from './parse-number.ts';
import { errorAt, quote, type TextFile } from './text-file.ts';

/** With `complex`, a cell such as `1.5-2j` is one item, and so is a pair of columns headed `re` and `im`. */
export function readCsv(
  file: TextFile,
  type: ElementType,
  decimalMark?: DecimalMark,
  complex = false,
): DataArray {
  const table = readNumberTable(file, { hasFractions: hasFractions(type), decimalMark });
  const { cells, rows } = table;
  const isPaired = complex && namesParts(table.headings, table.columns);
  const partsPerCell = complex && !isPaired ? 2 : 1;
  const columns = isPaired ? table.columns / 2 : table.columns;
  const bytes = new Uint8Array(cells.length * partsPerCell * elementBytes(type));
  const elements = new ElementView(bytes, type);
  const parse = numberParser(type);
  for (const [index, { text, offset }] of cells.entries()) {
    try {
      if (partsPerCell === 1) elements.set(index, parse(text));
      else
        for (const [part, digits] of splitComplex(text).entries())
          elements.set(2 * index + part, parse(digits));
    } catch (error) {
      throw error instanceof ValueError ? errorAt(file, offset, `${quote(text)} ${error.message}`) : error;
    }
  }
  return { bytes, type, shape: columns === 1 ? [rows] : [rows, columns], ...(complex && { complex }) };
}

const PART_HEADINGS = [/(?<![a-z])re(al)?(?![a-z])|^i\d*$/i, /(?<![a-z])im(ag(inary)?)?(?![a-z])|^q\d*$/i];

function namesParts(headings: readonly string[], columns: number): boolean {
  return (
    columns % 2 === 0 &&
    headings.length === columns &&
    headings.every((heading, index) => PART_HEADINGS[index % 2].test(heading))
  );
}

/** A row for each run of the last index, or for each item of a flat list. */
export function writeCsv({ bytes, type, shape, complex }: Required<DataArray>): string {
  let lanes = formatLanes(bytes, type);
  // With a point in every value, `1.0,5.0` cannot be mistaken for one number with a decimal comma.
  if (hasFractions(type)) lanes = lanes.map((lane) => lane.replace(/^-?\d+(?=e|$)/, '$&.0'));
  // NumPy reads only `j`, and MATLAB either letter.
  if (complex) lanes = joinComplex(lanes, 'j');
  const columns = shape.length > 1 ? shape[shape.length - 1] : 1;
  let text = '';
  for (let start = 0; start < lanes.length; start += columns)
    text += `${lanes.slice(start, start + columns).join(',')}\n`;
  return text;
}
