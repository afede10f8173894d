import { LanewiseError, printable } from '../errors.ts';
import { alignUp } from '../memory/layout.ts';
import { convertElements } from './convert.ts';
import { type DataArray, type ElementType, elementBytes, fixedFormatOf, isElementType } from './elements.ts';

const MAGIC = '\x93NUMPY';
const VERSION_BYTES = 2;
const HEADER_ALIGNMENT = 64;
/** NumPy's own limit on the headers that it reads. */
const MAX_HEADER_BYTES = 10_000;

export function isNpy(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, MAGIC.length)) === MAGIC;
}

/** Reads a NumPy array file, converting its values if `wanted` is not its own type. */
export function readNpy(file: Uint8Array, fileName: string, wanted?: ElementType): DataArray {
  const { dtype, isFortranOrder, shape, dataOffset } = readHeader(file, fileName);
  const { type, complex, isBigEndian } = interpretDtype(dtype, fileName, wanted);
  const itemBytes = elementBytes(type) * (complex ? 2 : 1);
  const needed = shape.reduce((size, extent) => size * extent, itemBytes);
  const present = file.length - dataOffset;
  if (needed !== present) {
    const problem = needed > present ? 'is cut off' : 'holds more than one array, or is corrupt';
    throw npyError(
      fileName,
      `the file ${problem}: its shape needs ${needed} bytes of data, and it has ${present}`,
    );
  }

  let bytes: Uint8Array = new Uint8Array(file.subarray(dataOffset));
  if (isBigEndian) reverseEach(bytes, elementBytes(type));
  if (isFortranOrder) bytes = toRowMajor(bytes, shape, itemBytes);
  const data = { bytes, type, shape, complex };
  if (!wanted) return data;
  if (wanted === 'bf16' && (type === 'u16' || type === 'i16')) {
    // NumPy has no bf16, so 16-bit integers are a common way to carry its bits.
    throw npyError(
      fileName,
      `these ${type} could be values or bf16 bits; load bits as ${type}, or save floats`,
    );
  }
  return { ...data, type: wanted, bytes: convertElements(data, type, wanted, fileName) };
}

interface Header {
  readonly dtype: string;
  readonly isFortranOrder: boolean;
  readonly shape: number[];
  readonly dataOffset: number;
}

function readHeader(file: Uint8Array, fileName: string): Header {
  if (!isNpy(file)) {
    const isZip = String.fromCharCode(...file.subarray(0, 2)) === 'PK';
    throw npyError(
      fileName,
      isZip ? 'this is a zip or .npz archive; save one array with numpy.save' : 'this is not a .npy file',
    );
  }
  const version = file[MAGIC.length];
  if (version < 1 || version > 3)
    throw npyError(fileName, `version ${version} of .npy is not supported; 1 to 3 are`);
  const lengthOffset = MAGIC.length + VERSION_BYTES;
  const textOffset = lengthOffset + (version === 1 ? 2 : 4);
  const length = file.subarray(lengthOffset, textOffset).reduceRight((sum, byte) => sum * 256 + byte, 0);
  const dataOffset = textOffset + length;
  if (dataOffset > file.length) throw npyError(fileName, 'the file is cut off in its header');

  const text = new TextDecoder().decode(file.subarray(textOffset, dataOffset).subarray(0, MAX_HEADER_BYTES));
  if (/descr['"]\s*:\s*\[/.test(text))
    throw npyError(fileName, 'arrays of records are not supported; save one field');
  const dtype = /descr['"]\s*:\s*['"]([^'"]*)/.exec(text)?.[1];
  const order = /fortran_order['"]\s*:\s*(True|False)/.exec(text)?.[1];
  // Python 2 wrote an L after each extent.
  const extents = /shape['"]\s*:\s*\(([\dL,\s]*)\)/.exec(text)?.[1];
  const shape = extents?.match(/\d+/g)?.map(Number) ?? [];
  if (
    dtype === undefined ||
    order === undefined ||
    extents === undefined ||
    !shape.every(Number.isSafeInteger)
  ) {
    throw npyError(fileName, "the header is corrupt: it must give 'descr', 'fortran_order' and 'shape'");
  }
  return { dtype, isFortranOrder: order === 'True', shape, dataOffset };
}

function interpretDtype(
  dtype: string,
  fileName: string,
  wanted?: ElementType,
): { type: ElementType; complex: boolean; isBigEndian: boolean } {
  const [, order, kind, size] = /^([<>|=]?)([biufcV])(\d+)$/.exec(dtype) ?? [];
  const bits = 8 * Number(size);
  const names: Record<string, string | undefined> = {
    b: `u${bits}`,
    c: `f${bits / 2}`,
    // The ml_dtypes package saves bfloat16 as two untyped bytes.
    V: wanted && 8 * elementBytes(wanted) === bits ? wanted : undefined,
  };
  const type = (kind in names ? names[kind] : `${kind}${bits}`) ?? '';
  if (isElementType(type)) return { type, complex: kind === 'c', isBigEndian: order === '>' };
  const remedy =
    kind === 'V'
      ? `give a ${size}-byte element type`
      : 'save integers, floats or complex numbers of up to 64 bits a part';
  throw npyError(fileName, `the dtype '${dtype}' is not an element type; ${remedy}`);
}

function reverseEach(bytes: Uint8Array, size: number): void {
  for (let offset = 0; offset < bytes.length; offset += size) bytes.subarray(offset, offset + size).reverse();
}

/** Reorders items whose first index changes fastest. */
function toRowMajor(bytes: Uint8Array, shape: readonly number[], itemBytes: number): Uint8Array {
  const extents = shape.filter((extent) => extent !== 1);
  const reordered = new Uint8Array(bytes.length);
  for (let source = 0; source * itemBytes < bytes.length; source++) {
    let target = 0;
    let rest = source;
    for (const extent of extents) {
      target = target * extent + (rest % extent);
      rest = Math.floor(rest / extent);
    }
    for (let i = 0; i < itemBytes; i++) reordered[target * itemBytes + i] = bytes[source * itemBytes + i];
  }
  return reordered;
}

function npyError(fileName: string, message: string): LanewiseError {
  return new LanewiseError(printable(`${fileName}: ${message}`));
}

/**
 * Version 1 of the format. NumPy has no bf16, which widens to f32, no fixed point, which becomes f64,
 * and no complex integers, which gain an axis.
 */
export function writeNpy(data: Required<DataArray>): Uint8Array {
  if (fixedFormatOf(data.type))
    return writeNpy({ ...data, type: 'f64', bytes: convertElements(data, data.type, 'f64', 'the data') });
  const type = data.type === 'bf16' ? 'f32' : data.type;
  const body = data.type === 'bf16' ? widenBf16(data.bytes) : data.bytes;
  const size = elementBytes(type);
  const hasComplexDtype = data.complex && (type === 'f32' || type === 'f64');
  const dtype = hasComplexDtype ? `<c${2 * size}` : `${size === 1 ? '|' : '<'}${type[0]}${size}`;
  const shape = data.complex && !hasComplexDtype ? [...data.shape, 2] : data.shape;
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(', ');

  const dictionary = `{'descr': '${dtype}', 'fortran_order': False, 'shape': (${tuple}), }`;
  const prefixBytes = MAGIC.length + VERSION_BYTES + 2;
  const headerBytes = alignUp(prefixBytes + dictionary.length + 1, HEADER_ALIGNMENT);
  const length = headerBytes - prefixBytes;
  const header = `${MAGIC}${String.fromCharCode(1, 0, length & 0xff, length >> 8)}${dictionary.padEnd(length - 1)}\n`;

  const file = new Uint8Array(headerBytes + body.length);
  file.set(Array.from(header, (character) => character.charCodeAt(0)));
  file.set(body, headerBytes);
  return file;
}

/** A bf16 is the top half of an f32. Moving the bits keeps even a signalling NaN as it is. */
function widenBf16(bytes: Uint8Array): Uint8Array {
  const wide = new Uint8Array(2 * bytes.length);
  for (let i = 0; i < bytes.length; i += 2) wide.set(bytes.subarray(i, i + 2), 2 * i + 2);
  return wide;
}
