// Floating-point arithmetic and comparisons.

import { clamp } from '@lanewise/numerics/internal';
import type { Operand } from '@lanewise/toolkit/isa';
import { v128 } from '@lanewise/toolkit/wasm';
import { type ArmForm, alias, binary, INPUT_ONLY } from '../define.ts';
import { FRECPE, FRECPX, FRSQRTE } from '../float/estimates.ts';
import { FLOAT_ZERO, parseReal, printReal } from '../float/immediates.ts';
import * as rules from '../float/rules.ts';
import { indexed, PAIRS, predicated, REVERSED, unary, unpredicated } from './arithmetic.ts';
import { comparisonBits } from './compare.ts';
import { type Element, sve, sve2, WIDE_ELEMENTS } from './define.ts';
import { comparing, laneWise, MERGING } from './lane-wise.ts';
import { merging, vectors } from './operands.ts';
import { float, formatOf } from './operations.ts';
import { constant, ZA, ZD, ZERO, ZM, ZN } from './sources.ts';

/** Beyond this, every finite value overflows or vanishes. */
const LARGEST_SCALE = 10_000;

const FSCALE: rules.LaneRule = {
  summary: 'Floating-point multiply by a power of two',
  run(format, env, a, exponent) {
    const power = Number(BigInt.asIntN(format.width, BigInt(exponent)));
    return format.scale(a, clamp(power, -LARGEST_SCALE, LARGEST_SCALE), env);
  },
};

/** In the order of `opc`. The first eight also take one of two `constants`. */
const BINARY: readonly (
  | { name: string; rule: rules.LaneRule; reverses?: boolean; constants?: readonly number[] }
  | undefined
)[] = [
  { name: 'fadd', rule: rules.FADD, constants: [0.5, 1] },
  { name: 'fsub', rule: rules.FSUB, constants: [0.5, 1] },
  { name: 'fmul', rule: rules.FMUL, constants: [0.5, 2] },
  { name: 'fsubr', rule: rules.FSUB, constants: [0.5, 1], reverses: true },
  { name: 'fmaxnm', rule: rules.FMAXNM, constants: [0, 1] },
  { name: 'fminnm', rule: rules.FMINNM, constants: [0, 1] },
  { name: 'fmax', rule: rules.FMAX, constants: [0, 1] },
  { name: 'fmin', rule: rules.FMIN, constants: [0, 1] },
  { name: 'fabd', rule: rules.FABD },
  { name: 'fscale', rule: FSCALE },
  { name: 'fmulx', rule: rules.FMULX },
  undefined,
  { name: 'fdivr', rule: rules.FDIV, reverses: true },
  { name: 'fdiv', rule: rules.FDIV },
];

function oneOf(constants: readonly number[]): Operand {
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const value = parseReal(parser);
      if (value === undefined) return parser.expected('a number');
      const i = constants.indexOf(value);
      return i < 0
        ? parser.reject(`the constant must be ${constants.map(printReal).join(' or ')}`, at)
        : parser.set('i', i, at);
    },
    print: ({ i }) => printReal(constants[i]),
  };
}

function binaryForms(): ArmForm[] {
  return BINARY.flatMap((entry, opc) => {
    if (!entry) return [];
    const { name, rule, reverses, constants } = entry;
    const forms = predicated(
      sve,
      name,
      `01100101 00${binary(opc, 4)} 100`,
      float(rule),
      reverses ? REVERSED : undefined,
      WIDE_ELEMENTS,
    );
    if (!constants) return forms;
    const value = constant(({ i }, element) => formatOf(element).fromNumber(constants[i]));
    const immediates = WIDE_ELEMENTS.map((element) =>
      sve(
        `${name} ${merging(element)}, <Zd>.${element.T}, #<const>`,
        `01100101 ${element.size} 011${binary(opc, 3)} 100 ggg 0000 i ddddd`,
        {
          ...laneWise(float(rule), element, reverses ? [value, ZD] : [ZD, value], MERGING),
          operands: { const: oneOf(constants) },
        },
      ),
    );
    return [...forms, ...immediates];
  });
}

/** `overwriting` is the form whose destination is a factor and not the addend. */
const FUSED = [
  { name: 'fmla', overwriting: 'fmad', rule: rules.FMLA },
  { name: 'fmls', overwriting: 'fmsb', rule: rules.FMLS },
  { name: 'fnmla', overwriting: 'fnmad', rule: rules.FNMLA },
  { name: 'fnmls', overwriting: 'fnmsb', rule: rules.FNMLS },
];

function fusedForms(element: Element): ArmForm[] {
  return FUSED.flatMap(({ name, overwriting, rule }, opc) => [
    sve(
      `${name} ${merging(element)}, ${vectors(element, 'nm')}`,
      `01100101 ${element.size} 1 mmmmm 0${binary(opc, 2)} ggg nnnnn ddddd`,
      laneWise(float(rule), element, [ZN, ZM, ZD], MERGING),
    ),
    sve(
      `${overwriting} ${merging(element)}, ${vectors(element, 'ma')}`,
      `01100101 ${element.size} 1 aaaaa 1${binary(opc, 2)} ggg mmmmm ddddd`,
      laneWise(float(rule), element, [ZD, ZM, ZA], MERGING),
    ),
  ]);
}

const FCMNE: rules.FastRule = {
  summary: 'Floating-point compare not equal',
  run: (format, env, a, b) => format.fromBits(format.compare(a, b, env) === 'equal' ? 0 : -1),
  translate: (lanes, a, b) => v128.not(lanes.compare('eq', a, b)),
};

const FCMUO: rules.LaneRule = {
  summary: 'Floating-point compare unordered',
  run: (format, env, a, b) => format.fromBits(format.compare(a, b, env) === 'unordered' ? -1 : 0),
};

/** `opposite` is the spelling with the sources exchanged. `zero` is bits 17:16 and 4 of the form with `#0.0`. */
const COMPARISONS: readonly {
  name: string;
  rule: rules.LaneRule;
  vector?: string;
  opposite?: string;
  zero?: string;
}[] = [
  { name: 'fcmge', rule: rules.FCMGE, vector: '010 0', opposite: 'fcmle', zero: '00 0' },
  { name: 'fcmgt', rule: rules.FCMGT, vector: '010 1', opposite: 'fcmlt', zero: '00 1' },
  { name: 'fcmlt', rule: rules.FCMLT, zero: '01 0' },
  { name: 'fcmle', rule: rules.FCMLE, zero: '01 1' },
  { name: 'fcmeq', rule: rules.FCMEQ, vector: '011 0', zero: '10 0' },
  { name: 'fcmne', rule: FCMNE, vector: '011 1', zero: '11 0' },
  { name: 'fcmuo', rule: FCMUO, vector: '110 0' },
  { name: 'facge', rule: rules.FACGE, vector: '110 1', opposite: 'facle' },
  { name: 'facgt', rule: rules.FACGT, vector: '111 1', opposite: 'faclt' },
];

function comparisons(element: Element): ArmForm[] {
  const { T, size } = element;
  const start = `<Pd>.${T}, <Pg>/z`;
  return COMPARISONS.flatMap(({ name, rule, vector, opposite, zero }) => {
    const forms: ArmForm[] = [];
    if (vector) {
      const pattern = `01100101 ${size} 0 mmmmm ${comparisonBits(vector)}`;
      forms.push(
        sve(
          `${name} ${start}, ${vectors(element, 'nm')}`,
          pattern,
          comparing(float(rule), element, [ZN, ZM], false),
        ),
      );
      if (opposite) forms.push(alias(`${opposite} ${start}, ${vectors(element, 'mn')}`, pattern, INPUT_ONLY));
    }
    if (zero) {
      const [high, low] = zero.split(' ');
      forms.push(
        sve(
          `${name} ${start}, <Zn>.${T}, #<zero>`,
          `01100101 ${size} 0100${high} ${comparisonBits(`001 ${low}`)}`,
          {
            ...comparing(float(rule), element, [ZN, ZERO], false),
            operands: { zero: FLOAT_ZERO },
          },
        ),
      );
    }
    return forms;
  });
}

export function floatInstructions(): ArmForm[] {
  const plain = (name: string, opc: string, rule: rules.LaneRule): ArmForm[] =>
    unpredicated(sve, name, `01100101 0 000${opc}`, float(rule), WIDE_ELEMENTS);
  const oneSource = (name: string, encoding: string, rule: rules.LaneRule): ArmForm[] =>
    unary(sve, name, `${encoding} 101`, float(rule), WIDE_ELEMENTS);
  const pairwise = (name: string, opc: string, rule: rules.LaneRule): ArmForm[] =>
    predicated(
      sve2,
      name,
      `01100100 010${opc} 100`,
      float({ ...rule, summary: `${rule.summary} pairwise` }),
      PAIRS,
      WIDE_ELEMENTS,
    );
  const estimate = (name: string, opc: string, rule: rules.LaneRule): ArmForm[] =>
    WIDE_ELEMENTS.map((element) =>
      sve(
        `${name} ${vectors(element, 'dn')}`,
        `01100101 ${element.size} 001${opc} 001100 nnnnn ddddd`,
        laneWise(float(rule), element, [ZN]),
      ),
    );
  return [
    plain('fadd', '000', rules.FADD),
    plain('fsub', '001', rules.FSUB),
    plain('fmul', '010', rules.FMUL),
    plain('frecps', '110', rules.FRECPS),
    plain('frsqrts', '111', rules.FRSQRTS),
    binaryForms(),
    oneSource('fabs', '00000100 011100', rules.FABS),
    oneSource('fneg', '00000100 011101', rules.FNEG),
    oneSource('frintn', '01100101 000000', rules.FRINTN),
    oneSource('frintp', '01100101 000001', rules.FRINTP),
    oneSource('frintm', '01100101 000010', rules.FRINTM),
    oneSource('frintz', '01100101 000011', rules.FRINTZ),
    oneSource('frinta', '01100101 000100', rules.FRINTA),
    oneSource('frintx', '01100101 000110', rules.FRINTX),
    oneSource('frinti', '01100101 000111', rules.FRINTI),
    oneSource('frecpx', '01100101 001100', FRECPX),
    oneSource('fsqrt', '01100101 001101', rules.FSQRT),
    estimate('frecpe', '110', FRECPE),
    estimate('frsqrte', '111', FRSQRTE),
    pairwise('faddp', '000', rules.FADD),
    pairwise('fmaxnmp', '100', rules.FMAXNM),
    pairwise('fminnmp', '101', rules.FMINNM),
    pairwise('fmaxp', '110', rules.FMAX),
    pairwise('fminp', '111', rules.FMIN),
    indexed(sve, 'fmla', '01100100 000000', float(rules.FMLA), true),
    indexed(sve, 'fmls', '01100100 000001', float(rules.FMLS), true),
    indexed(sve, 'fmul', '01100100 001000', float(rules.FMUL)),
    ...WIDE_ELEMENTS.flatMap((element) => [fusedForms(element), comparisons(element)]),
  ].flat();
}
