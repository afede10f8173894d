import { type IntegerType, i32 } from '@lanewise/numerics';
import type { Feature } from '../../config.ts';
import {
  type Operation,
  type Parameter,
  type Rule,
  type Shape,
  typeName,
  type ValueType,
} from '../operation.ts';
import { INT, inGeneral, scalarType, vectorType } from '../types.ts';

export const Z = (type: ValueType): Parameter => inGeneral('z', type, '4:0');
export const X = (type: ValueType): Parameter => inGeneral('x', type, '20:16');
export const Y = (type: ValueType): Parameter => inGeneral('y', type, '25:21');
export const R: Parameter = inGeneral('r', INT, '25:21');

/** Lanes that fill a register, or one number that fills a register or two. */
export const word = (t: IntegerType): ValueType => (t.bits < 32 ? vectorType(t, 32) : scalarType(t));

export type ShapeOf = (t: IntegerType) => Shape;

export function shape(result: ValueType, ...parameters: readonly Parameter[]): Shape {
  return { result: Z(result), parameters };
}

export const UNARY: ShapeOf = (t) => shape(word(t), X(word(t)));
export const BINARY: ShapeOf = (t) => shape(word(t), X(word(t)), Y(word(t)));

/** An instruction with no intrinsic. */
export function single(
  mnemonic: string,
  opcode: number,
  summary: string,
  form: Shape,
  rule: Rule,
  feature: Feature = 'dsp2',
): Operation {
  return { ...form, mnemonic, word: 0xf800_0000 + opcode, summary, feature, laneType: i32, rule };
}

/**
 * One operation for each type, given as in `{ s16: opcode }`. In `name`, T stands for the type and W for
 * its width. On a whole register there are no lanes, so the name loses its `p` and there is no intrinsic.
 */
export function packed(
  name: string,
  opcodes: Readonly<Record<string, number>>,
  summary: string,
  shapeOf: ShapeOf,
  rule: Rule,
): Operation[] {
  return Object.entries(opcodes).map(([type, opcode]) => {
    const laneType = { bits: Number(type.slice(1)), signed: type[0] === 's' };
    const spelled = name.replace('T', type).replace('W', String(laneType.bits));
    const isWhole = laneType.bits >= 32;
    return {
      ...single(isWhole ? spelled.slice(1) : spelled, opcode, summary, shapeOf(laneType), rule),
      intrinsic: isWhole ? undefined : spelled.replaceAll('.', '_'),
      laneType,
    };
  });
}

const SIZE_BITS: Readonly<Record<number, number>> = { 16: 0x00, 32: 0x20, 8: 0x40, 64: 0x60 };
const SIGNED_BIT = 0x80;

/** The opcodes of an operation that keeps its type in bits 7:5. */
export function typed(opcode: number, types: readonly IntegerType[]): Record<string, number> {
  return Object.fromEntries(
    types.map((t) => [typeName(t), opcode | SIZE_BITS[t.bits] | (t.signed ? SIGNED_BIT : 0)]),
  );
}
