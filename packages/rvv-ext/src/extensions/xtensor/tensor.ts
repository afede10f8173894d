import { observer } from '@lanewise/numerics/internal';
import { hex, Trap } from '@lanewise/toolkit/isa';
import { illegal } from '../../cpu.ts';
import { type Run, readRun, writeElement, writeRun } from './elements.ts';
import {
  denseStrides,
  forEachPosition,
  formatShape,
  LANE_BYTES,
  LANES,
  localExtent,
  localStrides,
  type Shape,
  type Strides,
} from './geometry.ts';
import { type ElementType, typeOfCode } from './types.ts';
import { FIRST_GLOBAL, registerName, type TensorUnit } from './unit.ts';
import { GLOBAL_TENSOR, LAYOUTS, LOCAL_TENSOR, SHAPE, STRIDE_PAIR, unpack } from './words.ts';

/** The sizes that an operand must have. A name stands for any size. */
export type ShapeRule = readonly (number | string)[];

/** `role` is the operand's name in the manual. */
export function operandName(role: string, register: number): string {
  return `${role} (${registerName(register)})`;
}

export function requireType(name: string, code: number): ElementType {
  const type = typeOfCode(code);
  if (!type) throw illegal(`${name} has the reserved element width ${(code >> 1) & 0b111}`);
  return type;
}

/**
 * A TR or GT as one instruction sees it. Its elements travel as dense NCHW arrays: an integer is extended
 * to 32 bits, and a float is its bit pattern. Making one traps if its descriptor is bad.
 */
export class Tensor {
  readonly role: string;
  readonly name: string;
  readonly type: ElementType;
  readonly shape: Shape;
  readonly unit: TensorUnit;

  private readonly strides: Strides;
  private readonly address: number;
  /** The lane of channel 0, or undefined in main memory. */
  private readonly lane: number | undefined;

  /** With `compactShape`, only the address and the type come from the descriptor. */
  constructor(unit: TensorUnit, role: string, register: number, compactShape?: (bits: number) => Shape) {
    const isLocal = register < FIRST_GLOBAL;
    const config = unpack(isLocal ? LOCAL_TENSOR : GLOBAL_TENSOR, unit.descriptor(register, 'config'));
    const { n, c, h, w } = unpack(SHAPE, unit.descriptor(register, 'shape'));
    this.unit = unit;
    this.role = role;
    this.name = operandName(role, register);
    this.type = requireType(this.name, config.type);
    this.shape = compactShape?.(this.type.bits) ?? [n, c, h, w];
    this.address = config.address;
    this.lane = isLocal ? Math.floor(config.address / LANE_BYTES) : undefined;
    if (this.shape.includes(0)) throw illegal(`${this} has a dimension of 0`);

    const layout = compactShape ? 'compact' : LAYOUTS[config.layout];
    if (!layout) throw illegal(`${this} has the reserved layout ${config.layout}`);
    if (layout === 'free') this.strides = storedStrides(unit, register);
    else if (this.lane === undefined) this.strides = denseStrides(this.shape);
    else this.strides = localStrides(layout, this.shape, this.type.bits, this.lane);
    if (this.lane !== undefined) this.requireInLanes(this.lane);
  }

  toString(): string {
    return `${this.name}, ${this.type.name} ${formatShape(this.shape)},`;
  }

  /** The number of elements. Traps if one instruction may not take so many. */
  count(): number {
    const [n, c, h, w] = this.shape;
    this.unit.limit('elements', n * c * h * w, this);
    return n * c * h * w;
  }

  /** Traps unless it has this shape, which follows from the `others`. */
  requireShape(rule: ShapeRule, ...others: readonly object[]): this {
    if (rule.every((size, axis) => typeof size === 'string' || size === this.shape[axis])) return this;
    const context = others.length > 0 ? ` to suit ${others.join(' and ').slice(0, -1)}` : '';
    throw illegal(`${this} must have the shape ${formatShape(rule)}${context}`);
  }

  read(): Int32Array {
    const values = this.unit.arena.take(this.count());
    this.check('read');
    this.forEachRun((run, at) => readRun(this.unit.hart.memory, run, this.type, values, at));
    return values;
  }

  /** Writes all the elements, in order. After a trap, none is written. */
  write(values: Int32Array): void {
    this.check('write');
    this.forEachRun((run, at) => writeRun(this.unit.hart.memory, run, this.type.bits, values, at));
  }

  /** Copies a tensor with the same `count`, in order. Whole channels go between the two memories as bytes. */
  copyFrom(source: Tensor): void {
    const [batches, channels, rows, columns] = this.shape;
    const size = this.type.bits / 8;
    const isPlain =
      size >= 1 &&
      (this.lane === undefined) !== (source.lane === undefined) &&
      this.shape.every((length, axis) => length === source.shape[axis]) &&
      [this, source].every(({ strides }) => strides[2] === columns && strides[3] === 1);
    if (!isPlain) {
      this.write(source.read());
      return;
    }
    source.check('read');
    this.check('write');
    forEachPosition([batches, channels, 1, 1], (n, c) => {
      const [to, from] = [this.rowAt(n, c, 0), source.rowAt(n, c, 0)];
      const start = from.base + from.first * size;
      this.unit.hart.memory.linear.copyWithin(
        to.base + to.first * size,
        start,
        start + rows * columns * size,
      );
    });
  }

  /** Sets each element from its index. All are computed before any is written. */
  fill(compute: (index: number) => number): void {
    const values = this.unit.arena.take(this.count());
    for (let index = 0; index < values.length; index++) {
      values[index] = compute(index);
      observer.active?.lane(index, this.type.bits);
    }
    this.write(values);
  }

  /** Writes one element of a local tensor. */
  set(n: number, c: number, h: number, w: number, value: number): void {
    const { base, first, stride } = this.rowAt(n, c, h);
    this.checkElements(base, first + w * stride, 1, 'write');
    writeElement(this.unit.hart.memory, base, first + w * stride, this.type.bits, value);
  }

  /** Where a row of W elements lies. A tensor that is reached only by rows may be of any size. */
  rowAt(n: number, c: number, h: number, length = this.shape[3]): Run {
    const { lane, strides, address, unit } = this;
    const inChannel = n * strides[0] + h * strides[2];
    if (lane === undefined) {
      const base = unit.hart.memory.layout.guest + address;
      return { base, first: inChannel + c * strides[1], stride: strides[3], length };
    }
    const base = unit.layout.local + ((lane + c) % LANES) * LANE_BYTES + (address % LANE_BYTES);
    return {
      base,
      first: inChannel + Math.floor((lane + c) / LANES) * strides[1],
      stride: strides[3],
      length,
    };
  }

  /** Traps unless main memory allows the access to each element of a run. The gaps need not be mapped. */
  checkRun({ base, first, stride, length }: Run, access: 'read' | 'write'): void {
    if (this.needsNoCheck(access)) return;
    if (stride <= 1) this.checkElements(base, first, stride === 0 ? 1 : length, access);
    else for (let i = 0; i < length; i++) this.checkElements(base, first + i * stride, 1, access);
  }

  /** A local tensor is known to lie in its lanes, but hooks are told of writes to it. */
  private needsNoCheck(access: 'read' | 'write'): boolean {
    return this.lane !== undefined && (access === 'read' || !this.unit.hart.memory.onAccess);
  }

  private check(access: 'read' | 'write'): void {
    if (this.needsNoCheck(access)) return;
    const dense = denseStrides(this.shape);
    if (this.lane === undefined && this.strides.every((stride, axis) => stride === dense[axis]))
      this.checkElements(this.rowAt(0, 0, 0).base, 0, this.shape[0] * dense[0], access);
    else this.forEachRun((run) => this.checkRun(run, access));
  }

  private checkElements(base: number, first: number, count: number, access: 'read' | 'write'): void {
    const start = Math.floor((first * this.type.bits) / 8);
    const end = Math.ceil(((first + count) * this.type.bits) / 8);
    if (this.lane !== undefined) {
      this.unit.noteWrite(base + start, end - start);
      return;
    }
    try {
      this.unit.hart.locate(BigInt(this.address + start), end - start, access);
    } catch (error) {
      throw error instanceof Trap ? new Trap('memory', `${this} is out of reach: ${error.reason}`) : error;
    }
  }

  /** A run is a row, or a whole channel if its rows follow one another. `at` is its dense index. */
  private forEachRun(visit: (run: Run, at: number) => void): void {
    const [batches, channels, rows, columns] = this.shape;
    const rowsPerRun = this.strides[2] === columns * this.strides[3] ? rows : 1;
    const length = rowsPerRun * columns;
    forEachPosition([batches, channels, rows / rowsPerRun, 1], (n, c, h, _, index) =>
      visit(this.rowAt(n, c, h, length), index * length),
    );
  }

  private requireInLanes(lane: number): void {
    if (lane >= LANES) {
      throw new Trap(
        'memory',
        `${this} is at local address ${hex(this.address)}, in lane ${lane}, but the last lane is ${LANES - 1}`,
      );
    }
    const offset = this.address % LANE_BYTES;
    const extent = localExtent(this.shape, this.strides, this.type.bits, lane);
    if (offset + extent > LANE_BYTES) throw laneOverrun(`${this}`, offset, extent);
  }
}

export function laneOverrun(subject: string, offset: number, bytes: number): Trap {
  return new Trap(
    'memory',
    `${subject} overruns local memory: it needs ${bytes} bytes from offset ${hex(offset)}, ` +
      `but a lane ends at ${hex(LANE_BYTES)}`,
  );
}

function storedStrides(unit: TensorUnit, register: number): Strides {
  const nc = unpack(STRIDE_PAIR, unit.descriptor(register, 'ncstride'));
  const hw = unpack(STRIDE_PAIR, unit.descriptor(register, 'hwstride'));
  return [nc.outer, nc.inner, hw.outer, hw.inner];
}
