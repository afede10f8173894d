import { type FloatOrder, f32, f64, type IntegerType, type Rounding, u32, u64 } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { fractionBitsOf } from '../../fcr.ts';
import {
  alternating,
  constant,
  type Environment,
  type Lanes,
  mapped,
  numbered,
  type Operand,
} from '../../lanes/lanes.ts';
import { type Operands, type Operation, type Rule, type Shape, typeName } from '../operation.ts';
import {
  againstZero,
  COMPLEX_PRODUCTS,
  COMPLEX_TERMS,
  indexed,
  inLowHalf,
  pairwise,
  type TermName,
} from '../rules.ts';
import { asImmediate, bothSigns, vectorType } from '../types.ts';
import { one, X, Y, Z } from './family.ts';

const FLOATS = vectorType(u32, 128, 'float');
const SIGN = 0x8000_0000;
const UNARY: Shape = { result: Z(FLOATS), parameters: [X(FLOATS)] };
const BINARY: Shape = { result: Z(FLOATS), parameters: [X(FLOATS), Y(FLOATS)] };
const TERNARY: Shape = { result: Z(FLOATS), parameters: [Z(FLOATS), X(FLOATS), Y(FLOATS)] };

function float(mnemonic: string, opcode: number, summary: string, shape: Shape, rule: Rule): Operation {
  const intrinsic = mnemonic.replaceAll('.', '_');
  return {
    ...shape,
    mnemonic,
    intrinsic,
    word: 0xf400_0000 + opcode,
    summary,
    feature: 'vdsp2f',
    laneType: u32,
    rule,
  };
}

function arithmetic(
  name: 'add' | 'subtract' | 'multiply' | 'minimum' | 'maximum' | 'minNum' | 'maxNum',
): (a: Lanes, b: Operand) => Lanes {
  // The host's minimum and maximum give up on any NaN, so they serve both kinds.
  const host = name === 'minNum' ? 'minimum' : name === 'maxNum' ? 'maximum' : name;
  return (a, b) => mapped(u32, [a, b], ([x, y], env) => BigInt(f32[name](Number(x), Number(y), env)), host);
}

const add = arithmetic('add');
const subtract = arithmetic('subtract');
const multiply = arithmetic('multiply');
const negate = (a: Lanes): Lanes => a.xor(SIGN);
const magnitude = (a: Lanes): Lanes => a.and(SIGN - 1);
const onXAndY =
  (operation: (a: Lanes, b: Lanes) => Lanes): Rule =>
  ({ x, y }) =>
    operation(x, y);

function fused(a: Lanes, b: Lanes, addend: Operand): Lanes {
  const compute = (values: readonly bigint[], env: Environment): bigint =>
    BigInt(f32.multiplyAdd(Number(values[0]), Number(values[1]), Number(values[2]), env));
  return mapped(u32, [a, b, addend], compute, 'multiplyAdd');
}

function comparison(...holdsFor: readonly FloatOrder[]): Rule {
  return ({ x, y }) =>
    mapped(u32, [x, y], ([a, b], env) =>
      holdsFor.includes(f32.compare(Number(a), Number(b), env)) ? 0xffff_ffffn : 0n,
    );
}

const differs = comparison('less', 'greater', 'unordered');
const notBelow = comparison('greater', 'equal');
const below = comparison('less');

/** One half of a complex product, fused with `addend` if there is one. */
function term(name: TermName, operands: Operands, addend?: Lanes): Lanes {
  const { factor, other, signs } = COMPLEX_TERMS[name](operands);
  const signed = factor.xor(numbered(factor.count, (k) => (signs[k % 2] < 0 ? SIGN : 0)));
  return addend ? fused(signed, other, addend) : multiply(signed, other);
}

function multiplies(
  stem: string,
  [opcode, indexedOpcode, group = 1]: readonly number[],
  summary: string,
  shape: Shape,
  rule: Rule,
): Operation[] {
  const index = group === 1 ? asImmediate('i', '7:6', 0, 3) : asImmediate('i', '7', 0, 1);
  const withIndex = { ...shape, parameters: [...shape.parameters, index] };
  const source = group === 1 ? 'lane' : 'pair';
  return [
    float(`${stem}.f32`, opcode, summary, shape, rule),
    float(`${stem}i.f32`, indexedOpcode, `${summary}, by ${source} I of Y`, withIndex, indexed(rule, group)),
  ];
}

function complexMultiplies(): Operation[] {
  const partial = (Object.keys(COMPLEX_TERMS) as TermName[]).flatMap((name, k) => {
    const summary = `Add the '${name}' half of a complex product to Z, fused`;
    return multiplies(`vfmulx${name}`, [0xa160 + 0x40 * k, 0x8a20 + 0x200 * k, 2], summary, TERNARY, (it) =>
      term(name, it, it.z),
    );
  });
  const whole = COMPLEX_PRODUCTS.flatMap(([letters, meaning, first, second], k) => [
    float(`vfcmul${letters}.f32`, 0xa4a0 + 0x40 * k, `The ${meaning}`, BINARY, (it) =>
      term(second, it, term(first, it)),
    ),
    float(`vfcmul${letters}a.f32`, 0xa5a0 + 0x40 * k, `Add the ${meaning} to Z`, TERNARY, (it) =>
      term(second, it, term(first, it, it.z)),
    ),
  ]);
  return [...partial, ...whole];
}

// The estimates are integer arithmetic on bit patterns, which stand in for logarithms.
const RECIPROCAL_BITS = 0x7ef0a3d7;
const ROOT_BITS = 0x5f37642f;
const EXPONENTIAL = { limit: 85, slope: 0x4b38aa3b, intercept: 0x4e7ddead };

const exponential: Rule = ({ x }) =>
  mapped(u32, [x], ([bits], env) => {
    const { limit, slope, intercept } = EXPONENTIAL;
    const value = f32.toNumber(Number(bits));
    if (Math.abs(value) > limit) observer.active?.note('saturated', Math.sign(value) * limit, value);
    observer.active?.operands([value]);
    const clamped = Math.abs(value) > limit ? f32.fromNumber(Math.sign(value) * limit) : Number(bits);
    return BigInt(f32.toInteger(f32.multiplyAdd(clamped, slope, intercept, env), u32, env));
  });

const NAMED_ROUNDINGS: readonly (readonly [string, Rounding])[] = [
  ['rn', 'half-even'],
  ['rz', 'toward-zero'],
  ['rpi', 'ceiling'],
  ['rni', 'floor'],
];

function conversions(type: IntegerType): Operation[] {
  const name = typeName(type);
  const sign = type.signed ? 0x20 : 0;
  const isShort = type.bits === 16;
  const narrowing: Shape = { result: Z(one(type)), parameters: [X(FLOATS)] };
  const widening: Shape = {
    result: Z(vectorType(u32, isShort ? 256 : 128, 'float')),
    parameters: [X(one(type))],
  };
  const point = (isFixed: boolean, env: Environment): number =>
    isFixed ? fractionBitsOf(env, type.bits) : 0;

  const toInteger = (isFixed: boolean, rounding?: Rounding): Rule => {
    const rule: Rule = ({ x }) =>
      mapped(type, [x], ([bits], env) =>
        BigInt(f32.toInteger(Number(bits), type, env, rounding, point(isFixed, env))),
      );
    return isShort ? inLowHalf(rule) : rule;
  };
  const toFloat = (isFixed: boolean): Rule => {
    const host = !isFixed && (type.signed || isShort) ? 'fromSigned' : undefined;
    return ({ x }) =>
      mapped(u32, [x], ([value], env) => BigInt(f32.fromInteger(value, env, point(isFixed, env))), host);
  };

  const [fromOpcode, toOpcode] = isShort ? [0x80 + sign, 0x40 + sign] : [0xc0 + sign, 0xc0 + sign];
  return [
    float(
      `vftoi.f32.${name}`,
      0xd300 + fromOpcode,
      'Convert to integers, saturating',
      narrowing,
      toInteger(false),
    ),
    float(
      `vftox.f32.${name}`,
      0xd800 + fromOpcode,
      "Convert to fcr's fixed-point format, saturating",
      narrowing,
      toInteger(true),
    ),
    float(`vitof.${name}.f32`, 0xd400 + toOpcode, 'Convert from integers', widening, toFloat(false)),
    float(
      `vxtof.${name}.f32`,
      0xd900 + toOpcode,
      "Convert from fcr's fixed-point format",
      widening,
      toFloat(true),
    ),
    ...(isShort ? [] : NAMED_ROUNDINGS).map(([suffix, rounding], k) => {
      const summary = `Convert to integers, saturating, with the rounding '${rounding}'`;
      return float(
        `vftoi.f32.${name}.${suffix}`,
        (k << 21) + 0xda00 + fromOpcode,
        summary,
        narrowing,
        toInteger(false, rounding),
      );
    }),
  ];
}

const FROM_DOUBLES: Shape = { result: Z(FLOATS), parameters: [X(vectorType(u64, 128, 'float'))] };
const fromDoubles: Rule = ({ x }) =>
  mapped(u32, [x], ([bits], env) => BigInt(f32.convertFrom(f64, bits, env)));

// biome-ignore format: a table
export function floats(): Operation[] {
  const [two, three, half] = [2, 3, 0.5].map((value) => f32.fromNumber(value));
  return [
    float('vadd.f32',    0xa820, 'Add', BINARY, onXAndY(add)),
    float('vsub.f32',    0xa860, 'Subtract', BINARY, onXAndY(subtract)),
    float('vpadd.f32',   0xa8a0, 'Add neighbours', BINARY, pairwise(onXAndY(add))),
    float('vasx.f32',    0xa8e0, 'Add and subtract crosswise', BINARY, ({ x, y }) => add(x, alternating(negate(y.swapped()), y.swapped()))),
    float('vsax.f32',    0xa920, 'Subtract and add crosswise', BINARY, ({ x, y }) => add(x, alternating(y.swapped(), negate(y.swapped())))),
    float('vsabs.f32',   0xa960, 'Absolute difference', BINARY, ({ x, y }) => magnitude(subtract(x, y))),
    float('vabs.f32',    0xaa20, 'Clear the sign bit', UNARY, ({ x }) => magnitude(x)),
    float('vneg.f32',    0xaa60, 'Invert the sign bit', UNARY, ({ x }) => negate(x)),

    float('vmax.f32',    0xb120, 'Maximum', BINARY, onXAndY(arithmetic('maximum'))),
    float('vmin.f32',    0xb160, 'Minimum', BINARY, onXAndY(arithmetic('minimum'))),
    float('vmaxnm.f32',  0xb220, 'Maximum, ignoring one quiet NaN', BINARY, onXAndY(arithmetic('maxNum'))),
    float('vminnm.f32',  0xb260, 'Minimum, ignoring one quiet NaN', BINARY, onXAndY(arithmetic('minNum'))),
    float('vpmax.f32',   0xb320, 'Maximum of neighbours', BINARY, pairwise(onXAndY(arithmetic('maximum')))),
    float('vpmin.f32',   0xb360, 'Minimum of neighbours', BINARY, pairwise(onXAndY(arithmetic('minimum')))),
    float('vcmpne.f32',  0xb020, 'All ones where X != Y', BINARY, differs),
    float('vcmphs.f32',  0xb060, 'All ones where X >= Y', BINARY, notBelow),
    float('vcmplt.f32',  0xb0a0, 'All ones where X < Y', BINARY, below),
    float('vcmpnez.f32', 0xb420, 'All ones where X != 0', UNARY, againstZero(differs)),
    float('vcmphsz.f32', 0xb460, 'All ones where X >= 0', UNARY, againstZero(notBelow)),
    float('vcmpltz.f32', 0xb4a0, 'All ones where X < 0', UNARY, againstZero(below)),
    float('vcmphz.f32',  0xb4e0, 'All ones where X > 0', UNARY, againstZero(comparison('greater'))),
    float('vcmplsz.f32', 0xb520, 'All ones where X <= 0', UNARY, againstZero(comparison('less', 'equal'))),

    multiplies('vmul',  [0xa020, 0x8020], 'Multiply', BINARY, onXAndY(multiply)),
    multiplies('vmula', [0xa060, 0x8220], 'Multiply, round, and add to Z', TERNARY, ({ z, x, y }) => add(z, multiply(x, y))),
    multiplies('vmuls', [0xa0a0, 0x8420], 'Multiply, round, and subtract from Z', TERNARY, ({ z, x, y }) => subtract(z, multiply(x, y))),
    float('vfmula.f32',  0xa0e0, 'z + xy, fused', TERNARY, ({ z, x, y }) => fused(x, y, z)),
    float('vfmuls.f32',  0xa120, 'z - xy, fused', TERNARY, ({ z, x, y }) => fused(negate(x), y, z)),
    float('vfnmula.f32', 0xa260, '-z - xy, fused', TERNARY, ({ z, x, y }) => fused(negate(x), y, negate(z))),
    float('vfnmuls.f32', 0xa2a0, '-z + xy, fused', TERNARY, ({ z, x, y }) => fused(x, y, negate(z))),
    complexMultiplies(),

    float('vrecpe.f32',  0xb820, 'Estimate 1/x', UNARY, ({ x }) => constant(RECIPROCAL_BITS).minus(x)),
    float('vrecps.f32',  0xb860, "Newton's step for a reciprocal: 2 - xy", BINARY, ({ x, y }) => fused(negate(x), y, two)),
    float('vrsqrte.f32', 0xb8a0, 'Estimate 1/sqrt(x)', UNARY, ({ x }) => constant(ROOT_BITS).minus(x.as({ bits: 32, signed: true }).shiftRight(1))),
    float('vrsqrts.f32', 0xb8e0, "Newton's step for a reciprocal root: (3 - xy) / 2", BINARY, ({ x, y }) => multiply(fused(negate(x), y, three), half)),
    float('vexpe.f32',   0xb920, 'Estimate exp(x)', UNARY, exponential),
    float('vdtos.f64',   0xd200, 'Convert doubles to floats', FROM_DOUBLES, inLowHalf(fromDoubles)),
    bothSigns(16, 32).flatMap(conversions),
  ].flat();
}
