import { LanewiseError } from '../errors.ts';
import { byteSize, bytesToValue, hex } from '../format.ts';
import { decodeText, describeBinaryFormat } from '../text/decode.ts';
import { toComplex } from './complex.ts';
import { readCsv, writeCsv } from './csv.ts';
import type { DecimalMark } from './csv-table.ts';
import {
  type DataArray,
  type ElementType,
  ElementView,
  elementBytes,
  isSigned,
  itemBytes,
} from './elements.ts';
import { type HexImage, readHexImage, writeHexImage } from './hex-image.ts';
import { isNpy, readNpy, writeNpy } from './npy.ts';
import type { TextFile } from './text-file.ts';

/** `hex` is the format of Verilog's `$readmemh`. */
export type DataFormat = 'raw' | 'npy' | 'csv' | 'hex';

const FORMATS_BY_EXTENSION = new Map<string, DataFormat>([
  ['npy', 'npy'],
  ['npz', 'npy'],
  ['csv', 'csv'],
  ['tsv', 'csv'],
  ['txt', 'csv'],
  ['hex', 'hex'],
  ['mem', 'hex'],
  ['memh', 'hex'],
  ['vmem', 'hex'],
]);

/** The format that a file's name implies. Any name that implies none is raw. */
export function dataFormatOf(fileName: string): DataFormat {
  return FORMATS_BY_EXTENSION.get(/\.(\w+)$/.exec(fileName.toLowerCase())?.[1] ?? '') ?? 'raw';
}

export interface ReadDataOptions {
  /** By default, found from the file's name, or from the magic number of a .npy file. */
  readonly format?: DataFormat;
  /** CSV needs it. A .npy file's values are converted to it. */
  readonly type?: ElementType;
  /** Reads complex items, to which `type` must be given. A real value gets an imaginary part of 0. */
  readonly complex?: boolean;
  /** The width of a hex word: by default that of `type`, or else that of the words as written. */
  readonly wordBits?: number;
  readonly decimalMark?: DecimalMark;
  readonly encoding?: string;
}

/**
 * Reads a data file as the bytes that a guest would hold.
 *
 * @example
 * const { bytes, shape } = readData(contents, 'weights.csv', { type: 'i8' });
 */
export function readData(contents: Uint8Array, fileName: string, options: ReadDataOptions = {}): DataArray {
  const { format = isNpy(contents) ? 'npy' : dataFormatOf(fileName), type, encoding, complex } = options;
  const asText = (): TextFile => ({ name: fileName, text: decodeText(contents, fileName, encoding) });
  switch (format) {
    case 'npy': {
      const data = readNpy(contents, fileName, type);
      return complex ? toComplex(data) : data;
    }
    case 'csv':
      if (!type) throw new LanewiseError(`${fileName}: a CSV file needs an element type, such as i8 or f32`);
      return readCsv(asText(), type, options.decimalMark, complex);
    case 'hex':
      return typed(readHexData(asText(), options), fileName, type, complex);
    case 'raw':
      if (type && !options.format) refuseIfNotRaw(contents, fileName);
      return typed(contents, fileName, type, complex);
  }
}

const SAMPLE_BYTES = 4096;

/** Any bytes pass for elements, so a file that is raw only for want of a known name is looked at first. */
function refuseIfNotRaw(contents: Uint8Array, fileName: string): void {
  if (/\.(bin|raw|img)$/i.test(fileName)) return;
  const format = describeBinaryFormat(contents) ?? (isNumbersInText(contents) ? 'text' : undefined);
  if (!format) return;
  const advice = 'give numbers in a .csv or .npy file, or name the file .bin to load its bytes as they are';
  throw new LanewiseError(`${fileName}: this is ${format}; ${advice}`);
}

function isNumbersInText(contents: Uint8Array): boolean {
  const start = new TextDecoder().decode(contents.subarray(0, SAMPLE_BYTES));
  return /^[\d\s.,;"[\]+\-ex]+$/i.test(start) && /\d[\s,;]+[-+]?\d/.test(start);
}

function typed(bytes: Uint8Array, fileName: string, type?: ElementType, complex?: boolean): DataArray {
  if (!type || bytes.length % itemBytes(type, complex) === 0)
    return { bytes, type, ...(complex && { complex }) };
  throw new LanewiseError(
    `${fileName}: its ${bytes.length} bytes are not a whole number of ${complex ? 'complex ' : ''}${type} elements`,
  );
}

/** A word is one element, or several if it is wider. A narrower one is extended as its type says. */
function readHexData(
  file: TextFile,
  { type, complex, wordBits = type && 8 * itemBytes(type, complex) }: ReadDataOptions,
): Uint8Array {
  const image = readHexImage(file, wordBits);
  const words = flatten(image, file.name);
  if (!type || image.wordBits >= 8 * elementBytes(type)) return words;

  const bytes = new Uint8Array((words.length / image.wordBytes) * elementBytes(type));
  const elements = new ElementView(bytes, type);
  for (let index = 0; index < elements.length; index++) {
    const word = bytesToValue(words.subarray(index * image.wordBytes, (index + 1) * image.wordBytes));
    elements.set(index, isSigned(type) ? BigInt.asIntN(image.wordBits, word) : word);
  }
  return bytes;
}

const MAX_GAP_BYTES = 64 * 2 ** 20;

/** From address 0, with zeros in the gaps. */
function flatten({ runs }: HexImage, fileName: string): Uint8Array {
  const end = runs.reduce((highest, { address, bytes }) => Math.max(highest, address + bytes.length), 0);
  const filled = runs.reduce((total, { bytes }) => total + bytes.length, 0);
  if (end - filled > MAX_GAP_BYTES) {
    const problem = `its addresses reach ${hex(end)}, and leave over ${byteSize(MAX_GAP_BYTES)} empty`;
    throw new LanewiseError(`${fileName}: ${problem}; they must count words from the start of the data`);
  }
  const image = new Uint8Array(end);
  for (const { address, bytes } of runs) image.set(bytes, address);
  return image;
}

/**
 * The contents of a data file. Plain bytes count as u8. A hex word is one item, unless `wordBits`
 * says otherwise.
 *
 * @example
 * writeFileSync('c.npy', writeData({ bytes, type: 'i32', shape: [8, 8] }, 'npy'));
 */
export function writeData(
  data: DataArray,
  format: DataFormat,
  options: { wordBits?: number } = {},
): Uint8Array {
  const { bytes, type = 'u8', complex = false } = data;
  const items = new ElementView(bytes, type).length / (complex ? 2 : 1);
  const { shape = [Math.floor(items)] } = data;
  if (shape.reduce((count, extent) => count * extent, 1) !== items) {
    throw new LanewiseError(`the shape ${shape.join('x')} does not match ${items} items of ${type}`);
  }
  switch (format) {
    case 'npy':
      return writeNpy({ bytes, type, shape, complex });
    case 'csv':
      return new TextEncoder().encode(writeCsv({ bytes, type, shape, complex }));
    case 'hex':
      return new TextEncoder().encode(writeHexImage(bytes, options.wordBits ?? 8 * itemBytes(type, complex)));
    case 'raw':
      return bytes;
  }
}
