// Applies a lane rule to V registers, in both engines.

import type { FloatBits } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { type Fields, tabulate } from '@lanewise/toolkit/isa';
import { f32x4, f64x2, floatLanes, shuffleLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { Feature } from '../../config.ts';
import type { ArmCpu } from '../../cpu.ts';
import { vectorName } from '../../observed.ts';
import type { ArmTranslator } from '../../translator.ts';
import { type Details, illegalWhenStreaming } from '../define.ts';
import { keepLanes } from '../shapes.ts';
import { fastLanes } from './fast-path.ts';
import { type FloatLaneArray, type FloatShape, PRECISIONS, type Precision } from './precisions.ts';
import type { LaneRule } from './rules.ts';

/** Results are gathered here first, since the destination may also be a source. */
const staged = new Uint8Array(16);
const stagedLanes = new Map(
  PRECISIONS.map(({ bits, laneType }) => [bits, new laneType.array(staged.buffer, 0, 128 / bits)]),
);

export function lanesOf(cpu: ArmCpu, n: number, { laneType }: Precision): FloatLaneArray {
  return cpu.v.lanes(n, laneType);
}

type Extent = Pick<FloatShape, 'precision' | 'count'>;

/** Writes the low lanes of a register, and zeroes the rest. */
export function writeLanes(
  cpu: ArmCpu,
  d: number,
  { precision, count }: Extent,
  laneAt: (lane: number) => FloatBits,
): void {
  const lanes = stagedLanes.get(precision.bits) as FloatLaneArray;
  staged.fill(0);
  for (let lane = 0; lane < count; lane++) {
    lanes[lane] = laneAt(lane);
    observer.active?.wrote(vectorName(cpu, d), count === 1 ? undefined : lane, precision.bits);
  }
  cpu.setV(d, staged);
}

/** `writeLanes` for translated code. */
export function setLanes(t: ArmTranslator, d: number, shape: FloatShape, value: V128): void {
  const zero = v128.const(0n);
  const bits = shape.bits * shape.count;
  if (bits === 64) t.setV(d, f64x2.replace(zero, 0, f64x2.extract(value, 0)));
  else if (bits === 32) t.setV(d, f32x4.replace(zero, 0, f32x4.extract(value, 0)));
  else t.setV(d, keepLanes(value, shape));
}

/** Rearranges the lanes of `a` and then `b`. */
export function pickLanes(bits: number, a: V128, b: V128, pick: (lane: number) => number): V128 {
  const picks = tabulate(128 / bits, pick);
  return shuffleLanes(bits / 8, a, b, picks);
}

/** Where an operand of each lane comes from. */
export interface Source {
  lane(cpu: ArmCpu, shape: FloatShape, fields: Fields, lane: number): FloatBits;
  vector(t: ArmTranslator, shape: FloatShape, fields: Fields): V128;
}

function register(field: string): Source {
  return {
    lane: (cpu, { precision }, fields, lane) => lanesOf(cpu, fields[field], precision)[lane],
    vector: (t, _, fields) => t.v(fields[field]),
  };
}

export const VD = register('d');
export const VN = register('n');
export const VM = register('m');
export const VA = register('a');

/** The lane of a register that `pick` chooses for each lane of the result. */
export function picked(field: string, pick: (lane: number, fields: Fields) => number): Source {
  return {
    lane: (cpu, { precision }, fields, lane) => lanesOf(cpu, fields[field], precision)[pick(lane, fields)],
    vector(t, { bits }, fields) {
      const value = t.v(fields[field]);
      return t.let(pickLanes(bits, value, value, (lane) => pick(lane, fields)));
    },
  };
}

/** `Vm[index]`. */
export const ELEMENT = picked('m', (_, { index }) => index);

export const ZERO: Source = {
  lane: (_, { precision }) => precision.format.zero(),
  vector: () => v128.const(0n),
};

export function runLanes(
  cpu: ArmCpu,
  rule: LaneRule,
  shape: FloatShape,
  sources: readonly Source[],
  fields: Fields,
): void {
  const { format } = shape.precision;
  writeLanes(cpu, fields.d, shape, (lane) => {
    const operands = sources.map((source) => source.lane(cpu, shape, fields, lane));
    const result = rule.run(format, cpu.fp, ...operands);
    observer.active?.operands(operands.map((operand) => format.toNumber(operand)));
    return result;
  });
}

export function translateLanes(
  t: ArmTranslator,
  rule: LaneRule,
  shape: FloatShape,
  sources: readonly Source[],
  fields: Fields,
): void {
  const { count, precision } = shape;
  const lanes = rule.ignoresFpcr
    ? floatLanes(t, precision.bits, { count, inexactSet: true })
    : fastLanes(t, precision.bits, count);
  const result = rule.translate?.(lanes, ...sources.map((source) => source.vector(t, shape, fields)));
  if (result) setLanes(t, fields.d, shape, result);
  else t.decline();
}

export interface Availability {
  /** Needed besides the feature of the precision. */
  readonly feature?: Feature;
  /** Streaming mode has the scalar floating-point instructions, and a few AdvSIMD scalars. */
  readonly streaming?: boolean;
}

export const EVEN_WHEN_STREAMING: Availability = { streaming: true };

export function availability(
  { features }: Precision,
  { feature, streaming }: Availability = {},
): Pick<Details, 'feature' | 'illegalIn'> {
  return {
    feature: feature ? [feature, ...features] : features,
    illegalIn: streaming ? undefined : illegalWhenStreaming,
  };
}

/** An instruction that sets each lane of `Vd` to `rule` of that lane's sources. */
export function laneWise(
  rule: LaneRule,
  shape: FloatShape,
  sources: readonly Source[],
  where?: Availability,
): Details {
  const { feature, illegalIn } = availability(shape.precision, where);
  return {
    feature,
    illegalIn,
    summary: rule.summary,
    run: (cpu, fields) => runLanes(cpu, rule, shape, sources, fields),
    translate: rule.translate && ((t, fields) => translateLanes(t, rule, shape, sources, fields)),
  };
}
