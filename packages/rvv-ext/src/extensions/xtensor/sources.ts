// Operands that may be a constant or a tensor, and the ways in which instructions read them.

import { type FloatFormat, wrapSigned, wrapUnsigned } from '@lanewise/numerics';
import { illegal } from '../../cpu.ts';
import { denseStrides, restride } from './geometry.ts';
import { operandName, requireType, type ShapeRule, type Tensor } from './tensor.ts';
import { type ElementType, typeNamed } from './types.ts';
import type { TensorUnit } from './unit.ts';
import { CONSTANT, unpack } from './words.ts';

/** A CR as one instruction sees it. */
export class Constant {
  readonly name: string;
  readonly word: bigint;
  /** `ca0` is zero in whatever type is needed. */
  readonly suitsAnyType: boolean;

  constructor(unit: TensorUnit, role: string, register: number) {
    this.name = operandName(role, register);
    this.word = unit.descriptor(register, 'config');
    this.suitsAnyType = register === 0;
  }

  /** Looked at late, because quantisation parameters have no use for it. */
  get type(): ElementType {
    return this.suitsAnyType ? typeNamed('int32') : requireType(this.name, unpack(CONSTANT, this.word).type);
  }

  get value(): number {
    return inType(Number(BigInt.asIntN(32, this.word)), this.type);
  }

  toString(): string {
    return `${this.name}, a constant ${this.type.name},`;
  }
}

export type Source = Constant | Tensor;

/** Low bits as an element of a dense array. */
export function inType(pattern: number, { bits, signed }: ElementType): number {
  return signed ? wrapSigned(pattern, bits) : wrapUnsigned(pattern, bits) | 0;
}

/** The integer that an element of a dense array stands for. This differs from it only for uint32. */
export function integerOf(element: number, { signed }: ElementType): number {
  return signed ? element : element >>> 0;
}

export function formatOf(source: Source): FloatFormat<number> {
  const { format } = source.type;
  if (!format) throw illegal(`${source} must be a float, and there are none of 4 bits`);
  return format;
}

export function isZero(source: Source): boolean {
  return source instanceof Constant && source.value === 0;
}

function suitsAnyType(source: Source): boolean {
  return source instanceof Constant && source.suitsAnyType;
}

export function requireBits(source: Source, ...widths: number[]): void {
  if (suitsAnyType(source) || widths.includes(source.type.bits)) return;
  throw illegal(`${source} must have elements of ${widths.join(' or ')} bits`);
}

export function requireSameWidth(source: Source, other: Tensor): void {
  if (suitsAnyType(source) || source.type.bits === other.type.bits) return;
  throw illegal(`${source} and ${other} must have elements of one width`);
}

export function requireSameType(source: Tensor, other: Tensor, kind: 'integer' | 'float'): void {
  const [a, b] = [source.type, other.type];
  const isSame =
    kind === 'float' ? formatOf(source) === formatOf(other) : a.bits === b.bits && a.signed === b.signed;
  if (!isSame) throw illegal(`${source} and ${other} must have one type`);
}

/** The source at each position of `out`: a constant is everywhere, and a dimension of 1 repeats. */
export function broadcast(source: Source, out: Tensor): Int32Array {
  const count = out.count();
  if (source instanceof Constant) return out.unit.arena.take(count).fill(source.value);
  const { shape } = source;
  source.requireShape(
    out.shape.map((size, axis) => (shape[axis] === 1 ? 1 : size)),
    out,
  );
  const values = source.read();
  if (values.length === count) return values;
  const [n, c, h, w] = denseStrides(shape).map((stride, axis) => (shape[axis] === 1 ? 0 : stride));
  return restride(out.unit.arena, values, out.shape, [n, c, h, w]);
}

/** Entry `index` of a parameter, at a channel. */
export type Parameter = (channel: number, index: number) => number;

/** A constant, or a tensor (1, C, H, W) that is read at a channel modulo its own C. */
export function parameter(source: Source, [h, w]: ShapeRule, user: Tensor): Parameter {
  if (source instanceof Constant) {
    const { value } = source;
    return () => value;
  }
  const [, channels, rows, columns] = source.requireShape([1, 'C', h, w], user).shape;
  const values = source.read();
  return (channel, index) => values[(channel % channels) * rows * columns + index];
}
