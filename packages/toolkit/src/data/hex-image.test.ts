import { expect, test } from 'vitest';
import { bytesToHex, hexToBytes } from '../format.ts';
import { dataFormatOf, type ReadDataOptions, readData, writeData } from './data-file.ts';
import { readHexImage } from './hex-image.ts';

function read(text: string, options?: ReadDataOptions) {
  return bytesToHex(readData(Buffer.from(text), 'm.hex', options).bytes);
}

test.each([
  ['DEAD_beef\r\n00000001', {}, 'efbeadde01000000'],
  ['// header\n01/* one\n02 */03 //04\n0x05', {}, '010305'],
  ['@2 0102 @0 0304 @2 0506', {}, '040300000605'],
  ['000102030405060708090a0b0c0d0e0f', {}, '0f0e0d0c0b0a09080706050403020100'],
  ['1 ff 100', { type: 'i16' }, '0100ff000001'],
  ['01020304', { type: 'i8', wordBits: 32 }, '04030201'],
  ['3ffff 1', { wordBits: 18 }, 'ffff03010000'],
  ['800 7ff', { type: 'i16', wordBits: 12 }, '00f8ff07'],
  ['800', { type: 'u32', wordBits: 12 }, '00080000'],
] as const)('%j with %j', (text, options, expected) => {
  expect(read(text, options)).toBe(expected);
});

test('an image keeps its addresses, which count words', () => {
  expect(readHexImage({ name: 'm.hex', text: '@20000000 d503201f' })).toEqual({
    wordBits: 32,
    wordBytes: 4,
    runs: [{ address: 0x80000000, bytes: hexToBytes('1f2003d5') }],
  });
});

test.each([
  ['00\n1g', {}, "m.hex:2:2: '1g' is not a hex number"],
  ['1x', {}, "1:2: '1x' has undefined (x or z) bits"],
  ['0001 2', {}, '1:6: the first word is 16 bits wide, and this one 4'],
  ['100', { type: 'u8' }, "1:1: '100' does not fit a word of 8 bits"],
  ['40000', { wordBits: 18 }, 'does not fit a word of 18 bits'],
  ['0'.repeat(33), {}, 'wider than 128 bits'],
  ['00', { wordBits: 129 }, 'from 1 to 128 bits'],
  ['00 /* open', {}, '1:4: this comment is never closed'],
  ['@ 00', {}, "1:2: '@' is not a hex number"],
  ['@ffffffff 0000', {}, 'lies above 4 GiB'],
  ['@10000000 00', {}, 'leave over 64 MiB empty'],
  [':020000040800F2', {}, 'this is Intel HEX'],
  ['// nothing', {}, 'holds no hex words'],
] as const)('%j with %j is refused', (text, options, message) => {
  expect(() => read(text, options)).toThrow(message);
});

test('writes one word a line', () => {
  const data = { bytes: hexToBytes('0100 feff 0300'), type: 'i16' } as const;
  expect(Buffer.from(writeData(data, 'hex')).toString()).toBe('0001\nfffe\n0003\n');
  expect(Buffer.from(writeData(data, 'hex', { wordBits: 32 })).toString()).toBe('fffe0001\n00000003\n');
});

test('a name that implies no format is raw, and must hold whole elements', () => {
  expect(['A.HEX', 'a.tsv', 'a.npy', 'a.bin', 'csv'].map(dataFormatOf)).toEqual([
    'hex',
    'csv',
    'npy',
    'raw',
    'raw',
  ]);
  expect(() => readData(new Uint8Array(3), 'a.bin', { type: 'i16' })).toThrow('a.bin: its 3 bytes are not');
});
