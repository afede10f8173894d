import type { FloatBits } from '@lanewise/numerics';
import { INTEGER_LANES } from '@lanewise/toolkit/isa';
import { floatLanes, narrowFloats, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { HartForm } from '../../../define.ts';
import type { Plan } from '../../../plan.ts';
import type { FloatWidth } from '../../f/translation.ts';
import type { Chunk } from '../chunk.ts';
import { OP, OP_V } from '../encoding.ts';
import { truncateLanes } from '../simd.ts';
import { type Floats, type FloatsTranslator, FORMATS, floatInstruction, requireFloat } from './forms.ts';

const KINDS = { f: 'float', x: 'signed integer', xu: 'unsigned integer' };

interface Conversion {
  readonly code: string;
  readonly to: keyof typeof KINDS;
  readonly from: keyof typeof KINDS;
  /** In place of frm. */
  readonly rounding?: 'toward-zero' | 'odd';
}

const WITH_INTEGERS: readonly Conversion[] = [
  { code: '000', to: 'xu', from: 'f' },
  { code: '001', to: 'x', from: 'f' },
  { code: '010', to: 'f', from: 'xu' },
  { code: '011', to: 'f', from: 'x' },
  { code: '110', to: 'xu', from: 'f', rounding: 'toward-zero' },
  { code: '111', to: 'x', from: 'f', rounding: 'toward-zero' },
];
const BETWEEN_FLOATS: Conversion = { code: '100', to: 'f', from: 'f' };
const TO_ODD: Conversion = { code: '101', to: 'f', from: 'f', rounding: 'odd' };

/** `result` and `source` are widths, as multiples of SEW. */
// biome-ignore format: a table
const FAMILIES = [
  { name: 'vfcvt',  code: '00', suffix: 'v', result: 1, source: 1, size: '', members: WITH_INTEGERS },
  { name: 'vfwcvt', code: '01', suffix: 'v', result: 2, source: 1, size: 'wide ', members: [...WITH_INTEGERS, BETWEEN_FLOATS] },
  { name: 'vfncvt', code: '10', suffix: 'w', result: 1, source: 2, size: 'narrow ', members: [...WITH_INTEGERS, BETWEEN_FLOATS, TO_ODD] },
];

const ROUNDINGS = {
  'toward-zero': { infix: '.rtz', text: ', rounding toward zero' },
  odd: { infix: '.rod', text: ', rounding to odd' },
};

/** In bits. */
interface Widths {
  readonly result: number;
  readonly source: number;
}

function convert(
  { to, from }: Conversion,
  { result, source }: Widths,
  value: bigint,
  { env }: Floats,
): FloatBits {
  if (from !== 'f')
    return FORMATS[result].fromInteger(from === 'x' ? BigInt.asIntN(source, value) : value, env);
  const format = FORMATS[source];
  if (to === 'f') return FORMATS[result].convertFrom(format, format.fromBits(value), env);
  return format.toIntegerBig(format.fromBits(value), { bits: result, signed: to === 'x' }, env);
}

/** Converts at the wider of the two widths, and then narrows if it must. */
function convertLanes(
  conversion: Conversion,
  widths: Widths,
  vs2: number,
  chunk: Chunk,
  floats: FloatsTranslator,
): V128 {
  const { to, from, rounding = 'half-even' } = conversion;
  const { t } = floats.unit;
  const { width, count } = chunk;
  const narrows = widths.result < width;
  const options = floats.options(count);
  if (rounding === 'odd') {
    t.decline();
    return v128.const(0n);
  }
  if (to !== 'f') {
    const lanes = floats.lanes(width, count);
    const integers = t.let(lanes.toInteger(floats.read(chunk, vs2, widths.source), to === 'x', rounding));
    if (!narrows) return integers;
    const ops = INTEGER_LANES[width];
    const wrapped = ops[to === 'x' ? 'shrS' : 'shrU'](ops.shl(integers, widths.result), widths.result);
    t.bailIf(chunk.activeAmong(v128.not(ops.eq(wrapped, integers))));
    return truncateLanes(integers, width);
  }
  const fromIntegers = (): V128 => {
    const integers = chunk.whereActive(width, chunk.read(vs2, widths.source, from === 'x'), v128.const(0n));
    // Before narrowing, this step must be exact, or the result would be rounded twice.
    const inexactSet = options.inexactSet && !narrows;
    return floatLanes(t, width as FloatWidth, { ...options, inexactSet }).fromInteger(integers, from === 'x');
  };
  const wide = from === 'f' ? floats.read(chunk, vs2, widths.source) : fromIntegers();
  return narrows ? narrowFloats(t, widths.result === 16 ? 'f16' : 'f32', wide, options) : wide;
}

function conversionForm(plan: Plan, family: (typeof FAMILIES)[number], conversion: Conversion): HartForm {
  const { to, from, rounding } = conversion;
  const { infix, text } = rounding ? ROUNDINGS[rounding] : { infix: '', text: '' };
  const widthsAt = (sew: number): Widths => ({ result: family.result * sew, source: family.source * sew });
  const syntax = `${family.name}${infix}.${to}.${from}.${family.suffix} <vd>, <vs2>`;
  return floatInstruction(
    plan,
    syntax,
    `010010 vm vs2 ${family.code}${conversion.code} ${OP.FVV} vd ${OP_V}`,
    {
      summary: `Convert each ${KINDS[from]} to a ${family.size}${KINDS[to]}${text}`.replace(
        'a uns',
        'an uns',
      ),
      converts: true,
      check(rules, { vd, vs2, vm }) {
        const { result, source } = widthsAt(rules.sew);
        rules.safeOverlap(rules.destination(vd, vm, result), rules.group(vs2, source));
        for (const bits of [...(to === 'f' ? [result] : []), ...(from === 'f' ? [source] : [])]) {
          requireFloat(
            plan,
            rules,
            bits,
            conversion === BETWEEN_FLOATS && bits === 16 ? 'zvfhmin' : undefined,
          );
        }
      },
      run(floats, { vd, vs2, vm }) {
        const { unit, env } = floats;
        const widths = widthsAt(floats.sew);
        env.rounding = rounding ?? env.rounding;
        unit.setEach(vd, widths.result, vm, (i) =>
          convert(conversion, widths, unit.get(vs2, i, widths.source), floats),
        );
      },
      translate(floats, { vd, vs2, vm }) {
        const widths = widthsAt(floats.sew);
        const loop = { vm, width: Math.max(widths.result, widths.source), mayBail: true };
        floats.unit.setEachChunk(vd, widths.result, loop, (chunk) =>
          convertLanes(conversion, widths, vs2, chunk, floats),
        );
      },
    },
  );
}

export function floatConversions(plan: Plan): HartForm[] {
  return FAMILIES.flatMap((family) => family.members.map((member) => conversionForm(plan, family, member)));
}
