import { choose, type I64, i64, multiplyHigh, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { HartForm } from '../../../define.ts';
import type { Plan } from '../../../plan.ts';
import { OP, OP_V } from '../encoding.ts';
import { vectorInstruction } from '../forms.ts';
import type { Lanes } from './lanes.ts';
import { type IntegerOperation, integerForms } from './operation.ts';

type Meaning = Pick<IntegerOperation, 'compute' | 'simd' | 'scalar'>;

/** A shift uses only the low bits of its count. */
export const shiftCount = (count: bigint, bits: number): bigint => count & BigInt(bits - 1);

const ADD: Meaning = { compute: (a, b) => a + b, simd: (a, b, { ops }) => ops.add(a, b) };
const SUBTRACT: Meaning = { compute: (a, b) => a - b, simd: (a, b, { ops }) => ops.sub(a, b) };
const MULTIPLY: Meaning = { compute: (a, b) => a * b, simd: (a, b, { ops }) => ops.mul(a, b) };
const MULTIPLY_ADD: Meaning = {
  compute: (a, b, { d }) => d + a * b,
  simd: (a, b, lanes) => lanes.ops.add(lanes.d(), lanes.ops.mul(a, b)),
};

const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);

// biome-ignore format: a table
const BASIC: readonly IntegerOperation[] = [
  { name: 'vadd',  funct6: '000000', forms: 'vv vx vi', summary: 'Add', ...ADD },
  { name: 'vsub',  funct6: '000010', forms: 'vv vx',    summary: 'Subtract', ...SUBTRACT },
  { name: 'vrsub', funct6: '000011', forms: 'vx vi',    summary: 'Subtract from a scalar', compute: (a, b) => b - a, simd: (a, b, { ops }) => ops.sub(b, a) },
  { name: 'vminu', funct6: '000100', forms: 'vv vx',    summary: 'Minimum, unsigned', signs: 'uu', compute: least, simd: (a, b, { ops }) => ops.minU(a, b) },
  { name: 'vmin',  funct6: '000101', forms: 'vv vx',    summary: 'Minimum', compute: least, simd: (a, b, { ops }) => ops.minS(a, b) },
  { name: 'vmaxu', funct6: '000110', forms: 'vv vx',    summary: 'Maximum, unsigned', signs: 'uu', compute: greatest, simd: (a, b, { ops }) => ops.maxU(a, b) },
  { name: 'vmax',  funct6: '000111', forms: 'vv vx',    summary: 'Maximum', compute: greatest, simd: (a, b, { ops }) => ops.maxS(a, b) },
  { name: 'vand',  funct6: '001001', forms: 'vv vx vi', summary: 'AND', compute: (a, b) => a & b, simd: v128.and },
  { name: 'vor',   funct6: '001010', forms: 'vv vx vi', summary: 'OR', compute: (a, b) => a | b, simd: v128.or },
  { name: 'vxor',  funct6: '001011', forms: 'vv vx vi', summary: 'Exclusive OR', compute: (a, b) => a ^ b, simd: v128.xor },
  { name: 'vmv.v', funct6: '010111', forms: 'v x i',    summary: 'Copy a vector, or a scalar to every element', compute: (_, b) => b, simd: (_, b) => b },
  { name: 'vmerge', funct6: '010111', forms: 'vvm vxm vim', summary: 'Take the second source where v0 is set, and vs2 elsewhere',
    compute: (a, b, { v0 }) => (v0 ? b : a), simd: (a, b, lanes) => v128.bitselect(b, a, lanes.v0()) },
];

function carriesOut(a: V128, b: V128, lanes: Lanes): V128 {
  const { ops } = lanes;
  const sum = lanes.let(ops.add(a, b));
  return v128.or(ops.ltU(sum, a), v128.and(lanes.v0(), ops.eq(sum, lanes.constant(-1))));
}

// In SIMD, a set bit of v0 is -1.
// biome-ignore format: a table
const CARRIES: readonly IntegerOperation[] = [
  { name: 'vadc', funct6: '010000', forms: 'vvm vxm vim', summary: 'Add with the carry in v0',
    compute: (a, b, { v0 }) => a + b + v0, simd: (a, b, lanes) => lanes.ops.sub(lanes.ops.add(a, b), lanes.v0()) },
  { name: 'vmadc', funct6: '010001', forms: 'vvm vxm vim vv vx vi', summary: 'The carry out of an addition', result: 'mask', signs: 'uu',
    compute: (a, b, { v0, sew }) => (a + b + v0) >> BigInt(sew) !== 0n, simd: carriesOut },
  { name: 'vsbc', funct6: '010010', forms: 'vvm vxm', summary: 'Subtract with the borrow in v0',
    compute: (a, b, { v0 }) => a - b - v0, simd: (a, b, lanes) => lanes.ops.add(lanes.ops.sub(a, b), lanes.v0()) },
  { name: 'vmsbc', funct6: '010011', forms: 'vvm vxm vv vx', summary: 'The borrow out of a subtraction', result: 'mask', signs: 'uu',
    compute: (a, b, { v0 }) => a - b - v0 < 0n, simd: (a, b, lanes) => v128.or(lanes.ops.ltU(a, b), v128.and(lanes.v0(), lanes.ops.eq(a, b))) },
];

// biome-ignore format: a table
const COMPARISONS: readonly IntegerOperation[] = [
  { name: 'vmseq',  funct6: '011000', forms: 'vv vx vi', result: 'mask', summary: 'Set if equal', compute: (a, b) => a === b, simd: (a, b, { ops }) => ops.eq(a, b) },
  { name: 'vmsne',  funct6: '011001', forms: 'vv vx vi', result: 'mask', summary: 'Set if not equal', compute: (a, b) => a !== b, simd: (a, b, { ops }) => v128.not(ops.eq(a, b)) },
  { name: 'vmsltu', funct6: '011010', forms: 'vv vx',    result: 'mask', summary: 'Set if less, unsigned', signs: 'uu', compute: (a, b) => a < b, simd: (a, b, { ops }) => ops.ltU(a, b) },
  { name: 'vmslt',  funct6: '011011', forms: 'vv vx',    result: 'mask', summary: 'Set if less', compute: (a, b) => a < b, simd: (a, b, { ops }) => ops.ltS(a, b) },
  { name: 'vmsleu', funct6: '011100', forms: 'vv vx vi', result: 'mask', summary: 'Set if less or equal, unsigned', signs: 'uu', compute: (a, b) => a <= b, simd: (a, b, { ops }) => v128.not(ops.ltU(b, a)) },
  { name: 'vmsle',  funct6: '011101', forms: 'vv vx vi', result: 'mask', summary: 'Set if less or equal', compute: (a, b) => a <= b, simd: (a, b, { ops }) => v128.not(ops.ltS(b, a)) },
  { name: 'vmsgtu', funct6: '011110', forms: 'vx vi',    result: 'mask', summary: 'Set if greater, unsigned', signs: 'uu', compute: (a, b) => a > b, simd: (a, b, { ops }) => ops.ltU(b, a) },
  { name: 'vmsgt',  funct6: '011111', forms: 'vx vi',    result: 'mask', summary: 'Set if greater', compute: (a, b) => a > b, simd: (a, b, { ops }) => ops.ltS(b, a) },
];

// biome-ignore format: a table
const SHIFTS: readonly IntegerOperation[] = [
  { name: 'vsll', funct6: '100101', forms: 'vv vx vi', hasUnsignedImmediate: true, summary: 'Shift left',
    compute: (a, b, { sew }) => a << shiftCount(b, sew), simd: (a, _, lanes) => lanes.shift('shl', a) },
  { name: 'vsrl', funct6: '101000', forms: 'vv vx vi', hasUnsignedImmediate: true, summary: 'Shift right, logical', signs: 'uu',
    compute: (a, b, { sew }) => a >> shiftCount(b, sew), simd: (a, _, lanes) => lanes.shift('shrU', a) },
  { name: 'vsra', funct6: '101001', forms: 'vv vx vi', hasUnsignedImmediate: true, summary: 'Shift right, arithmetic',
    compute: (a, b, { sew }) => a >> shiftCount(b, sew), simd: (a, _, lanes) => lanes.shift('shrS', a) },
  { name: 'vnsrl', funct6: '101100', forms: 'wv wx wi', hasUnsignedImmediate: true, summary: 'Shift right and narrow, logical', signs: 'uu',
    compute: (a, b, { sew }) => a >> shiftCount(b, 2 * sew), simd: (a, _, lanes) => lanes.shift('shrU', a) },
  { name: 'vnsra', funct6: '101101', forms: 'wv wx wi', hasUnsignedImmediate: true, summary: 'Shift right and narrow, arithmetic',
    compute: (a, b, { sew }) => a >> shiftCount(b, 2 * sew), simd: (a, _, lanes) => lanes.shift('shrS', a) },
];

const quotient = (a: bigint, b: bigint): bigint => (b === 0n ? -1n : a / b);
const remainder = (a: bigint, b: bigint): bigint => (b === 0n ? a : a % b);

/** WebAssembly traps on the one quotient that overflows, which is by -1. */
const signedQuotient = (a: I64, b: I64): I64 =>
  choose(i64.eqz(b), i64.const(-1), choose(i64.eq(b, -1), i64.sub(0, a), i64.divS(a, b)));

function highProduct(
  signs: 'ss' | 'uu' | 'su',
): Omit<IntegerOperation, 'name' | 'funct6' | 'forms' | 'summary'> {
  return {
    signs,
    isDoubled: true,
    needsVAt64: true,
    compute: (a, b, { sew }) => (a * b) >> BigInt(sew),
    simd: (a, b, { ops, sew }) => ops.shrU(ops.mul(a, b), sew),
    scalar: (a, b, t) => multiplyHigh(t, a, signs[0] === 's', b, signs[1] === 's'),
  };
}

// biome-ignore format: a table
const PRODUCTS: readonly IntegerOperation[] = [
  { name: 'vdivu',   funct6: '100000', forms: 'vv vx', summary: 'Divide, unsigned; dividing by zero gives all ones', signs: 'uu',
    compute: quotient, scalar: (a, b) => choose(i64.eqz(b), i64.const(-1), i64.divU(a, b)) },
  { name: 'vdiv',    funct6: '100001', forms: 'vv vx', summary: 'Divide; dividing by zero gives -1', compute: quotient, scalar: signedQuotient },
  { name: 'vremu',   funct6: '100010', forms: 'vv vx', summary: 'Remainder, unsigned; dividing by zero gives the dividend', signs: 'uu',
    compute: remainder, scalar: (a, b) => choose(i64.eqz(b), a, i64.remU(a, b)) },
  { name: 'vrem',    funct6: '100011', forms: 'vv vx', summary: 'Remainder; dividing by zero gives the dividend',
    compute: remainder, scalar: (a, b) => choose(i64.eqz(b), a, i64.remS(a, b)) },
  { name: 'vmulhu',  funct6: '100100', forms: 'vv vx', summary: 'Multiply high, unsigned', ...highProduct('uu') },
  { name: 'vmul',    funct6: '100101', forms: 'vv vx', summary: 'Multiply', ...MULTIPLY },
  { name: 'vmulhsu', funct6: '100110', forms: 'vv vx', summary: 'Multiply high, signed vs2 by unsigned', ...highProduct('su') },
  { name: 'vmulh',   funct6: '100111', forms: 'vv vx', summary: 'Multiply high', ...highProduct('ss') },
  { name: 'vmadd',   funct6: '101001', forms: 'vv vx', summary: 'Multiply vd, and add vs2', accumulates: true,
    compute: (a, b, { d }) => a + b * d, simd: (a, b, lanes) => lanes.ops.add(a, lanes.ops.mul(b, lanes.d())) },
  { name: 'vnmsub',  funct6: '101011', forms: 'vv vx', summary: 'Multiply vd, and subtract that from vs2', accumulates: true,
    compute: (a, b, { d }) => a - b * d, simd: (a, b, lanes) => lanes.ops.sub(a, lanes.ops.mul(b, lanes.d())) },
  { name: 'vmacc',   funct6: '101101', forms: 'vv vx', summary: 'Multiply, and add to vd', accumulates: true, ...MULTIPLY_ADD },
  { name: 'vnmsac',  funct6: '101111', forms: 'vv vx', summary: 'Multiply, and subtract from vd', accumulates: true,
    compute: (a, b, { d }) => d - a * b, simd: (a, b, lanes) => lanes.ops.sub(lanes.d(), lanes.ops.mul(a, b)) },
];

// biome-ignore format: a table
const WIDENING: readonly IntegerOperation[] = [
  { name: 'vwaddu',   funct6: '110000', forms: 'vv vx', result: 'wide', signs: 'uu', summary: 'Add and widen, unsigned', ...ADD },
  { name: 'vwadd',    funct6: '110001', forms: 'vv vx', result: 'wide', signs: 'ss', summary: 'Add and widen', ...ADD },
  { name: 'vwsubu',   funct6: '110010', forms: 'vv vx', result: 'wide', signs: 'uu', summary: 'Subtract and widen, unsigned', ...SUBTRACT },
  { name: 'vwsub',    funct6: '110011', forms: 'vv vx', result: 'wide', signs: 'ss', summary: 'Subtract and widen', ...SUBTRACT },
  { name: 'vwaddu',   funct6: '110100', forms: 'wv wx', result: 'wide', signs: 'uu', summary: 'Add to a wide vector, unsigned', ...ADD },
  { name: 'vwadd',    funct6: '110101', forms: 'wv wx', result: 'wide', signs: 'ss', summary: 'Add to a wide vector', ...ADD },
  { name: 'vwsubu',   funct6: '110110', forms: 'wv wx', result: 'wide', signs: 'uu', summary: 'Subtract from a wide vector, unsigned', ...SUBTRACT },
  { name: 'vwsub',    funct6: '110111', forms: 'wv wx', result: 'wide', signs: 'ss', summary: 'Subtract from a wide vector', ...SUBTRACT },
  { name: 'vwmulu',   funct6: '111000', forms: 'vv vx', result: 'wide', signs: 'uu', summary: 'Multiply and widen, unsigned', ...MULTIPLY },
  { name: 'vwmulsu',  funct6: '111010', forms: 'vv vx', result: 'wide', signs: 'su', summary: 'Multiply and widen, signed vs2 by unsigned', ...MULTIPLY },
  { name: 'vwmul',    funct6: '111011', forms: 'vv vx', result: 'wide', signs: 'ss', summary: 'Multiply and widen', ...MULTIPLY },
  { name: 'vwmaccu',  funct6: '111100', forms: 'vv vx', result: 'wide', signs: 'uu', summary: 'Multiply, and add to a wide vd, unsigned', accumulates: true, ...MULTIPLY_ADD },
  { name: 'vwmacc',   funct6: '111101', forms: 'vv vx', result: 'wide', signs: 'ss', summary: 'Multiply, and add to a wide vd', accumulates: true, ...MULTIPLY_ADD },
  { name: 'vwmaccus', funct6: '111110', forms: 'vx',    result: 'wide', signs: 'su', summary: 'Multiply unsigned by signed vs2, and add to a wide vd', accumulates: true, ...MULTIPLY_ADD },
  { name: 'vwmaccsu', funct6: '111111', forms: 'vv vx', result: 'wide', signs: 'us', summary: 'Multiply signed by unsigned vs2, and add to a wide vd', accumulates: true, ...MULTIPLY_ADD },
];

const EXTENSION_FACTORS = [
  { factor: 8, code: '0001' },
  { factor: 4, code: '0010' },
  { factor: 2, code: '0011' },
];

function extensions(plan: Plan, isSigned: boolean): HartForm[] {
  return EXTENSION_FACTORS.map(({ factor, code }) =>
    vectorInstruction(
      plan,
      `v${isSigned ? 's' : 'z'}ext.vf${factor} <vd>, <vs2>`,
      `010010 vm vs2 ${code}${Number(isSigned)} ${OP.MVV} vd ${OP_V}`,
      {
        summary: `${isSigned ? 'Sign' : 'Zero'}-extend elements of SEW/${factor} bits`,
        check: (rules, { vd, vs2, vm }) =>
          rules.safeOverlap(rules.destination(vd, vm), rules.group(vs2, rules.sew / factor)),
        run(unit, { vd, vs2, vm }) {
          const { sew } = unit.type;
          unit.setEach(vd, sew, vm, (i) => unit[isSigned ? 'getSigned' : 'get'](vs2, i, sew / factor));
        },
        translate(unit, { vd, vs2, vm }) {
          const { sew } = unit.type;
          unit.setEachChunk(vd, sew, { vm, width: sew }, (chunk) => chunk.read(vs2, sew / factor, isSigned));
        },
      },
    ),
  );
}

export function integerArithmetic(plan: Plan): HartForm[] {
  return [
    ...integerForms(plan, 'I', [...BASIC, ...CARRIES, ...COMPARISONS, ...SHIFTS]),
    ...integerForms(plan, 'M', [...PRODUCTS, ...WIDENING]),
    ...extensions(plan, false),
    ...extensions(plan, true),
  ];
}
