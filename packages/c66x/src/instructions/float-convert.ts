import {
  type FloatBits,
  FloatFlag,
  type FloatFormat,
  f32,
  f64,
  type IntegerType,
  i16,
  i32,
} from '@lanewise/numerics';
import * as wasm from '@lanewise/toolkit/wasm';
import { CONTROL } from '../state.ts';
import type { Rule } from './computation.ts';
import { define } from './define.ts';
import { requireOrdinary, requirePlainRounding } from './float-translate.ts';
import {
  eachFloat,
  type Float,
  FloatOperation,
  FORMATS,
  lanesOf,
  type Precision,
  STATUS,
  TWO_CYCLE,
  unary,
} from './float-unit.ts';
import type { Form } from './form.ts';

function fromIntegers(type: 'i32' | 'u32' | 'i16' | 'u16', precision: Precision): Rule {
  const format = FORMATS[precision];
  const isSigned = type[0] === 'i';
  return {
    lanes: `${type} ${precision}`,
    compute: ([lanes], environment) =>
      lanes.flatMap((value) => {
        const unit = new FloatOperation(environment, CONTROL.fadcr);
        return lanesOf(format, unit.finish(format, format.fromInteger(value, unit.env)));
      }),
    translate([{ lanes }], translating) {
      const words = type.endsWith('32')
        ? lanes
        : (isSigned ? wasm.i32x4.extendLowS : wasm.i32x4.extendLowU)(lanes);
      const exact = (isSigned ? wasm.f64x2.convertLowS : wasm.f64x2.convertLowU)(words);
      if (precision === 'f64') return exact;
      const singles = translating.t.let(wasm.f32x4.demote(exact));
      requirePlainRounding(
        translating,
        CONTROL.fadcr,
        wasm.v128.anyTrue(wasm.f64x2.ne(wasm.f64x2.promoteLow(singles), exact)),
      );
      return singles;
    },
  };
}

function toIntegers(precision: Precision, type: IntegerType, rounding?: 'toward-zero'): Rule {
  return {
    lanes: `${precision} i${type.bits}`,
    compute: eachFloat([precision], (a, _, environment) => {
      const unit = new FloatOperation(environment, CONTROL.fadcr);
      unit.read(a);
      const value = a.format.toInteger(a.bits, type, unit.env, rounding);
      const { flags } = unit.env;
      if (flags & FloatFlag.inexact) unit.raise(STATUS.inexact);
      if (flags & FloatFlag.invalid)
        unit.raise(a.format.isNaN(a.bits) ? STATUS.invalid : STATUS.overflow | STATUS.inexact);
      return [value];
    }),
    translate([{ lanes }], translating) {
      const { t } = translating;
      const { f64x2, v128 } = wasm;
      requireOrdinary(translating, precision, lanes);
      const exact = t.let(precision === 'f32' ? f64x2.promoteLow(lanes) : lanes);
      const whole = t.let(rounding ? f64x2.trunc(exact) : f64x2.nearest(exact));
      t.bailIf(v128.anyTrue(f64x2.ge(f64x2.abs(whole), f64x2.splat(2 ** (type.bits - 1)))));
      requirePlainRounding(translating, CONTROL.fadcr, v128.anyTrue(f64x2.ne(whole, exact)));
      const words = wasm.i32x4.truncSatF64S(whole);
      return type.bits === 32 ? words : wasm.i16x8.narrowS(words, words);
    },
  };
}

function converted(result: FloatFormat): (a: Float, unit: FloatOperation) => FloatBits {
  return ({ format, bits }, { env }) => result.convertFrom(format, bits, env);
}

const WIDEN: Rule = {
  ...unary('f32', 'f64', CONTROL.faucr, converted(f64)),
  translate([{ lanes }], translating) {
    requireOrdinary(translating, 'f32', lanes);
    return wasm.f64x2.promoteLow(lanes);
  },
};

const NARROW: Rule = {
  ...unary('f64', 'f32', CONTROL.fadcr, converted(f32)),
  translate([{ lanes }], translating) {
    const { f64x2, v128 } = wasm;
    const single = translating.t.let(wasm.f32x4.demote(lanes));
    const widened = f64x2.promoteLow(single);
    requireOrdinary(translating, 'f32', single);
    translating.t.bailIf(v128.anyTrue(v128.and(f64x2.eq(widened, f64x2.splat(0)), f64x2.ne(lanes, widened))));
    requirePlainRounding(translating, CONTROL.fadcr, v128.anyTrue(f64x2.ne(widened, lanes)));
    return single;
  },
};

export function conversionForms(): Form[] {
  return [
    ...define('Convert a word to a single', { ...fromIntegers('i32', 'f32'), delay: 3 }, [
      'intsp xr,r L:4a S1:05',
    ]),
    ...define('Convert an unsigned word to a single', { ...fromIntegers('u32', 'f32'), delay: 3 }, [
      'intspu xr,r L:49 S1:01',
    ]),
    ...define('Convert two words to singles', { ...fromIntegers('i32', 'f32'), delay: 2 }, [
      'dintsp xp,p L1:17 S1:15',
    ]),
    ...define('Convert two unsigned words to singles', { ...fromIntegers('u32', 'f32'), delay: 2 }, [
      'dintspu xp,p L1:16 S1:11',
    ]),
    ...define('Convert two halfwords to singles', { ...fromIntegers('i16', 'f32'), delay: 2 }, [
      'dinthsp xr,p L1:12 S1:12',
    ]),
    ...define('Convert two unsigned halfwords to singles', { ...fromIntegers('u16', 'f32'), delay: 2 }, [
      'dinthspu xr,p L1:13 S1:13',
    ]),
    ...define('Convert a word to a double', { ...fromIntegers('i32', 'f64'), delay: 4, lowWordFirst: true }, [
      'intdp xr,p L:39',
    ]),
    ...define(
      'Convert an unsigned word to a double',
      { ...fromIntegers('u32', 'f64'), delay: 4, lowWordFirst: true },
      ['intdpu xr,p L:3b'],
    ),
    ...define('Round a single to a word', { ...toIntegers('f32', i32), delay: 3 }, ['spint xr,r L:0a S1:04']),
    ...define('Truncate a single to a word', { ...toIntegers('f32', i32, 'toward-zero'), delay: 3 }, [
      'sptrunc xr,r L:0b',
    ]),
    ...define('Round two singles to words', { ...toIntegers('f32', i32), delay: 2 }, [
      'dspint xp,p L1:14 S1:14',
    ]),
    ...define('Round two singles to halfwords', { ...toIntegers('f32', i16), delay: 2 }, [
      'dspinth xp,r L1:10 S1:10',
    ]),
    ...define('Round a double to a word', { ...toIntegers('f64', i32), delay: 3 }, ['dpint xd,r L:08']),
    ...define('Truncate a double to a word', { ...toIntegers('f64', i32, 'toward-zero'), delay: 3 }, [
      'dptrunc xd,r L:01',
    ]),
    ...define('Convert a single to a double', { ...WIDEN, ...TWO_CYCLE }, ['spdp xr,p S:02']),
    ...define('Convert a double to a single', { ...NARROW, delay: 3 }, ['dpsp xd,r L:09']),
  ];
}
