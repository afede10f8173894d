import type { IntegerType } from '@lanewise/numerics';
import {
  type Operation,
  type Parameter,
  type Rule,
  type Shape,
  typeName,
  type ValueType,
} from '../operation.ts';
import { asImmediate, bothSigns, doubled, inVector, signedTypes, vectorType } from '../types.ts';

export const ALL = bothSigns(8, 16, 32, 64);
export const UP_TO_32 = bothSigns(8, 16, 32);
export const FROM_16 = bothSigns(16, 32, 64);
export const SIGNED = signedTypes(8, 16, 32);
export const BYTES = bothSigns(8);

const SIGNED_BIT = 1 << 4;
/** Bits 25 and 20 hold the lane size. */
export const SIZE_BITS: Readonly<Record<number, number>> = {
  8: 0,
  16: 0x0010_0000,
  32: 0x0200_0000,
  64: 0x0210_0000,
};

interface Layout extends Shape {
  /** The opcode bits for the lane size, where they are not `SIZE_BITS`. */
  readonly size?: number;
  readonly ignored?: number;
}

export type LayoutOf = (t: IntegerType) => Layout;

/**
 * One operation for each type. In `name`, T stands for the type, as in `s16`. W does too in the intrinsic,
 * but the mnemonic has only the width, and `.*` is a type that the mnemonic leaves out.
 */
export function family(
  name: string,
  types: readonly IntegerType[],
  opcode: number,
  summary: string,
  layoutOf: LayoutOf,
  rule: Rule,
): Operation[] {
  return types.map((laneType) => {
    const { result, parameters, ignored, size = SIZE_BITS[laneType.bits] } = layoutOf(laneType);
    const type = typeName(laneType);
    const sign = laneType.signed && name.includes('T') ? SIGNED_BIT : 0;
    return {
      mnemonic: name.replace('T', type).replace('W', String(laneType.bits)).replace('.*', ''),
      intrinsic: name.replace(/[TW*]/, type).replaceAll('.', '_'),
      word: (0xf800_0000 | opcode | size | sign) >>> 0,
      feature: 'vdsp2',
      summary,
      result,
      parameters,
      ignored,
      laneType,
      rule,
    };
  });
}

export function withoutIntrinsic(operations: readonly Operation[]): Operation[] {
  return operations.map((operation) => ({ ...operation, intrinsic: undefined }));
}

export const Z = (type: ValueType): Parameter => inVector('z', type, '3:0');
export const X = (type: ValueType): Parameter => inVector('x', type, '19:16');
export const Y = (type: ValueType): Parameter => inVector('y', type, '24:21');

export const one = (t: IntegerType): ValueType => vectorType(t);
export const pair = (t: IntegerType): ValueType => vectorType(t, 256);
/** As many lanes as one register of `t` has, each twice as wide. */
export const widened = (t: IntegerType): ValueType => pair(doubled(t));

export const UNARY: LayoutOf = (t) => ({ result: Z(one(t)), parameters: [X(one(t))] });
export const BINARY: LayoutOf = (t) => ({ result: Z(one(t)), parameters: [X(one(t)), Y(one(t))] });

export function giving(type: (t: IntegerType) => ValueType, layoutOf: LayoutOf): LayoutOf {
  return (t) => ({ ...layoutOf(t), result: Z(type(t)) });
}

export const WIDENING = giving(widened, BINARY);

/** The destination's old value becomes the first argument. */
export function readingZ(layoutOf: LayoutOf): LayoutOf {
  return (t) => {
    const layout = layoutOf(t);
    return { ...layout, parameters: [layout.result, ...layout.parameters] };
  };
}

export function followedBy(layoutOf: LayoutOf, parameter: (t: IntegerType) => Parameter): LayoutOf {
  return (t) => {
    const layout = layoutOf(t);
    return { ...layout, parameters: [...layout.parameters, parameter(t)] };
  };
}

/**
 * The number of a group of lanes, in the bits from `lowestBit` up. For bytes, its top bit goes in both
 * size bits, since 64-bit lanes do not need that code.
 */
export function foldedIndex(name: 'i' | 'j', { bits }: IntegerType, lowestBit: number, group = 1): Parameter {
  const count = 128 / bits / group;
  const stored = Math.log2(count) - (bits === 8 ? 1 : 0);
  const windows = bits === 8 ? [0, SIZE_BITS[64]] : undefined;
  return asImmediate(name, `${lowestBit + stored - 1}:${lowestBit}`, 0, count - 1, windows);
}

/** Bits 25:23 give both the size and the high bits of a shift count. */
const COUNT_WINDOWS: Readonly<Record<number, readonly number[]>> = {
  8: [0b010],
  16: [0b011],
  32: [0b001, 0b100],
  64: [0b000, 0b111, 0b110, 0b101],
};

/** Adds a count that has as many values, from `first`, as the result's lanes have bits. */
export function counted(layoutOf: LayoutOf, first: (t: IntegerType) => number): LayoutOf {
  return (t) => {
    const { result, parameters } = layoutOf(t);
    const { bits } = result.type;
    const windows = COUNT_WINDOWS[bits].map((code) => code << 23);
    const count = asImmediate(
      'n',
      bits === 8 ? '21:20,5' : '22:20,5',
      first(t),
      first(t) + bits - 1,
      windows,
    );
    return { result, parameters: [...parameters, count], size: 0 };
  };
}
