import type { FloatBits, FloatEnvironment, FloatFormat } from '@lanewise/numerics';
import { type Fields, splatLanes } from '@lanewise/toolkit/isa';
import { type FloatLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { HartForm } from '../../../define.ts';
import type { Plan } from '../../../plan.ts';
import { type BinaryForm, type BinaryRow, binaryForms } from '../binary.ts';
import { UNMASKED } from '../unit.ts';
import { type Floats, type FloatsTranslator, FORMATS, floatInstruction, requireFloat } from './forms.ts';

/** What an operation may know about an element, besides its two operands. */
interface Lane {
  readonly format: FloatFormat;
  readonly env: FloatEnvironment;
  /** The old value of vd, if the operation accumulates. */
  d: FloatBits;
  /** The element's bit of v0, if that is an operand. */
  v0: boolean;
}

/** `a` is from vs2, and `b` from vs1 or fs1. Both have been converted to the widest format. */
interface Meaning {
  compute(a: FloatBits, b: FloatBits, lane: Lane): FloatBits | boolean;
  /** `third` is vd if the operation accumulates, and otherwise v0 if that is an operand. */
  simd(a: V128, b: V128, lanes: FloatLanes, third: V128): V128;
  /** It only moves bits, so its translation never bails out. */
  readonly isBitwise?: boolean;
}

type FloatOperation = BinaryRow & Meaning;

const plain = (method: 'add' | 'subtract' | 'multiply' | 'divide'): Meaning => ({
  compute: (a, b, { format, env }) => format[method](a, b, env),
  simd: (a, b, lanes) => lanes[method](a, b),
});

const reversed = ({ compute, simd }: Meaning): Meaning => ({
  compute: (a, b, lane) => compute(b, a, lane),
  simd: (a, b, lanes, third) => simd(b, a, lanes, third),
});

const extreme = (which: 'minimum' | 'maximum'): Meaning => ({
  compute: (a, b, { format, env }) => format[`${which}Number`](a, b, env),
  simd: (a, b, lanes) => lanes[which](a, b),
});

function signInjection(
  sign: (a: boolean, b: boolean) => boolean,
  signs: (a: V128, b: V128) => V128,
): Meaning {
  return {
    isBitwise: true,
    compute: (a, b, { format }) => format.withSign(a, sign(format.isNegative(a), format.isNegative(b))),
    simd: (a, b, lanes) => v128.bitselect(signs(a, b), a, lanes.constant(-0)),
  };
}

// biome-ignore format: a table
const BASIC: readonly FloatOperation[] = [
  { name: 'vfadd',   funct6: '000000', forms: 'vv vf', summary: 'Add', ...plain('add') },
  { name: 'vfsub',   funct6: '000010', forms: 'vv vf', summary: 'Subtract', ...plain('subtract') },
  { name: 'vfmin',   funct6: '000100', forms: 'vv vf', summary: 'Minimum', ...extreme('minimum') },
  { name: 'vfmax',   funct6: '000110', forms: 'vv vf', summary: 'Maximum', ...extreme('maximum') },
  { name: 'vfsgnj',  funct6: '001000', forms: 'vv vf', summary: 'Copy vs2, with the sign of the other source', ...signInjection((_, b) => b, (_, b) => b) },
  { name: 'vfsgnjn', funct6: '001001', forms: 'vv vf', summary: 'Copy vs2, with the opposite sign of the other source', ...signInjection((_, b) => !b, (_, b) => v128.not(b)) },
  { name: 'vfsgnjx', funct6: '001010', forms: 'vv vf', summary: 'Copy vs2, with its sign flipped by the other source', ...signInjection((a, b) => a !== b, v128.xor) },
  { name: 'vfdiv',   funct6: '100000', forms: 'vv vf', summary: 'Divide', ...plain('divide') },
  { name: 'vfrdiv',  funct6: '100001', forms: 'vf',    summary: 'Divide a scalar by each element', ...reversed(plain('divide')) },
  { name: 'vfmul',   funct6: '100100', forms: 'vv vf', summary: 'Multiply', ...plain('multiply') },
  { name: 'vfrsub',  funct6: '100111', forms: 'vf',    summary: 'Subtract from a scalar', ...reversed(plain('subtract')) },
  { name: 'vfwadd',  funct6: '110000', forms: 'vv vf', summary: 'Add and widen', result: 'wide', ...plain('add') },
  { name: 'vfwsub',  funct6: '110010', forms: 'vv vf', summary: 'Subtract and widen', result: 'wide', ...plain('subtract') },
  { name: 'vfwadd',  funct6: '110100', forms: 'wv wf', summary: 'Add to a wide vector', result: 'wide', ...plain('add') },
  { name: 'vfwsub',  funct6: '110110', forms: 'wv wf', summary: 'Subtract from a wide vector', result: 'wide', ...plain('subtract') },
  { name: 'vfwmul',  funct6: '111000', forms: 'vv vf', summary: 'Multiply and widen', result: 'wide', ...plain('multiply') },
  { name: 'vfmv.v',  funct6: '010111', forms: 'f',     summary: 'Copy a scalar to every element', isBitwise: true, compute: (_, b) => b, simd: (_, b) => b },
  { name: 'vfmerge', funct6: '010111', forms: 'vfm',   summary: 'Take the scalar where v0 is set, and vs2 elsewhere', isBitwise: true,
    compute: (a, b, { v0 }) => (v0 ? b : a), simd: (a, b, _, v0) => v128.bitselect(b, a, v0) },
];

const EQUAL: Meaning = {
  compute: (a, b, { format, env }) => format.compare(a, b, env) === 'equal',
  simd: (a, b, lanes) => lanes.compare('eq', a, b),
};
const NOT_EQUAL: Meaning = {
  compute: (a, b, { format, env }) => format.compare(a, b, env) !== 'equal',
  simd: (a, b, lanes) => v128.not(lanes.compare('eq', a, b)),
};
const LESS: Meaning = {
  compute: (a, b, { format, env }) => format.compareSignaling(a, b, env) === 'less',
  simd: (a, b, lanes) => lanes.compare('lt', a, b),
};
const LESS_OR_EQUAL: Meaning = {
  compute: (a, b, { format, env }) => ['less', 'equal'].includes(format.compareSignaling(a, b, env)),
  simd: (a, b, lanes) => lanes.compare('le', a, b),
};

// biome-ignore format: a table
const COMPARISONS: readonly FloatOperation[] = [
  { name: 'vmfeq', funct6: '011000', forms: 'vv vf', result: 'mask', summary: 'Set if equal', ...EQUAL },
  { name: 'vmfle', funct6: '011001', forms: 'vv vf', result: 'mask', summary: 'Set if less or equal', ...LESS_OR_EQUAL },
  { name: 'vmflt', funct6: '011011', forms: 'vv vf', result: 'mask', summary: 'Set if less', ...LESS },
  { name: 'vmfne', funct6: '011100', forms: 'vv vf', result: 'mask', summary: 'Set if not equal', ...NOT_EQUAL },
  { name: 'vmfgt', funct6: '011101', forms: 'vf',    result: 'mask', summary: 'Set if greater', ...reversed(LESS) },
  { name: 'vmfge', funct6: '011111', forms: 'vf',    result: 'mask', summary: 'Set if greater or equal', ...reversed(LESS_OR_EQUAL) },
];

type Sign = '+' | '-';

/** ±(b · factor) ± the other of vd and vs2, rounded once. */
function fused(product: Sign, factor: 'vd' | 'vs2', addend: Sign): Omit<FloatOperation, 'name' | 'funct6'> {
  const signed = <Value>(sign: Sign, value: Value, format: { negate(a: Value): Value }): Value =>
    sign === '-' ? format.negate(value) : value;
  return {
    forms: 'vv vf',
    accumulates: true,
    summary: `Fused ${product}(first source · ${factor}) ${addend} ${factor === 'vd' ? 'vs2' : 'vd'}`,
    compute(a, b, { format, env, d }) {
      const [times, plus] = factor === 'vd' ? [d, a] : [a, d];
      return format.multiplyAdd(signed(product, b, format), times, signed(addend, plus, format), env);
    },
    simd(a, b, lanes, d) {
      const [times, plus] = factor === 'vd' ? [d, a] : [a, d];
      return lanes.multiplyAdd(signed(product, b, lanes), times, signed(addend, plus, lanes));
    },
  };
}

// biome-ignore format: a table
const FUSED: readonly FloatOperation[] = [
  { name: 'vfmadd',   funct6: '101000', ...fused('+', 'vd', '+') },
  { name: 'vfnmadd',  funct6: '101001', ...fused('-', 'vd', '-') },
  { name: 'vfmsub',   funct6: '101010', ...fused('+', 'vd', '-') },
  { name: 'vfnmsub',  funct6: '101011', ...fused('-', 'vd', '+') },
  { name: 'vfmacc',   funct6: '101100', ...fused('+', 'vs2', '+') },
  { name: 'vfnmacc',  funct6: '101101', ...fused('-', 'vs2', '-') },
  { name: 'vfmsac',   funct6: '101110', ...fused('+', 'vs2', '-') },
  { name: 'vfnmsac',  funct6: '101111', ...fused('-', 'vs2', '+') },
  { name: 'vfwmacc',  funct6: '111100', ...fused('+', 'vs2', '+'), result: 'wide' },
  { name: 'vfwnmacc', funct6: '111101', ...fused('-', 'vs2', '-'), result: 'wide' },
  { name: 'vfwmsac',  funct6: '111110', ...fused('+', 'vs2', '-'), result: 'wide' },
  { name: 'vfwnmsac', funct6: '111111', ...fused('-', 'vs2', '+'), result: 'wide' },
];

function run(operation: FloatOperation, form: BinaryForm, floats: Floats, fields: Fields): void {
  const { vd, vs1, vs2 = 0, fs1, vm = UNMASKED } = fields;
  const { unit, sew, env } = floats;
  const widths = form.widths(sew);
  const { widest } = widths;
  const lane: Lane = { format: FORMATS[widest], env, d: 0, v0: false };
  unit.forEachActive(vm, (i) => {
    if (operation.accumulates) lane.d = floats.get(vd, i, widest);
    if (form.readsV0) lane.v0 = unit.maskBit(0, i);
    const b = form.source === 'v' ? floats.get(vs1, i, sew, widest) : floats.scalar(fs1, widest);
    const result = operation.compute(floats.get(vs2, i, widths.vs2, widest), b, lane);
    if (typeof result === 'boolean') unit.setMaskBit(vd, i, result);
    else unit.set(vd, i, widths.result, result);
  });
}

function translate(
  operation: FloatOperation,
  form: BinaryForm,
  floats: FloatsTranslator,
  fields: Fields,
): void {
  const { vd, vs1, vs2 = 0, fs1, vm = UNMASKED } = fields;
  const { unit, sew } = floats;
  const widths = form.widths(sew);
  const width = widths.widest;
  const scalar = form.source === 'f' ? unit.t.let(splatLanes(sew, floats.scalar(fs1))) : undefined;
  unit.setEachChunk(vd, widths.result, { vm, width, mayBail: !operation.isBitwise }, (chunk) => {
    const a = floats.read(chunk, vs2, widths.vs2);
    const b = floats.operand(chunk, scalar ?? chunk.packed(vs1, sew), sew);
    const v0 = form.readsV0 ? chunk.mask(0) : v128.const(0n);
    const third = operation.accumulates ? floats.read(chunk, vd, width) : v0;
    return operation.simd(a, b, floats.lanes(width, chunk.count), third);
  });
}

export function floatArithmetic(plan: Plan): HartForm[] {
  return [...BASIC, ...COMPARISONS, ...FUSED].flatMap((operation) =>
    binaryForms(operation, 'F').map((form) =>
      floatInstruction(plan, form.syntax, form.bits, {
        summary: operation.summary,
        check(rules, fields) {
          form.check(rules, fields);
          requireFloat(plan, rules, form.widths(rules.sew).widest);
        },
        run: (floats, fields) => run(operation, form, floats, fields),
        translate: (floats, fields) => translate(operation, form, floats, fields),
      }),
    ),
  );
}
