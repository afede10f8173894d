import { type Observation, observer } from '@lanewise/numerics/internal';
import { type Fields, splatLanes } from '@lanewise/toolkit/isa';
import { type I64, i64, type V128 } from '@lanewise/toolkit/wasm';
import type { Hart } from '../../../cpu.ts';
import type { HartForm } from '../../../define.ts';
import type { Plan } from '../../../plan.ts';
import type { HartTranslator } from '../../../translator.ts';
import { type BinaryForm, type BinaryRow, binaryForms, type Widths } from '../binary.ts';
import { vectorInstruction } from '../forms.ts';
import { MASK } from '../rules.ts';
import { extendScalar, truncateLanes } from '../simd.ts';
import type { VectorTranslator } from '../translation.ts';
import { UNMASKED, type VectorUnit } from '../unit.ts';
import { Lanes } from './lanes.ts';

/** What an operation may know about an element, besides its two operands. */
export interface Lane {
  readonly sew: number;
  readonly unit: VectorUnit;
  /** The old value of vd, if the operation accumulates. */
  d: bigint;
  /** The element's bit of v0, if that is an operand, and otherwise 0. */
  v0: bigint;
}

/** `a` is from vs2, and `b` from vs1, rs1 or the immediate. */
export interface IntegerOperation extends BinaryRow {
  /** Whether `a` and `b` are signed or unsigned. The default is `ss`. */
  readonly signs?: 'ss' | 'uu' | 'su' | 'us';
  /** It needs a product or a sum of twice SEW, so `simd` is given lanes of that width. */
  readonly isDoubled?: boolean;
  /** Zve64 leaves it out at SEW 64. */
  readonly needsVAt64?: boolean;
  /** The exact result, which is then wrapped to its width. */
  compute(a: bigint, b: bigint, lane: Lane): bigint | boolean;
  /** The same for lanes of the widest width, to which the operands have been extended. */
  simd?(a: V128, b: V128, lanes: Lanes): V128;
  /** The same for one element, extended to 64 bits, where `simd` cannot serve. */
  scalar?(a: I64, b: I64, t: HartTranslator): I64;
}

function signsOf({ signs = 'ss' }: IntegerOperation): [a: boolean, b: boolean] {
  return [signs[0] === 's', signs[1] === 's'];
}

/** Adds the operands to the numerics report, and checks a running sum. */
function observeElement(
  observation: Observation,
  operation: IntegerOperation,
  widths: Widths,
  { a, b, lane }: { a: bigint; b: bigint; lane: Lane },
): void {
  const { accumulates, signs } = operation;
  const bits = widths.result;
  const signed = signs !== 'uu';
  const d = signed ? BigInt.asIntN(bits, lane.d) : lane.d;
  const addsToWide = operation.result === 'wide' && widths.vs2 === bits;
  if (accumulates || addsToWide) {
    const exact = operation.compute(a, b, { ...lane, d }) as bigint;
    const unsigned = (operand: bigint): bigint => BigInt.asUintN(bits, operand);
    if (signs) observation.sum(exact, { bits, signed });
    else observation.signlessSum(exact, operation.compute(unsigned(a), unsigned(b), lane) as bigint, bits);
  }
  observation.operands(accumulates ? [d, a, b] : [a, b]);
}

function run(
  operation: IntegerOperation,
  form: BinaryForm,
  unit: VectorUnit,
  fields: Fields,
  hart: Hart,
): void {
  const { vd, vs1, vs2 = 0, rs1, simm, uimm, vm = UNMASKED } = fields;
  const { sew } = unit.type;
  const widths = form.widths(sew);
  const [extendA, extendB] = signsOf(operation).map((isSigned) =>
    isSigned ? BigInt.asIntN : BigInt.asUintN,
  );
  const scalar = form.source === 'x' ? hart.x(rs1) : BigInt(simm ?? uimm ?? 0);
  const lane: Lane = { sew, unit, d: 0n, v0: 0n };
  unit.forEachActive(vm, (i) => {
    if (operation.accumulates) lane.d = unit.get(vd, i, widths.result);
    if (form.readsV0) lane.v0 = BigInt(unit.maskBit(0, i));
    const a = extendA(widths.vs2, unit.get(vs2, i, widths.vs2));
    const b = extendB(sew, form.source === 'v' ? unit.get(vs1, i, sew) : scalar);
    const result = operation.compute(a, b, lane);
    if (observer.active) observeElement(observer.active, operation, widths, { a, b, lane });
    if (typeof result === 'boolean') unit.setMaskBit(vd, i, result);
    else unit.set(vd, i, widths.result, result);
  });
}

function translate(
  operation: IntegerOperation,
  form: BinaryForm,
  unit: VectorTranslator,
  fields: Fields,
): void {
  const { vd, vs1, vs2 = 0, rs1, simm, uimm, vm = UNMASKED } = fields;
  const { t } = unit;
  const { sew } = unit.type;
  const { simd, scalar: elementwise } = operation;
  const widths = form.widths(sew);
  const width = operation.isDoubled ? 2 * sew : widths.widest;
  const [isSignedA, isSignedB] = signsOf(operation);
  const given = form.source === 'x' ? t.x(rs1) : i64.const(simm ?? uimm ?? 0);
  // A splat drops the high bits by itself.
  const exact = simd && width === sew ? given : extendScalar(given, sew, isSignedB);
  const scalar = form.source === 'v' ? undefined : t.let(exact);

  if (simd && width <= 64) {
    const spread = scalar && t.let(splatLanes(width, scalar));
    unit.setEachChunk(vd, widths.result, { vm, width }, (chunk) => {
      const b = spread ?? chunk.read(vs1, sew, isSignedB);
      const lanes = new Lanes(unit, chunk, { vd, b, scalar, readsV0: form.readsV0 });
      const result = simd(chunk.read(vs2, widths.vs2, isSignedA), b, lanes);
      return widths.result === width || widths.result === MASK ? result : truncateLanes(t.let(result), width);
    });
  } else if (elementwise) {
    unit.setEach(vd, sew, vm, (i) =>
      elementwise(
        t.let(unit.get(vs2, i, sew, isSignedA)),
        scalar ?? t.let(unit.get(vs1, i, sew, isSignedB)),
        t,
      ),
    );
  } else {
    t.decline();
  }
}

export function integerForms(plan: Plan, category: 'I' | 'M', rows: readonly IntegerOperation[]): HartForm[] {
  return rows.flatMap((operation) =>
    binaryForms(operation, category).map((form) =>
      vectorInstruction(plan, form.syntax, form.bits, {
        summary: operation.summary,
        check(rules, fields) {
          if (operation.needsVAt64 && rules.sew === 64 && !plan.has('v')) {
            rules.refuse(`${operation.name} needs the extension 'v': Zve64 has no 128-bit products`);
          }
          form.check(rules, fields);
        },
        run: (unit, fields, hart) => run(operation, form, unit, fields, hart),
        translate: (unit, fields) => translate(operation, form, unit, fields),
      }),
    ),
  );
}
