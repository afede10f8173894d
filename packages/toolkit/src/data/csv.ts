import { type DecimalMark, readNumberTable } from './csv-table.ts';
import {
  type DataArray,
  type ElementType,
  ElementView,
  elementBytes,
  floatFormatOf,
  ValueError,
} from './elements.ts';
import { formatLanes } from './format-lanes.ts';
import { numberParser } from './parse-number.ts';
import { errorAt, quote, type TextFile } from './text-file.ts';

export function readCsv(file: TextFile, type: ElementType, decimalMark?: DecimalMark): DataArray {
  const hasFractions = floatFormatOf(type) !== undefined;
  const { cells, rows, columns } = readNumberTable(file, { hasFractions, decimalMark });
  const bytes = new Uint8Array(cells.length * elementBytes(type));
  const elements = new ElementView(bytes, type);
  const parse = numberParser(type);
  for (const [index, { text, offset }] of cells.entries()) {
    try {
      elements.set(index, parse(text));
    } catch (error) {
      throw error instanceof ValueError ? errorAt(file, offset, `${quote(text)} ${error.message}`) : error;
    }
  }
  return { bytes, type, shape: columns === 1 ? [rows] : [rows, columns] };
}

/** A row for each run of the last index, or for each item of a flat list. */
export function writeCsv({ bytes, type, shape, complex }: Required<DataArray>): string {
  let lanes = formatLanes(bytes, type);
  // With a point in every float, `1.0,5.0` cannot be mistaken for one number with a decimal comma.
  if (floatFormatOf(type)) lanes = lanes.map((lane) => lane.replace(/^-?\d+(?=e|$)/, '$&.0'));
  const columns = (shape.length > 1 ? shape[shape.length - 1] : 1) * (complex ? 2 : 1);
  let text = '';
  for (let start = 0; start < lanes.length; start += columns)
    text += `${lanes.slice(start, start + columns).join(',')}\n`;
  return text;
}
