import { expect, test } from 'vitest';
import { formatComplex } from './complex.ts';
import { readData, writeData } from './data-file.ts';

function read(text) {
  const { bytes, shape } = readData(Buffer.from(text), 'a.csv', { type: 'q32.32', complex: true });
  return `${shape.join('x')}: ${formatComplex(bytes, 'q32.32').join(' ')}`;
}

test.each([
  [
    'NumPy',
    ' (1.500e+00-2.000e+00j), (0.000e+00+1.000e+00j)\n (3.000e+00+0.000e+00j), (-2.500e-01+-1.000e+00j)\n',
  ],
  ['MATLAB', '1.5-2i,0+1i\n3+0i,-0.25-1i\n'],
  ['a spreadsheet', '1,5-2i;i\r\n3;-0,25-i\r\n'],
  ['a person', '1.5 - 2i, 1I\n3, -.25 - 1 j\n'],
  ['paired columns', 'Re a,Im a,b_real,b_imag\n1.5,-2,0,1\n3,0,-0.25,-1\n'],
])('reads complex cells as %s writes them', (_, text) => {
  expect(read(text)).toBe('2x2: 1.5-2i 0+1i 3+0i -0.25-1i');
});

test('a fixed-point cell rounds to nearest even, and is never clamped', () => {
  const q7 = (text) => [...new Int8Array(readData(Buffer.from(text), 'a.csv', { type: 'q7' }).bytes.buffer)];
  expect(q7('0.00390625\n0.01171875\n-1\n1e-99999\n0xff\n')).toEqual([0, 2, -128, 0, -1]);
  expect(() => q7('0.5\n1.0\n')).toThrow("a.csv:2:1: '1.0' is outside the range of Q1.7");
  expect(() => read('1.0,2\n3,nan+1j\n')).toThrow('cannot be held in Q32.32');
  expect(() => read('1.5,(3)\n')).toThrow("'(3)' is not a number");
  expect(() => read('1+2i+3i\n')).toThrow('is not a number');
});

test('CSV and hex keep every bit, and .npy holds the values', () => {
  const parts = BigInt64Array.of(2n ** 63n - 1n, -(2n ** 63n), 1n, -3n << 31n);
  const data = { bytes: new Uint8Array(parts.buffer), type: 'q32.32', shape: [1, 2], complex: true };
  for (const format of ['csv', 'hex']) {
    expect(readData(writeData(data, format), `a.${format}`, data).bytes).toEqual(data.bytes);
  }
  const doubles = readData(writeData(data, 'npy'), 'a.npy');
  expect(doubles).toMatchObject({ type: 'f64', complex: true, shape: [1, 2] });
  expect([...new Float64Array(doubles.bytes.buffer)]).toEqual([2 ** 31, -(2 ** 31), 2 ** -32, -1.5]);
});
