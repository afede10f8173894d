import { describe, expect, test } from 'vitest';
import { readData, writeData } from './data-file.ts';
import type { ElementType } from './elements.ts';
import { formatLanes } from './format-lanes.ts';

function read(text: string | Buffer, type: ElementType = 'f32') {
  const { bytes, shape } = readData(Buffer.from(text), 'w.csv', { type });
  return `${shape?.join('x')}: ${formatLanes(bytes, type).join(' ')}`;
}

describe('the same table, as people save it', () => {
  test.each([
    '1.5,-2\n30,0.25\n',
    '1.5,-2\r\n30,0.25',
    '\ufeffleft,right\n1.5,-2\n30,0.25\n',
    'Weights; layer 3, final\n\nleft,right\n1.5,-2\n,\n30,0.25\n\n',
    '2024 weights\n1.5,-2\n30,0.25\n',
    '# saved by numpy\n1.500000000000000000e+00 -2.000000000000000000e+00\n3.0e+01   2.5e-01\n',
    '"the ""left"",\none","right"\n"1.5","-2"\n"30",".25"\n',
    '1.5, -2,\n+30,\t0.25,\n',
    '1.5\t\u22122\n30\t0.25\n',
    '1,5\t-2\n30\t0,25\n',
    'links;rechts\n1,5;-2\n30;0,25\n',
    '1,500;-2\n30;0,250\n',
    '1.5;-2\n30;0.25\n',
    'sep=;\n1,5;-2\n30;0,25\n',
    '"1,5",-2\n30,"0,25"\n',
    ',,\n,1.5,-2\n,30,0.25\n',
    'Layer 3 weights\n1.5 -2\n30 0.25\n',
  ])('%j', (text) => {
    expect(read(text)).toBe('2x2: 1.5 -2 30 0.25');
  });

  test('UTF-16', () => {
    expect(read(Buffer.from('\ufeff1.5\t-2\r\n30\t0.25\r\n', 'utf16le'))).toBe('2x2: 1.5 -2 30 0.25');
  });
});

test.each([
  ['0x7f,0XFF,-0x80,010,1.0,1.2e2', 'i8', '1x6: 127 -1 -128 10 1 120'],
  ['18446744073709551615\n9007199254740993', 'u64', '2: 18446744073709551615 9007199254740993'],
  ['NaN,-Inf,infinity,-0', 'f16', '1x4: nan -inf inf -0'],
  ['1,5\n2,25', 'i8', '2x2: 1 5 2 25'],
  ['re,im\n1,5\n2,25', 'f32', '2x2: 1 5 2 25'],
  ['sep=,\n1,5\n2,25', 'f32', '2x2: 1 5 2 25'],
  ['sep=;\n1,5\n2,25', 'f32', '2: 1.5 2.25'],
  ['Title\n""\nx\n1.5\n\n2', 'f32', '2: 1.5 2'],
  ['1.234\n5.678', 'f32', '2: 1.234 5.678'],
] as const)('%j as %s', (text, type, expected) => {
  expect(read(text, type)).toBe(expected);
});

test('a decimal mark can be given', () => {
  const valuesOf = (text: string, decimalMark: '.' | ',') =>
    formatLanes(readData(Buffer.from(text), 'w.csv', { type: 'f32', decimalMark }).bytes, 'f32');
  expect(valuesOf('1,5\n2,25', ',')).toEqual(['1.5', '2.25']);
  expect(valuesOf('1,5\n2,25', '.')).toEqual(['1', '5', '2', '25']);
  expect(valuesOf('1.234;2', '.')).toEqual(['1.234', '2']);
});

test.each([
  ['a,b\n1,2\n3, 128', 'i8', "3:4: '128' is outside the range of i8, -128 to 127"],
  ['-1', 'u32', "1:1: '-1' is outside the range of u32"],
  ['0x100', 'i8', "1:1: '0x100' is outside the range"],
  ['1e999999999', 'i64', 'is outside the range'],
  ['1\n2.5', 'i32', "2:1: '2.5' is not a whole number"],
  ['nan', 'i32', 'cannot be held in i32'],
  ['1.23457E+15', 'i64', 'may have lost digits'],
  ['1e39', 'f32', 'is too large for f32'],
  ['1e999', 'f64', 'is too large for f64'],
  ['0x3f800000', 'f32', 'could be a value or a bit pattern'],
  ['1O\n2', 'i8', "1:1: '1O' is not a number"],
  ['x,1,2\n3,4,5', 'i8', "1:1: 'x' is not a number"],
  ['#N/A\n2', 'i8', "1:1: '#N/A' is not a number"],
  ['1\n2\ntotal', 'i8', "3:1: 'total' is not a number"],
  ['x\n１.５\n2', 'f32', "2:1: '１.５' is not a number"],
  ['x\nabout 1.5\n2', 'f32', "2:1: 'about 1.5' is not a number"],
  ['x\n1.5\n""\n2', 'f32', '3:1: this cell is empty'],
  ['1,,3', 'i8', '1:3: this cell is empty'],
  ['1,2,3\n4,5', 'i8', '2:3: this row has 2 values, but the first row of numbers has 3'],
  ['1,"2', 'i8', '1:3: this quote is never closed'],
  ['1,"2"3', 'i8', '1:6: text follows the closing quote'],
  ['1,5\n2,25', 'f32', "1:1: '1,5' could be one number or two"],
  ['1.234;5', 'f32', "1:1: the '.' in '1.234' could mark decimals or thousands"],
  ['"1,000",5', 'i32', "1:1: the ',' in '1,000' could mark decimals or thousands"],
  ['0,5;1.234,5', 'f32', "1:5: '1.234,5' has a '.', but this file's decimal mark is ','"],
  [',a,b\n0,5,6\n1,7,8', 'i8', '2:1: this column has no heading'],
  [',0,1\n0,5,6\n1,7,8', 'i8', '1:1: this row may be column numbers'],
  ['0,1,2\n0.5,0.6,0.7', 'f32', '1:1: this row may be column numbers'],
  ['a,b\n', 'i8', 'holds no numbers'],
  ['', 'i8', 'holds no numbers'],
] as const)('%j as %s is refused', (text, type, message) => {
  expect(() => read(text, type)).toThrow(message);
});

test('writes rows that read back', () => {
  const bytes = new Uint8Array(Float32Array.of(1, 5, 1e30, -0).buffer);
  const written = (data: object) => Buffer.from(writeData({ bytes, type: 'f32', ...data }, 'csv')).toString();
  expect(written({})).toBe('1.0\n5.0\n1.0e+30\n-0.0\n');
  expect(written({ shape: [2, 2] })).toBe('1.0,5.0\n1.0e+30,-0.0\n');
  expect(written({ complex: true })).toBe('1.0+5.0j\n1.0e+30-0.0j\n');
  expect(() => written({ shape: [3] })).toThrow('the shape 3 does not match 4 items of f32');
});
