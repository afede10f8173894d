import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LanewiseError } from '../errors.ts';
import { readData, writeData } from './data-file.ts';
import type { DataArray, ElementType } from './elements.ts';
import { formatLanes } from './format-lanes.ts';

/** Laid out as NumPy 2 writes it. */
function npy(dtype: string, shape: string, data: string, order = 'False', version = 1) {
  const prefix = version === 1 ? '\x01\x00v\x00' : `${String.fromCharCode(version)}\x00t\x00\x00\x00`;
  const header = `\x93NUMPY${prefix}{'descr': ${dtype}, 'fortran_order': ${order}, 'shape': (${shape}), }`;
  return Buffer.concat([
    Buffer.from(`${header.padEnd(127)}\n`, 'latin1'),
    Buffer.from(data.replaceAll(' ', ''), 'hex'),
  ]);
}

const MATRIX = npy("'<i2'", '2, 3', '0100 feff 0300 0400 0500 faff');

function read(file: Uint8Array, wanted?: ElementType) {
  const { bytes, type = 'u8', shape, complex } = readData(file, 'a.npy', { type: wanted });
  return `${complex ? 'complex ' : ''}${type}[${shape}] ${formatLanes(bytes, type).join(' ')}`;
}

test('reads each version, byte order and layout', () => {
  const fortran = npy(
    "'>i2'",
    '2, 3, 2',
    '0000 0006 0002 0008 0004 000a 0001 0007 0003 0009 0005 000b',
    'True',
    2,
  );
  const complex = npy(
    "'>c8'",
    '2, 2',
    '3f80000040000000 40a0000040c00000 4040000040800000 40e0000041000000',
    'True',
    3,
  );
  expect(read(MATRIX)).toBe('i16[2,3] 1 -2 3 4 5 -6');
  expect(read(fortran)).toBe('i16[2,3,2] 0 1 2 3 4 5 6 7 8 9 10 11');
  expect(read(complex)).toBe('complex f32[2,2] 1 2 3 4 5 6 7 8');
  expect(read(npy("'|b1'", '', '01'))).toBe('u8[] 1');
  expect(read(npy("'<f8'", '0L, 4L', ''))).toBe('f64[0,4] ');
  expect(read(npy("'<V2'", '1,', 'c03f'), 'bf16')).toBe('bf16[1] 1.5');
});

test('converts values to the type that is asked for', () => {
  expect(read(MATRIX, 'i8')).toBe('i8[2,3] 1 -2 3 4 5 -6');
  expect(read(MATRIX, 'f16')).toBe('f16[2,3] 1 -2 3 4 5 -6');
  expect(read(npy("'>f8'", '2,', '3fb999999999999a fff0000000000000'), 'f32')).toBe('f32[2] 0.1 -inf');
  expect(read(npy("'>f4'", '1,', 'c2f60000'), 'i64')).toBe('i64[1] -123');
});

test.each([
  [MATRIX, 'u8', 'a.npy: -2, at index [0, 1], is outside the range of u8'],
  [npy("'>f4'", '1,', '3fc00000'), 'i8', '1.5, at index [0], is not a whole number'],
  [npy("'>f4'", '1,', '47800000'), 'f16', 'is too large for f16'],
  [MATRIX, 'bf16', 'could be values or bf16 bits'],
  [MATRIX.subarray(0, -1), undefined, 'is cut off: its shape needs 12 bytes of data, and it has 11'],
  [MATRIX.subarray(0, 50), undefined, 'is cut off in its header'],
  [Buffer.concat([MATRIX, MATRIX]), undefined, 'holds more than one array'],
  [npy("'|O'", '1,', ''), undefined, "the dtype '|O' is not an element type"],
  [npy("[('x', '<i4')]", '1,', ''), undefined, 'arrays of records'],
  [npy("'<i2'", '-1,', ''), undefined, 'the header is corrupt'],
  [npy("'<i2'", '0,', '', 'False', 4), undefined, 'version 4'],
  [Buffer.from('PK\x03\x04'), undefined, '.npz archive'],
] as const)('refuses case %#', (file, type, message) => {
  expect(() => read(file, type)).toThrow(message);
});

test('writes what NumPy writes', () => {
  const written = (hex: string, data: Omit<DataArray, 'bytes'>) =>
    Buffer.from(writeData({ bytes: Buffer.from(hex, 'hex'), ...data }, 'npy'));
  expect(Buffer.from(writeData(readData(MATRIX, 'a.npy'), 'npy'))).toEqual(MATRIX);
  expect(written('0102', {})).toEqual(npy("'|u1'", '2,', '0102'));
  expect(written('c03f', { type: 'bf16' })).toEqual(npy("'<f4'", '1,', '0000c03f'));
  expect(written('0000803f00000040', { type: 'f32', complex: true })).toEqual(
    npy("'<c8'", '1,', '0000803f00000040'),
  );
  expect(written('01000200', { type: 'i16', complex: true })).toEqual(npy("'<i2'", '1, 2', '01000200'));
});

test('damage gives data or a LanewiseError', () => {
  const edit = fc.tuple(fc.nat(80), fc.constantFrom(...Buffer.from("0199,()'>cfV\xff", 'latin1')));
  const property = fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
    const file = Uint8Array.from(MATRIX);
    for (const [offset, byte] of edits) file[offset] = byte;
    try {
      return readData(file, 'a.npy').bytes.length < file.length;
    } catch (error) {
      return error instanceof LanewiseError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
