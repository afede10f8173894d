import type { FloatBits, FloatClass, FloatOrder } from '@lanewise/numerics';
import { type FloatRelation, i32, i32x4, type V128, v128 } from '@lanewise/toolkit/wasm';
import { alias, type HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { floatInstruction, OP_FP, type Precision } from './forms.ts';

/** The rounding mode to ask for when nothing is rounded. */
const UNROUNDED = 0;

const OPERATIONS = [
  { name: 'fadd', funct5: '00000', funct3: 'rm', summary: 'Add', exact: 'add', fast: 'add' },
  { name: 'fsub', funct5: '00001', funct3: 'rm', summary: 'Subtract', exact: 'subtract', fast: 'subtract' },
  { name: 'fmul', funct5: '00010', funct3: 'rm', summary: 'Multiply', exact: 'multiply', fast: 'multiply' },
  { name: 'fdiv', funct5: '00011', funct3: 'rm', summary: 'Divide', exact: 'divide', fast: 'divide' },
  {
    name: 'fmin',
    funct5: '00101',
    funct3: '000',
    summary: 'Minimum',
    exact: 'minimumNumber',
    fast: 'minimum',
  },
  {
    name: 'fmax',
    funct5: '00101',
    funct3: '001',
    summary: 'Maximum',
    exact: 'maximumNumber',
    fast: 'maximum',
  },
] as const;

function operations(plan: Plan, { format, bits, suffix, fmt }: Precision): HartForm[] {
  const binary = OPERATIONS.map(({ name, funct5, funct3, summary, exact, fast }) =>
    floatInstruction(
      plan,
      `${name}.${suffix} <fd>, <fs1>, <fs2>`,
      `${funct5} ${fmt} fs2 fs1 ${funct3} fd ${OP_FP}`,
      {
        summary,
        run(unit, { fd, fs1, fs2, rm = UNROUNDED }) {
          unit.set(
            fd,
            format,
            format[exact](unit.get(fs1, format), unit.get(fs2, format), unit.environment(rm)),
          );
        },
        translate(unit, { fd, fs1, fs2, rm = UNROUNDED }) {
          unit.set(fd, bits, unit.lanes(bits, rm)[fast](unit.get(fs1, bits), unit.get(fs2, bits)));
        },
      },
    ),
  );
  const root = floatInstruction(
    plan,
    `fsqrt.${suffix} <fd>, <fs1>`,
    `01011 ${fmt} 00000 fs1 rm fd ${OP_FP}`,
    {
      summary: 'Square root',
      run: (unit, { fd, fs1, rm }) =>
        unit.set(fd, format, format.squareRoot(unit.get(fs1, format), unit.environment(rm))),
      translate: (unit, { fd, fs1, rm }) =>
        unit.set(fd, bits, unit.lanes(bits, rm).squareRoot(unit.get(fs1, bits))),
    },
  );
  return [...binary, root];
}

const FUSED = [
  { name: 'fmadd', opcode: '1000011', negatesProduct: false, negatesAddend: false },
  { name: 'fmsub', opcode: '1000111', negatesProduct: false, negatesAddend: true },
  { name: 'fnmsub', opcode: '1001011', negatesProduct: true, negatesAddend: false },
  { name: 'fnmadd', opcode: '1001111', negatesProduct: true, negatesAddend: true },
];

function fusedOperations(plan: Plan, { format, bits, suffix, fmt }: Precision): HartForm[] {
  return FUSED.map(({ name, opcode, negatesProduct, negatesAddend }) =>
    floatInstruction(
      plan,
      `${name}.${suffix} <fd>, <fs1>, <fs2>, <fs3>`,
      `fs3 ${fmt} fs2 fs1 rm fd ${opcode}`,
      {
        summary: `Fused ${negatesProduct ? '-' : ''}fs1·fs2 ${negatesAddend ? '-' : '+'} fs3`,
        run(unit, { fd, fs1, fs2, fs3, rm }) {
          const operand = (n: number, negates: boolean): FloatBits =>
            negates ? format.negate(unit.get(n, format)) : unit.get(n, format);
          const [a, b, addend] = [
            operand(fs1, negatesProduct),
            operand(fs2, false),
            operand(fs3, negatesAddend),
          ];
          unit.set(fd, format, format.multiplyAdd(a, b, addend, unit.environment(rm)));
        },
        translate(unit, { fd, fs1, fs2, fs3, rm }) {
          const lanes = unit.lanes(bits, rm);
          const operand = (n: number, negates: boolean): V128 =>
            negates ? lanes.negate(unit.get(n, bits)) : unit.get(n, bits);
          const [a, b, addend] = [
            operand(fs1, negatesProduct),
            operand(fs2, false),
            operand(fs3, negatesAddend),
          ];
          unit.set(fd, bits, lanes.multiplyAdd(a, b, addend));
        },
      },
    ),
  );
}

interface SignInjection {
  readonly name: string;
  /** Its name when both sources are the same register. */
  readonly unary: string;
  readonly funct3: string;
  readonly summary: string;
  sign(own: boolean, other: boolean): boolean;
  translate(own: V128, other: V128): V128;
}

// biome-ignore format: a table
const SIGN_INJECTIONS: readonly SignInjection[] = [
  { name: 'fsgnj', unary: 'fmv', funct3: '000', summary: 'the sign', sign: (_, b) => b, translate: (_, b) => b },
  { name: 'fsgnjn', unary: 'fneg', funct3: '001', summary: 'the opposite sign', sign: (_, b) => !b, translate: (_, b) => v128.not(b) },
  { name: 'fsgnjx', unary: 'fabs', funct3: '010', summary: 'its sign flipped by that', sign: (a, b) => a !== b, translate: v128.xor },
];

function signInjections(plan: Plan, { format, bits, suffix, fmt }: Precision): HartForm[] {
  return SIGN_INJECTIONS.flatMap(({ name, unary, funct3, summary, sign, translate }) => [
    floatInstruction(
      plan,
      `${name}.${suffix} <fd>, <fs1>, <fs2>`,
      `00100 ${fmt} fs2 fs1 ${funct3} fd ${OP_FP}`,
      {
        summary: `Copy fs1, with ${summary} of fs2`,
        run(unit, { fd, fs1, fs2 }) {
          const [a, b] = [unit.get(fs1, format), unit.get(fs2, format)];
          unit.set(fd, format, format.withSign(a, sign(format.isNegative(a), format.isNegative(b))));
        },
        translate(unit, { fd, fs1, fs2 }) {
          const a = unit.get(fs1, bits);
          const signs = translate(a, fs2 === fs1 ? a : unit.get(fs2, bits));
          const isMove = unary === 'fmv' && fs1 === fs2;
          unit.set(fd, bits, isMove ? a : v128.bitselect(signs, a, v128.const(1n << BigInt(bits - 1))));
        },
      },
    ),
    alias(`${unary}.${suffix} <fd>, <fs1>`, `00100 ${fmt} fs1 fs1 ${funct3} fd ${OP_FP}`),
  ]);
}

interface Comparison {
  readonly relation: FloatRelation;
  /** Its name with the operands exchanged. */
  readonly mirror?: string;
  readonly funct3: string;
  readonly orders: readonly FloatOrder[];
}

const COMPARISONS: readonly Comparison[] = [
  { relation: 'eq', funct3: '010', orders: ['equal'] },
  { relation: 'lt', mirror: 'gt', funct3: '001', orders: ['less'] },
  { relation: 'le', mirror: 'ge', funct3: '000', orders: ['less', 'equal'] },
];

function comparisons(plan: Plan, { format, bits, suffix, fmt }: Precision): HartForm[] {
  return COMPARISONS.flatMap(({ relation, mirror, funct3, orders }) => {
    const pattern = `10100 ${fmt} fs2 fs1 ${funct3} rd ${OP_FP}`;
    const compare = relation === 'eq' ? 'compare' : 'compareSignaling';
    return [
      floatInstruction(plan, `f${relation}.${suffix} <rd>, <fs1>, <fs2>`, pattern, {
        summary: `Set if ${orders.join(' or ')}`,
        run(unit, { rd, fs1, fs2 }, hart) {
          const order = format[compare](
            unit.get(fs1, format),
            unit.get(fs2, format),
            unit.environment(UNROUNDED),
          );
          hart.setX(rd, Number(orders.includes(order)));
        },
        translate(unit, { rd, fs1, fs2 }, t) {
          const mask = unit
            .lanes(bits, UNROUNDED)
            .compare(relation, unit.get(fs1, bits), unit.get(fs2, bits));
          t.setX(rd, i32.and(i32x4.extract(mask, 0), 1));
        },
      }),
      ...(mirror ? [alias(`f${mirror}.${suffix} <rd>, <fs2>, <fs1>`, pattern, { preferred: false })] : []),
    ];
  });
}

/** The bit that `fclass` sets for a negative and for a positive value. */
const CLASS_BITS: Readonly<Record<FloatClass, readonly [number, number]>> = {
  infinite: [0, 7],
  normal: [1, 6],
  subnormal: [2, 5],
  zero: [3, 4],
  'signaling-nan': [8, 8],
  'quiet-nan': [9, 9],
};

/** The result of `fclass`. */
export function classMask(format: Precision['format'], value: FloatBits): number {
  return 1 << CLASS_BITS[format.classify(value)][format.isNegative(value) ? 0 : 1];
}

export function floatArithmetic(plan: Plan, precision: Precision): HartForm[] {
  const { format, suffix, fmt } = precision;
  return [
    ...operations(plan, precision),
    ...fusedOperations(plan, precision),
    ...signInjections(plan, precision),
    ...comparisons(plan, precision),
    floatInstruction(plan, `fclass.${suffix} <rd>, <fs1>`, `11100 ${fmt} 00000 fs1 001 rd ${OP_FP}`, {
      summary: 'Classify',
      run: (unit, { rd, fs1 }, hart) => hart.setX(rd, classMask(format, unit.get(fs1, format))),
    }),
  ];
}
