// One random use of an instruction: dense NCHW operands, control words, and what each operand becomes.

import type { Random } from '@lanewise/toolkit/testing';
import {
  biasOf,
  clamp,
  type Exact,
  encodeFloat,
  FLOATS,
  floatValue,
  HALF_EVEN,
  INT32,
  INTEGERS,
  integerValue,
  type Type,
  wrap,
} from './numbers.ts';

export type Position = number[];
export type Home = 'constant' | 'zero' | 'local' | 'global';

export function positions([batches, channels, rows, columns]: number[]): Position[] {
  const all = [];
  for (let n = 0; n < batches; n++)
    for (let c = 0; c < channels; c++)
      for (let h = 0; h < rows; h++) for (let w = 0; w < columns; w++) all.push([n, c, h, w]);
  return all;
}

export const range = (count: number) => Array.from({ length: count }, (_, i) => i);

/** Unsigned bit patterns. A constant has the shape (1, 1, 1, 1). */
export class Dense {
  home: Home;
  type: Type;
  shape: number[];
  before: number[];
  after: number[];
  /** For operands whose descriptor's shape and layout are ignored. */
  isCompact = false;
  /** Bits 55:32 of a constant that holds a scale. */
  upper = 0;

  constructor(home: Home, type: Type, shape: number[], make: (position: Position) => number) {
    this.home = home;
    this.type = type;
    this.shape = shape;
    this.before = positions(shape).map(make);
    this.after = [...this.before];
  }

  /** Each coordinate wraps, which is how a dimension of 1 broadcasts and how a parameter repeats. */
  index(position: Position) {
    return position.reduce((index, at, axis) => index * this.shape[axis] + (at % this.shape[axis]), 0);
  }

  bits(...position: Position) {
    return this.before[this.index(position)];
  }

  integer(...position: Position) {
    return integerValue(this.bits(...position), this.type);
  }

  float(...position: Position) {
    return floatValue(this.bits(...position), this.type);
  }

  put(position: Position, pattern: number) {
    this.after[this.index(position)] = pattern;
  }

  putEach(compute: (...position: Position) => number) {
    this.after = positions(this.shape).map((position) => compute(...position));
  }

  compact() {
    this.isCompact = true;
    return this;
  }
}

/** A model fills in `after`, and gives the instruction's operands in order. */
export type Model = (scene: Scene) => (Dense | number)[];

export function word(...fields: [value: number | bigint | boolean, bottom: number][]) {
  return fields.reduce((all, [value, bottom]) => all | (BigInt(value) << BigInt(bottom)), 0n);
}

export class Scene {
  random: Random;
  mode: number;
  saturates: boolean;
  symmetric: boolean;
  /** By the name after `cfg.`. */
  controls: Record<string, bigint | Dense>;
  /** What `tcount` becomes. */
  count = 0;
  /** Small scenes go into the conformance vectors. */
  isSmall: boolean;
  /** With few NaNs and huge values, a long sum still says something. */
  isCalm: boolean;

  constructor(random: Random, isSmall = false) {
    this.random = random;
    this.isSmall = isSmall;
    this.isCalm = random.chance(0.6);
    this.mode = random.below(7);
    this.saturates = random.chance(0.5);
    this.symmetric = random.chance(0.3);
    this.controls = {
      round_mode: BigInt(this.mode),
      satu: word([this.saturates, 0], [this.symmetric, 1]),
      rsqrt_iter: BigInt(random.below(5)),
    };
  }

  size(most = 4) {
    return 1 + this.random.below(most);
  }

  /** Now and then there are more channels than lanes. */
  channels() {
    return !this.isSmall && this.random.chance(0.15) ? 30 + this.random.below(40) : this.size();
  }

  shape() {
    const channels = this.channels();
    const isLong = channels < 5 && !this.isSmall && this.random.chance(0.15);
    return isLong
      ? [1, channels, this.size(2), 60 + this.size(20)]
      : [this.size(2), channels, this.size(3), this.size()];
  }

  flag() {
    return this.random.below(2);
  }

  type(kind: 'integer' | 'float' | 'any' = 'any', bits?: number) {
    const types = { integer: INTEGERS, float: FLOATS, any: [...INTEGERS, ...FLOATS] }[kind];
    return this.random.pick(types.filter((type) => type.bits === (bits ?? type.bits)));
  }

  element(type: Type) {
    const { random } = this;
    if (!type.fractionBits)
      return Number(random.chance(0.5) ? random.bits(type.bits) : random.integer(type.bits));
    const bias = biasOf(type);
    const one = 2 ** type.fractionBits;
    const isEdge = !this.isCalm && random.chance(0.3);
    const exponent = isEdge
      ? random.pick([0, 0, 1, 2 * bias, 2 * bias + 1, random.below(2 * bias)])
      : bias - 3 + random.below(7);
    const fraction = random.pick([0, one / 2, one - 1, random.below(one), random.below(one)]);
    return random.below(2) * 2 ** (type.bits - 1) + exponent * one + fraction;
  }

  tensor(type: Type, shape: number[], make = (_: Position) => this.element(type), home: Home = 'local') {
    return new Dense(home, type, shape, make);
  }

  /** A tensor in main memory, or in either memory. */
  placed(home: 'local' | 'global' | 'either', type: Type, shape: number[], make?) {
    return this.tensor(type, shape, make, home === 'either' ? this.random.pick(['local', 'global']) : home);
  }

  constant(type: Type, make = (_: Position) => this.element(type)) {
    return new Dense('constant', type, [1, 1, 1, 1], make);
  }

  constantOrZero(type: Type, make?) {
    return this.random.chance(0.3)
      ? new Dense('zero', type, [1, 1, 1, 1], () => 0)
      : this.constant(type, make);
  }

  /** An element-wise source. It is never `ca0`, which has no type of its own. */
  typedSource(type: Type, shape: number[], make?) {
    if (this.random.chance(0.12)) return this.constant(type, make);
    const isBroadcast = this.random.chance(0.3);
    return this.tensor(
      type,
      shape.map((size) => (isBroadcast && this.flag() ? 1 : size)),
      make,
    );
  }

  source(type: Type, shape: number[], make?) {
    return this.random.chance(0.08) ? this.constantOrZero(type, make) : this.typedSource(type, shape, make);
  }

  /** A table with one copy for each channel, for each lane, or for all. */
  table(type: Type, channels: number, plane: number[], make?) {
    const copies = this.random.pick([channels, channels, 1, this.isSmall ? 2 : 32]);
    return this.tensor(type, [1, copies, ...plane], make);
  }

  parameter(type: Type, channels: number, plane: number[], make?) {
    return this.random.chance(0.3)
      ? this.constantOrZero(type, make)
      : this.table(type, channels, plane, make);
  }

  /** A multiplier, a shift and a zero point, for each channel and column. */
  integerScale(channels: number, columns: number, magnitudeBits: number, mustBeConstant = false) {
    const { random } = this;
    const multiplier = () => (random.chance(0.8) ? 2 ** 30 + random.below(2 ** 30) : this.element(INT32));
    const count = () =>
      (random.chance(0.85) ? -24 - magnitudeBits + random.below(6) : random.below(256)) & 0xff;
    const zeroPoint = () => (random.chance(0.9) ? random.below(11) - 5 : random.below(0x10000)) & 0xffff;
    const fields = (m, s, z) => [
      BigInt.asIntN(32, BigInt(m)),
      BigInt.asIntN(8, BigInt(s)),
      BigInt.asIntN(16, BigInt(z)),
    ];
    if (mustBeConstant || random.chance(0.4)) {
      const operand = this.constant(INT32, multiplier);
      operand.upper = zeroPoint() * 256 + count();
      return { operand, at: () => fields(operand.before[0], operand.upper, operand.upper >> 8) };
    }
    const second = () => zeroPoint() * 2 ** 16 + random.below(256) * 256 + count();
    const operand = this.table(INT32, channels, [columns, 2], ([, , , w]) =>
      w === 0 ? multiplier() : second(),
    );
    const at = (c, column) => {
      const packed = operand.bits(0, c, column, 1);
      return fields(operand.bits(0, c, column, 0), packed, packed >>> 16);
    };
    return { operand, at };
  }

  saturate(value: bigint, type: Type) {
    return clamp(value, type, this.symmetric);
  }

  fit(value: bigint, type: Type, saturates = this.saturates) {
    return saturates ? this.saturate(value, type) : wrap(value, type);
  }

  encode(exact: Exact, type: Type, mode = HALF_EVEN) {
    return encodeFloat(exact, type, this.saturates, mode);
  }

  /** The value once it is rounded to a type. */
  round(exact: Exact, type: Type, mode = HALF_EVEN) {
    return floatValue(this.encode(exact, type, mode), type);
  }
}
