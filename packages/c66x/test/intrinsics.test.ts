import { beforeEach, expect, test } from 'vitest';
import { commandIntrinsics } from '../src/intrinsics/command.ts';
import * as c6x from '../src/intrinsics.ts';

beforeEach(c6x.resetControlRegisters);

test('values have the JavaScript types that suit their C types', () => {
  expect(c6x._add2(0x0001_ffff, -0x0001_ffff)).toBe(-0x1_0000);
  expect(c6x._pack2(0xffff, 1)).toBe(0xffff_0001);
  expect(c6x._mpy32ll(-3, 2 ** 30)).toBe(-3n << 30n);
  expect(c6x._lsadd(-1, -(2n ** 39n))).toBe(-(2n ** 39n));
  expect(c6x._get32_128(c6x._ito128(3, 2, 1, 0), 2)).toBe(2);
  expect(c6x._mpysp2dp(1.5, -2)).toBe(-3);
});

test('a __float2_t holds a complex number, with its real part on top', () => {
  const product = c6x._complex_mpysp(c6x._ftof2(1, 2), c6x._ftof2(3, 4));
  expect([c6x._hif2(product), c6x._lof2(product)]).toEqual([-5, 10]);
});

test('a double that carries lanes keeps the bits of a NaN', () => {
  const products = c6x._mpy2(0xffff_0001, 0x0001_0001);
  expect([c6x._hi(products), c6x._lo(products)]).toEqual([0xffff_ffff, 1]);
});

test("TI's macros swap their arguments", () => {
  expect(c6x._cmplt2(0x0001_0005, 0x0002_0004)).toBe(0b10);
  expect(c6x._cmpltu4(0x01ff_0000, 0x0200_0001)).toBe(0b1001);
  expect(c6x._dotpus4(0xff, 0xff)).toBe(-255);
  expect(c6x._dotpnrus2(0xffff_0000, 0xc000_0000)).toBe(-0x4000);
  expect([c6x._mpyihll(100_000, 0xfffe_0003), c6x._mpyilll(100_000, 0xfffe_0003)]).toEqual([
    -200_000n,
    300_000n,
  ]);
  expect([c6x._mpyihr(100_000, 0x4000_2000), c6x._mpyilr(100_000, 0x4000_2000)]).toEqual([50_000, 25_000]);
  expect(c6x._mpyus4ll(0xff, 0xff)).toBe(0xff01n);
  expect(c6x._saddsu2(0xffff, 0xffff)).toBe(0xfffe);
  expect(c6x._swap2(0x1234_5678)).toBe(0x5678_1234);
});

test('saturation sets SAT, except in the packed additions', () => {
  c6x._sadd2(0x7fff, 1);
  expect(c6x.controlRegisters.csr & 0x200).toBe(0);
  c6x._smpy(-0x8000, -0x8000);
  expect(c6x.controlRegisters.csr & 0x200).toBe(0x200);
});

test('FADCR sets the rounding', () => {
  expect(c6x._spint(2.5)).toBe(2);
  c6x.controlRegisters.fadcr = 2 << 9;
  expect(c6x._spint(2.5)).toBe(3);
});

test('estimates of special values', () => {
  expect([0, -0, Infinity, 2 ** 127, 2 ** -140].map((value) => c6x._rcpsp(value))).toEqual([
    Infinity,
    -Infinity,
    0,
    0,
    Infinity,
  ]);
  expect([c6x._rsqrsp(4), c6x._rsqrsp(-1), c6x._rcpdp(Number.NaN)]).toEqual([0.5, Number.NaN, Number.NaN]);
});

test('bad arguments are refused', () => {
  expect(() => c6x._sadd(1.5, 1)).toThrow('expected a safe integer or a bigint, not 1.5');
  expect(() => c6x._get32_128(0n, 4)).toThrow('the word must be in 0..3, not 4');
  expect(() => c6x.callIntrinsic('_sad', [])).toThrow("there is no intrinsic '_sad'");
  expect(() => c6x.callIntrinsic('_sadd', [1n])).toThrow('_sadd takes 2 arguments, not 1');
});

test('the call command has whole lanes for every intrinsic', () => {
  const types = Object.values(commandIntrinsics()).flatMap(({ parameters, result }) => [
    ...parameters,
    result,
  ]);
  expect(types.filter(({ count }) => !Number.isInteger(count))).toEqual([]);
  expect(commandIntrinsics()._lssub.evaluate([0n, 1n])).toBe(2n ** 64n - 1n);
});
