import {
  type FloatBits,
  type FloatFormat,
  type FloatOrder,
  f32,
  type Rounding,
  roundToInteger,
} from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import * as wasm from '@lanewise/toolkit/wasm';
import { CONTROL } from '../state.ts';
import type { Environment, Rule } from './computation.ts';
import { define, type Timing } from './define.ts';
import { opsFor, requireOrdinary, translateProduct, translateSum } from './float-translate.ts';
import {
  eachFloat,
  type Float,
  FloatOperation,
  FORMATS,
  floatsIn,
  lanesOf,
  type Precision,
  STATUS,
  TWO_CYCLE,
  unary,
} from './float-unit.ts';
import type { Form } from './form.ts';
import { narrowEach } from './rules.ts';

const ADDDP: Timing = { delay: 6, lowWordFirst: true, highWordsAfter: 1, busy: 2 };

function sum(precision: Precision, operation: 'add' | 'subtract'): Rule {
  const format = FORMATS[precision];
  return {
    lanes: `${precision} ${precision} ${precision}`,
    compute: eachFloat([precision, precision], (a, b, environment) => {
      const unit = new FloatOperation(environment, CONTROL.fadcr);
      unit.read(a, b);
      return lanesOf(format, unit.finish(format, format[operation](a.bits, b.bits, unit.env)));
    }),
    translate: ([a, b], translating) => {
      return translateSum(
        translating,
        precision,
        a.lanes,
        operation === 'add' ? b.lanes : opsFor(precision).neg(b.lanes),
      );
    },
  };
}

/** Even a NaN gets the product's sign. */
function multiply(format: FloatFormat, a: Float, b: Float, environment: Environment): FloatBits {
  const unit = new FloatOperation(environment, CONTROL.fmcr);
  unit.read(a, b);
  const [x, y] = [a, b].map((it) =>
    it.format === format ? it.bits : format.convertFrom(it.format, it.bits, unit.env),
  );
  const isNegative = a.format.isNegative(a.bits) !== b.format.isNegative(b.bits);
  return format.withSign(unit.finish(format, format.multiply(x, y, unit.env)), isNegative);
}

function product(first: Precision, second: Precision, result: Precision): Rule {
  const format = FORMATS[result];
  return {
    lanes: `${first} ${second} ${result}`,
    compute: eachFloat([first, second], (a, b, environment) =>
      lanesOf(format, multiply(format, a, b, environment)),
    ),
    translate(sources, translating) {
      const [a, b] = [first, second].map((precision, index) => {
        const { lanes } = sources[index];
        if (precision === result) return lanes;
        requireOrdinary(translating, precision, lanes);
        return wasm.f64x2.promoteLow(lanes);
      });
      return translateProduct(translating, result, a, b);
    },
  };
}

/** The four products of a complex multiply. Adding the two pairs finishes it. */
const PARTIAL_PRODUCTS: Rule = {
  lanes: 'f32 f32 f32',
  compute([first, second], environment) {
    const [aIm, aRe, bIm, bRe] = floatsIn(f32, [...first, ...second]);
    const negatedIm = { format: f32, bits: f32.negate(first[0]) };
    const factors = [
      [aIm, bRe],
      [negatedIm, bIm],
      [aRe, bIm],
      [aRe, bRe],
    ];
    return narrowEach(factors, environment, ([a, b]) => multiply(f32, a, b, environment));
  },
  translate([{ lanes: a }, { lanes: b }], translating) {
    const left = wasm.shuffleLanes(4, a, wasm.f32x4.neg(a), [0, 4, 1, 1]);
    return translateProduct(translating, 'f32', left, wasm.shuffleLanes(4, b, b, [1, 0, 0, 1]));
  },
};

const arithmetic = (): Form[] => [
  ...define('Add singles', { ...sum('f32', 'add'), delay: 3 }, ['addsp r,xr,r L:10 Sf:70']),
  ...define('Add singles, fast', { ...sum('f32', 'add'), delay: 2 }, [
    'faddsp r,xr,r L:3c Sf:74',
    'daddsp p,xp,p Lu:3c Su:2c',
  ]),
  ...define('Subtract singles', { ...sum('f32', 'subtract'), delay: 3 }, [
    'subsp r,xr,r L:11 Sf:71',
    'subsp xr,r,r L:15',
    'subsp <xr,r,r Sf:75',
  ]),
  ...define('Subtract singles, fast', { ...sum('f32', 'subtract'), delay: 2 }, [
    'fsubsp r,xr,r L:3d Sf:76',
    'dsubsp p,xp,p Lu:3d Su:2d',
  ]),
  ...define('Add doubles', { ...sum('f64', 'add'), ...ADDDP }, ['adddp p,xp,p L:18 Sf:72']),
  ...define('Add doubles, fast', { ...sum('f64', 'add'), delay: 2 }, ['fadddp p,xp,p L:58 S:0c']),
  ...define('Subtract doubles', { ...sum('f64', 'subtract'), ...ADDDP }, [
    'subdp p,xp,p L:19 Sf:73',
    'subdp xp,p,p L:1d',
    'subdp <xp,p,p Sf:77',
  ]),
  ...define('Subtract doubles, fast', { ...sum('f64', 'subtract'), delay: 2 }, ['fsubdp p,xp,p L:59 Sx:e']),
  ...define('Multiply singles', { ...product('f32', 'f32', 'f32'), delay: 3 }, [
    'mpysp  r,xr,r M:1c',
    'dmpysp p,xp,p Mu:1c',
    'qmpysp q,q,q  Mu:1d',
  ]),
  ...define('The four products of a complex multiply of singles', { ...PARTIAL_PRODUCTS, delay: 3 }, [
    'cmpysp p,xp,q Mu:1e',
  ]),
  ...define(
    'Multiply doubles',
    { ...product('f64', 'f64', 'f64'), delay: 9, lowWordFirst: true, highWordsAfter: 2, busy: 4 },
    ['mpydp p,xp,p M:0e'],
  ),
  ...define('Multiply doubles, fast', { ...product('f64', 'f64', 'f64'), delay: 3 }, ['fmpydp p,xp,p Mx:0f']),
  ...define('Multiply a single by a double', { ...product('f32', 'f64', 'f64'), ...ADDDP, busy: 3 }, [
    'mpyspdp r,xp,p Mx:16',
  ]),
  ...define(
    'Multiply singles, giving a double',
    { ...product('f32', 'f32', 'f64'), delay: 4, lowWordFirst: true, busy: 2 },
    ['mpysp2dp r,xr,p Mx:17'],
  ),
];

function comparison(precision: Precision, wanted: FloatOrder, operator: 'eq' | 'gt' | 'lt'): Rule {
  return {
    lanes: `${precision} ${precision} u32`,
    compute: eachFloat([precision, precision], (a, b, environment) => {
      const unit = new FloatOperation(environment, CONTROL.faucr);
      unit.noteKinds(a, b);
      const order = a.format.compare(a.bits, b.bits, unit.env);
      if (order === 'unordered') unit.raise(STATUS.unordered);
      if (order === 'unordered' && wanted !== 'equal') unit.raiseInvalid();
      return [Number(order === wanted)];
    }),
    translate([a, b], translating) {
      requireOrdinary(translating, precision, a.lanes, b.lanes);
      return wasm.i32.and(wasm.i32x4.extract(opsFor(precision)[operator](a.lanes, b.lanes), 0), 1);
    },
  };
}

const comparisons = (): Form[] =>
  (
    [
      ['eq', 'equal', 'equal to'],
      ['gt', 'greater', 'greater than'],
      ['lt', 'less', 'less than'],
    ] as const
  ).flatMap(([operator, order, words], index) => [
    ...define(`1 if the first single is ${words} the second`, comparison('f32', order, operator), [
      `cmp${operator}sp r,xr,r S:${(0x38 + index).toString(16)}`,
    ]),
    ...define(
      `1 if the first double is ${words} the second`,
      { ...comparison('f64', order, operator), delay: 1, highWordsAfter: 1, busy: 2 },
      [`cmp${operator}dp p,xp,r S:${(0x28 + index).toString(16)}`],
    ),
  ]);

function absolute(precision: Precision): Rule {
  return {
    ...unary(precision, precision, CONTROL.faucr, ({ format, bits }, { env }) => {
      return format.isNaN(bits) ? format.defaultNaN(env) : format.abs(format.flushInput(bits, env));
    }),
    translate([{ lanes }], translating) {
      requireOrdinary(translating, precision, lanes);
      return opsFor(precision).abs(lanes);
    },
  };
}

/** An estimate looks at this many bits of its source's fraction, and has as many in its own. */
const ESTIMATE_BITS = 8;

function estimate(precision: Precision, exact: (value: number) => number): Rule {
  return unary(precision, precision, CONTROL.faucr, ({ format, bits }, unit) => {
    const spare = 2 ** (format.fractionBits - ESTIMATE_BITS);
    const withFraction = (pattern: FloatBits, rounding: Rounding): FloatBits => {
      const fraction = roundToInteger(format.fractionField(pattern) / spare, rounding) * spare;
      const carry = Math.floor(fraction / 2 ** format.fractionBits);
      return format.fromFields(
        format.isNegative(pattern),
        format.exponentField(pattern) + carry,
        carry ? 0 : fraction,
      );
    };
    const source = format.isNaN(bits) ? Number.NaN : format.toNumber(withFraction(bits, 'floor'), unit.env);
    const value = exact(source);
    if (source === 0) {
      unit.raise(STATUS.divideByZero);
      observer.active?.note('infinity', value);
    }
    if (Number.isNaN(value) && !Number.isNaN(source)) unit.raiseInvalid();
    observer.active?.operands([source]);
    if (Number.isNaN(value)) return format.defaultNaN(unit.env);
    return withFraction(format.fromNumber(value, unit.env), 'half-up');
  });
}

const reciprocal = (value: number): number => 1 / value;
const reciprocalRoot = (value: number): number => 1 / Math.sqrt(value);

const auxiliary = (): Form[] => [
  ...define('Absolute value of a single', absolute('f32'), ['abssp xr,r S1:00']),
  ...define('Absolute value of a double', { ...absolute('f64'), ...TWO_CYCLE }, ['absdp xd,p S:2c']),
  ...define("Estimate a single's reciprocal", estimate('f32', reciprocal), ['rcpsp xr,r S:3d']),
  ...define("Estimate a double's reciprocal", { ...estimate('f64', reciprocal), ...TWO_CYCLE }, [
    'rcpdp xd,p S:2d',
  ]),
  ...define("Estimate a single's reciprocal square root", estimate('f32', reciprocalRoot), [
    'rsqrsp xr,r S:3e',
  ]),
  ...define(
    "Estimate a double's reciprocal square root",
    { ...estimate('f64', reciprocalRoot), ...TWO_CYCLE },
    ['rsqrdp xd,p S:2e'],
  ),
];

export function floatForms(): Form[] {
  return [...arithmetic(), ...comparisons(), ...auxiliary()];
}
