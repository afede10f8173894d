// Turns a lane rule into an AdvSIMD instruction.

import { observer } from '@lanewise/numerics/internal';
import type { Fields, Operand } from '@lanewise/toolkit/isa';
import { type V128, v128 } from '@lanewise/toolkit/wasm';
import type { Feature } from '../../config.ts';
import type { ArmCpu } from '../../cpu.ts';
import { vectorName } from '../../observed.ts';
import type { ArmTranslator } from '../../translator.ts';
import { type ArmForm, illegalWhenStreaming, instruction } from '../define.ts';
import {
  type ElementBits,
  keepLanes,
  type Shape,
  scalarShape,
  scalarShapes,
  vectorShape,
  vectorShapes,
} from '../shapes.ts';
import { everyLane, readLanes, replaceLanes, writeLanes } from './lanes.ts';
import { applyRule, hasSignedResult, type LaneRule } from './rules/rule.ts';
import { Segment } from './segment.ts';
import { joinLowHalves, ZERO } from './shuffles.ts';
import { halfOf, type Source, ZEROS } from './sources.ts';

// The sets of shapes that instructions come in. For a long, wide or narrow instruction, a shape is
// that of the narrow operand.
export const BYTES = vectorShapes(8);
export const VECTORS_TO_32 = vectorShapes(8, 16, 32);
export const VECTORS_16_32 = vectorShapes(16, 32);
export const VECTORS = vectorShapes(8, 16, 32, 64);
export const VECTORS_AND_D = [...VECTORS, ...scalarShapes(64)];
export const ALL_TO_32 = [...VECTORS_TO_32, ...scalarShapes(8, 16, 32)];
export const ALL_16_32 = [...VECTORS_16_32, ...scalarShapes(16, 32)];
export const ALL = [...VECTORS, ...scalarShapes(8, 16, 32, 64)];

const WIDE_VECTORS = new Map([16, 32, 64].map((bits) => [bits / 2, vectorShape(bits as ElementBits, 1)]));
const WIDE_SCALARS = new Map([16, 32, 64].map((bits) => [bits / 2, scalarShape(bits as ElementBits)]));

/** The shape of the wide operand that goes with a narrow one of up to 32 bits. */
export function widened({ bits, isScalar }: Shape): Shape {
  return (isScalar ? WIDE_SCALARS : WIDE_VECTORS).get(bits) as Shape;
}

/** The mnemonic gains a 2 when the narrow operand is the high half of its register. */
export function withHalf(mnemonic: string, narrow: Shape): string {
  return halfOf(narrow) ? `${mnemonic}2` : mnemonic;
}

/** The `U` bit and the opcode of an encoding such as `1 10000`. */
export function splitEncoding(encoding: string): [U: number, opcode: string] {
  return [Number(encoding[0]), encoding.slice(2)];
}

export interface LaneForm<M> {
  readonly rule: LaneRule<M>;
  /** The lanes that the rule works on. */
  readonly shape: Shape;
  /** The shape of the destination, if the rule narrows. */
  readonly narrowsTo?: Shape;
  readonly n: Source;
  readonly m: Source<M>;
  /** What follows the rule's summary. */
  readonly qualifier?: string;
  readonly feature?: Feature;
  readonly operands?: Readonly<Record<string, Operand>>;
}

function runLanes<M>(cpu: ArmCpu, fields: Fields, form: LaneForm<M>): void {
  const { rule, shape, narrowsTo } = form;
  const { bits, count } = shape;
  const n = form.n.read(cpu, fields, rule.signed ?? false);
  const m = form.m.read(cpu, fields, rule.signed ?? false);
  const d = rule.readsDestination ? readLanes(cpu, fields.d, bits, hasSignedResult(rule)) : everyLane(0n);
  const written = { bits: (narrowsTo ?? shape).bits, count };
  const first = narrowsTo && halfOf(narrowsTo) ? count : 0;
  const result = (i: number): bigint => {
    const lane = { n: n(i), m: m(i), d: d(i), bits, status: cpu.fp };
    const value = applyRule(rule, lane, written.bits);
    observer.active?.wrote(vectorName(cpu, fields.d), shape.isScalar ? undefined : first + i, written.bits, [
      ...(rule.readsDestination ? [lane.d] : []),
      lane.n,
      ...(form.m === ZEROS ? [] : [lane.m]),
    ]);
    return value;
  };
  if (first > 0) replaceLanes(cpu, fields.d, written, first, result);
  else writeLanes(cpu, fields.d, written, result);
}

function translateLanes<M>(
  t: ArmTranslator,
  fields: Fields,
  { rule, shape, narrowsTo, n, m }: LaneForm<M>,
): void {
  const v = new Segment(t, shape.bits, rule.signed ?? false);
  const result = rule.translate?.(v, {
    n: n.translate(t, fields, v),
    m: m.translate(t, fields, v),
    d: rule.readsDestination ? t.v(fields.d) : ZERO,
  }) as V128;
  if (!narrowsTo) t.setV(fields.d, keepLanes(result, shape));
  else if (narrowsTo.isScalar) t.setV(fields.d, keepLanes(result, narrowsTo));
  else t.setV(fields.d, halfOf(narrowsTo) ? joinLowHalves(t.v(fields.d), result) : result);
  const { saturated } = v;
  if (saturated) t.noteSaturation(v128.anyTrue(keepLanes(saturated, shape)));
}

export function laneInstruction<M>(syntax: string, pattern: string, form: LaneForm<M>): ArmForm {
  const { rule, qualifier, feature, operands } = form;
  return instruction(syntax, pattern, {
    summary: qualifier ? `${rule.summary} ${qualifier}` : rule.summary,
    feature,
    operands,
    illegalIn: illegalWhenStreaming,
    run: (cpu, fields) => runLanes(cpu, fields, form),
    translate: rule.translate && ((t, fields) => translateLanes(t, fields, form)),
  });
}
