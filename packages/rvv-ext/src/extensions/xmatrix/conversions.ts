import type { FloatEnvironment } from '@lanewise/numerics';
import type { V128 } from '@lanewise/toolkit/wasm';
import type { HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { BFLOAT, type Element, type ElementType, type FloatType } from '../../tiles/elements.ts';
import { narrowLanes, VECTOR_BITS, widenLanes } from '../../tiles/lanes.ts';
import { floatOptions } from '../../tiles/product.ts';
import type { HartTranslator } from '../../translator.ts';
import { FloatTranslator, f } from '../f/index.ts';
import { describeKind, KINDS, matrixInstruction, OPCODE, typeOf } from './forms.ts';
import { C } from './layout.ts';

type KindName = keyof typeof KINDS;

/** Each funct6 converts from its second kind to its first if bit 25 is 0, and back if it is 1. */
const PAIRS: readonly (readonly [funct6: string, KindName, KindName])[] = [
  ['011000', 'fw', 'f'],
  ['011010', 'x', 'f'],
  ['011011', 'xw', 'f'],
  ['011100', 'xq', 'f'],
  ['011101', 'x', 'fw'],
  ['011110', 'xw', 'fw'],
  ['011111', 'xq', 'fw'],
];

/** At least one of the types is a float. */
function convert(to: ElementType, from: ElementType, value: Element, env: FloatEnvironment): Element {
  if (!to.format) return (from as FloatType).format.toIntegerBig(value, to, env);
  return from.format ? to.format.convertFrom(from.format, value, env) : to.format.fromInteger(value, env);
}

/** Undefined where the reference semantics must do it: from a wider integer, or to one of another width. */
function laneConversion(
  t: HartTranslator,
  to: ElementType,
  from: ElementType,
): ((value: V128) => V128) | undefined {
  if (to.format && from.format) {
    if (to.bits > from.bits) return (value) => widenLanes(t, from, to.bits, value);
    return (value) => narrowLanes(t, to as FloatType, value, floatOptions(t));
  }
  const float = (to.format ? to : from) as FloatType;
  if (float === BFLOAT || from.bits > to.bits || to.bits !== float.bits) return undefined;
  const lanes = new FloatTranslator(t, t.layoutOf(f)).lanes(float.bits, undefined, VECTOR_BITS / float.bits);
  if (to.format) return (value) => lanes.fromInteger(widenLanes(t, from, to.bits, value), true);
  return (value) => lanes.toInteger(value, true, 'half-even');
}

function conversion(plan: Plan, code: string, toName: KindName, fromName: KindName): HartForm {
  const kinds = [KINDS[toName], KINDS[fromName]];
  const direction = ['n', '', 'w'][1 + Math.sign(kinds[0].scale - kinds[1].scale)];
  const syntax = `mf${direction}cvtc.${toName}.${fromName}.m <acc md>, <acc ms1>`;
  return matrixInstruction(plan, syntax, `${code} 00000 ms1 110 md ${OPCODE}`, {
    summary: `Convert ${describeKind(kinds[1])} to ${describeKind(kinds[0])}`,
    kinds,
    run(unit, { md, ms1 }, hart) {
      const [to, from] = kinds.map((kind) => typeOf(kind, unit.type));
      const env = hart.stateOf(f).environment();
      const source = unit.tile(C, ms1, from);
      unit.tile(C, md, to).setEach((i, j) => convert(to, from, source.get(i, j), env));
    },
    translate(unit, { md, ms1 }, t) {
      const [to, from] = kinds.map((kind) => typeOf(kind, unit.type));
      // Even an exact conversion traps on a reserved frm.
      new FloatTranslator(t, t.layoutOf(f)).rounding();
      const compute = laneConversion(t, to, from);
      if (compute)
        unit.setEach({ register: md, bits: to.bits }, [{ register: ms1, bits: from.bits }], compute);
      else t.decline();
    },
  });
}

export function conversions(plan: Plan): HartForm[] {
  return PAIRS.flatMap(([funct6, first, second]) => [
    conversion(plan, `${funct6} 0`, first, second),
    conversion(plan, `${funct6} 1`, second, first),
  ]);
}
