import {
  bf16,
  createFloatEnvironment,
  type FloatBits,
  type FloatFormat,
  f16,
  f16Alternative,
  f32,
  f64,
} from '@lanewise/numerics';
import { type NarrowFloat, narrowFloats, shuffleLanes, type V128, widenFloats } from '@lanewise/toolkit/wasm';
import type { Feature } from '../../config.ts';
import type { FloatStatus } from '../../float-status.ts';
import { FPCR } from '../../state.ts';
import type { ArmTranslator } from '../../translator.ts';
import { type ArmForm, illegalWhenStreaming, instruction } from '../define.ts';
import { oneSource } from './encodings.ts';
import { floatOptions } from './fast-path.ts';
import { lanesOf, setLanes, writeLanes } from './lanes.ts';
import {
  DOUBLE,
  HALF,
  PRECISIONS,
  type Precision,
  SINGLE,
  scalarOf,
  vectorsOf,
  wholeVectorOf,
} from './precisions.ts';

interface Conversion {
  readonly summary: string;
  readonly from: Precision;
  /** For BFloat16 this is `HALF`, whose registers it shares. */
  readonly to: Precision;
  readonly feature?: Feature;
  run(a: FloatBits, fp: FloatStatus): FloatBits;
  /** From the low `count` lanes to the low `count` lanes. */
  translate?(t: ArmTranslator, a: V128, count: number): V128;
}

function formatUnder({ format }: Precision, fp: FloatStatus): FloatFormat {
  return format === f16 && fp.fpcr & FPCR.ahp ? f16Alternative : format;
}

const hostName = ({ bits }: Precision): NarrowFloat => (bits === 16 ? 'f16' : 'f32');

/** FPConvert, with halves in the alternative format if FPCR.AHP is set. */
function conversion(from: Precision, to: Precision): Conversion {
  const translate = (t: ArmTranslator, a: V128, count: number): V128 => {
    const options = floatOptions(t, count);
    if (to.bits < from.bits) return narrowFloats(t, hostName(to), a, options);
    const widened = widenFloats(t, hostName(from), a, options);
    return to.bits === 2 * from.bits ? widened : widenFloats(t, 'f32', widened, options);
  };
  return {
    summary: 'Floating-point convert precision',
    from,
    to,
    run: (a, fp) => formatUnder(to, fp).convertFrom(formatUnder(from, fp), a, fp),
    // By way of a single, it would be rounded twice.
    translate: from === DOUBLE && to === HALF ? undefined : translate,
  };
}

const TO_BFLOAT: Conversion = {
  summary: 'Floating-point convert from single precision to BFloat16',
  from: SINGLE,
  to: HALF,
  feature: 'bf16',
  run: (a, fp) => bf16.convertFrom(f32, Number(a), fp),
  translate: (t, a, count) => narrowFloats(t, 'bf16', a, floatOptions(t, count)),
};

const TO_ODD_SINGLE: Conversion = {
  summary: 'Floating-point convert to single precision, rounding to odd',
  from: DOUBLE,
  to: SINGLE,
  run(a, fp) {
    const env = createFloatEnvironment(fp);
    env.rounding = 'odd';
    const result = f32.convertFrom(f64, BigInt(a), env);
    fp.flags = env.flags;
    return result;
  },
};

function scalar(
  name: string,
  bits: string,
  { summary, from, to, feature, run, translate }: Conversion,
  isAdvancedSimd = false,
): ArmForm {
  const shape = scalarOf(to);
  return instruction(`${name} ${shape.register('d')}, ${scalarOf(from).register('n')}`, bits, {
    feature,
    illegalIn: isAdvancedSimd ? illegalWhenStreaming : undefined,
    summary,
    run: (cpu, { d, n }) => writeLanes(cpu, d, shape, () => run(lanesOf(cpu, n, from)[0], cpu.fp)),
    translate: translate && ((t, { d, n }) => setLanes(t, d, shape, translate(t, t.v(n), 1))),
  });
}

function scalarConversions(): ArmForm[] {
  return [
    ...PRECISIONS.flatMap((from) =>
      PRECISIONS.filter((to) => to !== from).map((to) =>
        scalar('fcvt', oneSource(from.ftype, `0001${to.ftype}`), conversion(from, to)),
      ),
    ),
    scalar('bfcvt', oneSource('01', '000110'), TO_BFLOAT),
    scalar('fcvtxn', '01 1 11110 01 10000 10110 10 nnnnn ddddd', TO_ODD_SINGLE, true),
  ];
}

/** The `2` form reads the top half of its source. */
function lengthening(size: string, { summary, from, to, run, translate }: Conversion): ArmForm[] {
  const wide = wholeVectorOf(to);
  return vectorsOf(from).map(({ Q, register }) =>
    instruction(
      `fcvtl${Q ? 2 : ''} ${wide.register('d')}, ${register('n')}`,
      `0 ${Q} 0 01110 ${size} 10000 10111 10 nnnnn ddddd`,
      {
        illegalIn: illegalWhenStreaming,
        summary: `${summary}, long`,
        run: (cpu, { d, n }) =>
          writeLanes(cpu, d, wide, (lane) => run(lanesOf(cpu, n, from)[Q * wide.count + lane], cpu.fp)),
        translate:
          translate &&
          ((t, { d, n }) =>
            t.setV(d, translate(t, Q ? shuffleLanes(8, t.v(n), t.v(n), [1, 1]) : t.v(n), wide.count))),
      },
    ),
  );
}

/** The `2` form writes the top half of its destination, and keeps the bottom. */
function narrowing(
  name: string,
  U: number,
  size: string,
  { summary, from, to, feature, run, translate }: Conversion,
): ArmForm[] {
  const wide = wholeVectorOf(from);
  return vectorsOf(to).map((narrow) => {
    const { Q } = narrow;
    const kept = Q * wide.count;
    return instruction(
      `${name}${Q ? 2 : ''} ${narrow.register('d')}, ${wide.register('n')}`,
      `0 ${Q} ${U} 01110 ${size} 10000 10110 10 nnnnn ddddd`,
      {
        feature,
        illegalIn: illegalWhenStreaming,
        summary: `${summary}, narrow`,
        run: (cpu, { d, n }) =>
          writeLanes(cpu, d, narrow, (lane) =>
            lane < kept ? lanesOf(cpu, d, to)[lane] : run(lanesOf(cpu, n, from)[lane - kept], cpu.fp),
          ),
        translate:
          translate &&
          ((t, { d, n }) => {
            const results = translate(t, t.v(n), wide.count);
            t.setV(d, Q ? shuffleLanes(8, t.v(d), results, [0, 2]) : results);
          }),
      },
    );
  });
}

export function precisionConversionInstructions(): ArmForm[] {
  return [
    ...scalarConversions(),
    ...lengthening('00', conversion(HALF, SINGLE)),
    ...lengthening('01', conversion(SINGLE, DOUBLE)),
    ...narrowing('fcvtn', 0, '00', conversion(SINGLE, HALF)),
    ...narrowing('fcvtn', 0, '01', conversion(DOUBLE, SINGLE)),
    ...narrowing('fcvtxn', 1, '01', TO_ODD_SINGLE),
    ...narrowing('bfcvtn', 0, '10', TO_BFLOAT),
  ];
}
