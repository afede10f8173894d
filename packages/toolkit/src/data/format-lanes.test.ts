import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hexToBytes, valueToBytes } from '../format.ts';
import { elementBytes } from './elements.ts';
import { formatLanes } from './format-lanes.ts';
import { numberParser } from './parse-number.ts';

test('integers', () => {
  const bytes = hexToBytes('ff 7f 00 80 ff ff ff ff');
  expect(formatLanes(bytes, 'i8').slice(0, 4)).toEqual(['-1', '127', '0', '-128']);
  expect(formatLanes(bytes, 'u16')).toEqual(['32767', '32768', '65535', '65535']);
  expect(formatLanes(bytes, 'i64')).toEqual(['-2147450881']);
  expect(formatLanes(bytes, 'u64')).toEqual(['18446744071562100735']);
  expect(() => formatLanes(bytes.subarray(1), 'i32')).toThrow('7 bytes are not a whole number of i32');
});

// The digits of the finite f16 and f32 values are NumPy's.
test.each([
  ['f16', 0x2e66n, '0.1'],
  ['f16', 0x7bffn, '65500'],
  ['f16', 0x0001n, '6e-8'],
  ['f16', 0x2400n, '0.01563'],
  ['f16', 0x3100n, '0.1562'],
  ['f16', 0x8000n, '-0'],
  ['f16', 0xfc00n, '-inf'],
  ['bf16', 0x4049n, '3.14'],
  ['f32', 0x7f7fffffn, '3.4028235e+38'],
  ['f32', 0x00000001n, '1e-45'],
  ['f32', 0x6b000000n, '1.5474251e+26'],
  ['f32', 0x0f800000n, '1.2621775e-29'],
  ['f32', 0x7fc00000n, 'nan'],
  ['f32', 0xff800001n, '-nan(0x1)'],
  ['f64', 0x3fb999999999999an, '0.1'],
  ['f64', 0x7ff8000000000000n, 'nan'],
] as const)('%s %d is %s', (type, bits, text) => {
  expect(formatLanes(valueToBytes(bits, elementBytes(type)), type)).toEqual([text]);
});

test.each(['f16', 'bf16', 'f32', 'f64'] as const)('any %s reads back to the same bits', (type) => {
  const size = elementBytes(type);
  const parse = numberParser(type);
  const property = fc.property(fc.bigInt(0n, 2n ** BigInt(8 * size) - 1n), (bits) => {
    return BigInt(parse(formatLanes(valueToBytes(bits, size), type)[0])) === bits;
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('a decimal is rounded once, not by way of a double', () => {
  // 1 + 2^-11 lies half way between two f16 values, and 65520 half way to overflow.
  const parse = numberParser('f16');
  expect(['1.00048828125', '1.00048828125000000000001', '65519.9999999999999999'].map(parse)).toEqual([
    0x3c00, 0x3c01, 0x7bff,
  ]);
  expect(() => parse('65520')).toThrow('is too large for f16');
});
