import {
  type FloatBits,
  type FloatFormat,
  f16,
  f32,
  f64,
  type LaneType,
  u16,
  u32,
  u64,
} from '@lanewise/numerics';
import type { Feature } from '../../config.ts';
import { type Shape, scalarShape, vectorShape, vectorShapes } from '../shapes.ts';

export interface FloatLaneArray {
  [lane: number]: FloatBits;
  readonly length: number;
}

/** Half, single or double precision. */
export interface Precision {
  readonly bits: 16 | 32 | 64;
  readonly format: FloatFormat;
  /** The unsigned lanes that hold its bit patterns. */
  readonly laneType: LaneType<FloatLaneArray>;
  /** The `ftype` bits of a scalar encoding. */
  readonly ftype: string;
  /** The `sz` bit of an AdvSIMD encoding. */
  readonly sz: 0 | 1;
  /** What its arithmetic needs, outside SVE. */
  readonly features: readonly Feature[];
}

export const HALF: Precision = {
  bits: 16,
  format: f16,
  laneType: u16,
  ftype: '11',
  sz: 0,
  features: ['fp16'],
};
export const SINGLE: Precision = { bits: 32, format: f32, laneType: u32, ftype: '00', sz: 0, features: [] };
export const DOUBLE: Precision = { bits: 64, format: f64, laneType: u64, ftype: '01', sz: 1, features: [] };

export const PRECISIONS = [HALF, SINGLE, DOUBLE];

export interface FloatShape extends Shape {
  readonly precision: Precision;
}

export function scalarOf(precision: Precision): FloatShape {
  return { ...scalarShape(precision.bits), precision };
}

export function vectorsOf(precision: Precision): FloatShape[] {
  return vectorShapes(precision.bits).map((shape) => ({ ...shape, precision }));
}

export function wholeVectorOf(precision: Precision): FloatShape {
  return { ...vectorShape(precision.bits, 1), precision };
}

export const SCALARS = PRECISIONS.map(scalarOf);
export const VECTORS = PRECISIONS.flatMap(vectorsOf);
export const SCALARS_AND_VECTORS = [...SCALARS, ...VECTORS];
