import { f32, f64 } from '@lanewise/numerics';
import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import * as xt from '../src/intrinsics.ts';

describe('typed functions', () => {
  test('take and give typed arrays', () => {
    const x = Int16Array.of(-32768, 16384, 3, -3, 0, 1, 2, 3);
    expect(xt.vrmulh_s16_rs(x, x)).toEqual(Int16Array.of(32767, 8192, 0, 0, 0, 0, 0, 0));
    expect(xt.vmuli_s16_e(x, x, 3)).toEqual(Int32Array.from(x, (lane) => -3 * lane));
    expect(xt.vmfvr_s16(x, 3)).toBe(-3);
    expect(xt.padd_u8_s(Uint8Array.of(200, 1, 2, 3), Uint8Array.of(100, 1, 1, 1))).toEqual(
      Uint8Array.of(255, 2, 3, 4),
    );
    expect(xt.vmtvr_s32_2(new Int32Array(4), -2n, 1)).toEqual(Int32Array.of(0, -2, -1, 0));
    expect(xt.vmovi_s8(-3)).toEqual(xt.vmovi_s8(253));
  });

  test('load from and store to an array, within its bounds', () => {
    const data = Int32Array.of(1, 2, 3, 4, 5);
    expect(xt.vld_32_2(data.subarray(1), 8)).toEqual(Int32Array.of(4, 5, 0, 0));
    xt.vst_32_1(data, 4, Int32Array.of(9, 8, 7, 6));
    expect([...data]).toEqual([1, 9, 3, 4, 5]);
    expect(() => xt.vldm_32(data.subarray(2))).toThrow('vldm_32 reaches bytes 0..15 of an array of 12');
    expect(() => xt.vldu_16_1(new Int8Array(8).subarray(1))).toThrow(/not a multiple of the lane size/);
  });

  test('follow fcr only inside withFcr', () => {
    const halves = new Float32Array(4).fill(0.5);
    expect(xt.withFcr(14 << 16, () => xt.vftox_f32_s32(halves))[0]).toBe(16384);
    expect(xt.vftox_f32_s32(halves)[0]).toBe(1);
  });

  test('refuse wrong arguments', () => {
    const x = new Int8Array(16);
    expect(() => xt.vshri_s8(x, 0)).toThrow('argument 2 of vshri_s8 must be in 1..8, not 0');
    expect(() => xt.vshri_s8(x, 2 ** 32 + 1)).toThrow('argument 2 of vshri_s8 must be an integer of 32 bits');
    expect(() => xt.vexti_s8(x, x, 15)).toThrow(/low four bits/);
    expect(() => xt.vadd_s8(x, new Uint8Array(16))).toThrow(
      'argument 2 of vadd_s8 must be an Int8Array of 16 lanes',
    );
    expect(() => xt.vadd_s8(x)).toThrow('vadd_s8 takes 2 arguments, not 1');
  });
});

test.each([
  ['asub_u64_rh', 'vsub_u64_rh'],
  ['vcphz_s16', 'vcmphz_s16'],
  ['vrmulhsit_s8_rs', 'vrmulhsi_s8_rs'],
  ['vdlt_u32_2', 'vdtl_u32_2'],
  ['plqlt_s16', 'plsl_s16'],
  ['vmulacaa_8', 'vmulacaa_s8'],
])('%s is corrected to %s', (wrong, right) => {
  expect(() => xt.findIntrinsic(wrong)).toThrow(`'${right}'`);
});

describe('libcc-rt', () => {
  const routines = { ...xt };

  test('agrees with IEEE 754 on ordinary numbers', () => {
    const random = new Random('libcc-rt');
    const operations = {
      add: (a, b) => a + b,
      sub: (a, b) => a - b,
      mul: (a, b) => a * b,
      div: (a, b) => a / b,
    };
    for (let trial = 0; trial < 300; trial++) {
      for (const [mode, format] of [
        ['sf', f32],
        ['df', f64],
      ]) {
        const [a, b] = [1, 2 ** (random.below(140) - 70)].map((scale) =>
          format.fromNumber(format.toNumber(format.fromBits(random.ordinaryFloat(format))) * scale),
        );
        const [x, y] = [a, b].map((bits) => format.toNumber(bits));
        for (const [name, host] of Object.entries(operations))
          expect(routines[`__${name}${mode}3`](a, b)).toBe(format.fromNumber(host(x, y)));
        expect(routines[`__cmp${mode}2`](a, b)).toBe(Math.sign(x - y));
        expect(routines[`__fix${mode}si`](b)).toBe(y | 0);
      }
    }
  });

  test('departs from it in five ways, in doubles too', () => {
    const [one, two, half] = [1, 2, 0.5].map((value) => f64.fromNumber(value));
    expect(xt.__muldf3(0x0010_0000_0000_0000n, half)).toBe(0n);
    expect(xt.__muldf3(f64.maxFinite(), two)).toBe(0x7fff_ffff_ffff_ffffn);
    expect(xt.__muldf3(f64.infinity(), half)).toBe(0x7fe0_0000_0000_0000n);
    expect(xt.__cmpsf2(0x7f80_0000, 0x7f80_0001)).toBe(-1);
    expect(xt.__adddf3(f64.negate(one), one)).toBe(f64.zero(true));
    expect(xt.__divdf3(one, f64.zero(true))).toBe(f64.zero(true));
  });
});
