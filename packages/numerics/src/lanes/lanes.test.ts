import { deepStrictEqual as same } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as exact from '../../test/rational.ts';
import { anyFixedEnvironment, anyInteger, check, ratio } from '../../test/rational.ts';
import * as numerics from '../index.ts';
import {
  i8,
  i16,
  i32,
  i64,
  type Lanes,
  type LaneType,
  type NarrowLanes,
  u8,
  u16,
  u32,
  u64,
} from '../index.ts';

const RUNS = 600;
const NARROW: LaneType<NarrowLanes>[] = [i8, u8, i16, u16, i32, u32];
const ALL: LaneType<Lanes>[] = [...NARROW, i64, u64];
const exactly = (lanes: Iterable<number | bigint>) => Array.from(lanes, BigInt);

/** A type, some values of it, and a way to make a fresh typed array of them. */
function anyLanes<Array extends Lanes>(types: LaneType<Array>[], length: number) {
  const ofType = (type: LaneType<Array>) =>
    fc.array(anyInteger(type), { minLength: length, maxLength: length }).map((values) => ({
      type,
      values,
      create: () => Object.assign(new type.array(length), type.bits === 64 ? values : values.map(Number)),
    }));
  return fc.oneof(...types.map(ofType));
}

test('a view shares its bytes, and must be aligned', () => {
  const bytes = new Uint8Array(8);
  numerics.viewLanes(bytes.subarray(2, 6), i16)[1] = -2;
  expect([...bytes]).toEqual([0, 0, 0, 0, 0xfe, 0xff, 0, 0]);
  expect(() => numerics.viewLanes(bytes.subarray(1, 5), i32)).toThrow(/aligned 32-bit lanes/);
});

test('packing puts lane 0 lowest, and unpacking undoes it', () => {
  const types = fc.record({ bits: fc.constantFrom(1, 4, 8, 12, 16, 32, 40, 64), signed: fc.boolean() });
  const lanes = types.chain((type) =>
    fc.tuple(fc.constant(type), fc.array(anyInteger(type), { maxLength: 5 })),
  );
  check(RUNS, [lanes], ([type, values]) => {
    const digits = values.map((value) =>
      BigInt.asUintN(type.bits, value).toString(2).padStart(type.bits, '0'),
    );
    const word = BigInt(`0b0${digits.reverse().join('')}`);
    same(numerics.packLanesBig(values, type), word);
    same(numerics.unpackLanesBig(word, type, values.length), values);
    if (type.bits > 53) return;
    same(numerics.unpackLanes(word, type, values.length), values.map(Number));
    if (type.bits * values.length > 32) return;
    same(numerics.packLanes(values.map(Number), type), Number(word));
    same(numerics.unpackLanes(Number(word), type, values.length), values.map(Number));
  });
  expect(numerics.setLane(0x1122_3344, u8, 2, -2)).toBe(0x11fe_3344);
  expect(() => numerics.packLanes([1, 2, 3], i16)).toThrow('a 32-bit word has no 16-bit lane 2');
});

test('widening extends by the source type, even in place', () => {
  expect(exactly(numerics.widenLanes(new BigInt64Array(2), Int8Array.of(1, -2, 3, -4), 1, 2))).toEqual([
    -2n,
    -4n,
  ]);
  const register = Buffer.alloc(4).fill(Uint8Array.of(0xff, 2, 3, 4));
  expect([...numerics.widenLanes(numerics.viewLanes(register, i16), register)]).toEqual([0xff, 2]);
  expect(() => numerics.widenLanes(new Int16Array(4), new Int8Array(4), 2)).toThrow(
    /has 4 lanes, but needs 6/,
  );
});

test('narrowing rounds, fits and leaves the other lanes', () =>
  check(
    RUNS,
    [anyLanes(NARROW, 4), anyLanes(ALL, 2), fc.nat(40), anyFixedEnvironment],
    (out, source, shift, rules) => {
      const [ours, theirs] = [{ ...rules }, { ...rules }];
      const [first, second] = source.values.map((value) =>
        exact.narrowed(ratio(value, 1n << BigInt(shift)), out.type, theirs),
      );
      const actual = numerics.narrowLanes(out.create(), source.create(), shift, ours, 1, 2);
      same([exactly(actual), ours], [[out.values[0], first, out.values[2], second], theirs]);
    },
  ));

test('dot and matrix products of any types', () => {
  const inputs = [anyLanes(ALL, 6), anyLanes(ALL, 12), anyLanes(ALL, 12)] as const;
  check(
    RUNS,
    [...inputs, fc.option(anyFixedEnvironment, { freq: 3, nil: undefined })],
    (sums, a, b, rules) => {
      const agree = (
        run: (env?: numerics.FixedEnvironment) => Lanes,
        pairs: (lane: number) => number[][],
      ) => {
        const [ours, theirs] = [rules && { ...rules }, rules && { ...rules }];
        const expected = sums.values.map((start, lane) => {
          const total = pairs(lane).reduce((sum, [i, j]) => sum + a.values[i] * b.values[j], start);
          return theirs ? exact.narrowed(ratio(total), sums.type, theirs) : exact.wrapped(total, sums.type);
        });
        same([exactly(run(ours)), ours], [expected, theirs]);
      };
      agree(
        (env) => numerics.dotAccumulate(sums.create(), a.create(), b.create(), env),
        (lane) => [0, 1].map((k) => [2 * lane + k, 2 * lane + k]),
      );
      for (const transposed of [false, true]) {
        const shape = { rows: 2, columns: 3, depth: 4, transposed };
        agree(
          (env) => numerics.matrixMultiplyAccumulate(sums.create(), a.create(), b.create(), shape, env),
          (lane) => {
            const [row, column] = [Math.floor(lane / 3), lane % 3];
            return [0, 1, 2, 3].map((k) => [4 * row + k, transposed ? 4 * column + k : 3 * k + column]);
          },
        );
      }
      const whole = a.values.reduce((sum, value, i) => sum + value * b.values[i], 0n);
      same(numerics.dotProductBig(a.create(), b.create()), whole);
      if (a.type.bits + b.type.bits <= 48) same(numerics.dotProduct(a.create(), b.create()), Number(whole));
    },
  );
});

test('a product reads its sources before it writes over them', () => {
  const register = Int32Array.of(1, 2, 3, 4);
  numerics.matrixMultiplyAccumulate(register, register, register, { rows: 2, columns: 2, depth: 2 });
  expect([...register]).toEqual([1 + 7, 2 + 10, 3 + 15, 4 + 22]);
});

test('products that are mismatched, or too large for a number, are refused', () => {
  expect(() => numerics.dotProduct(new Int8Array(2), new Int8Array(3))).toThrow(/2 lanes with 3/);
  expect(() => numerics.dotProduct(new Int32Array(1), new Int32Array(1))).toThrow(/dotProductBig/);
  expect(() => numerics.dotAccumulate(new Int32Array(2), new Int8Array(3), new Int8Array(3))).toThrow(
    /equal groups/,
  );
});

test('masks, with one bit or one bit per byte for each lane', () => {
  expect([...numerics.activateFirstLanes(Uint8Array.of(0xff, 0xff), 9)]).toEqual([0xff, 0x01]);
  expect([...numerics.activateFirstLanes(new Uint8Array(2), 100, 4)]).toEqual([0x11, 0x11]);
  const mask = Uint8Array.of(0xfe, 0x0f);
  numerics.setLaneActive(mask, 2, true, 4);
  expect([...mask]).toEqual([0xfe, 0x01]);
  expect([numerics.countActiveLanes(mask), numerics.countActiveLanes(mask, 4)]).toEqual([8, 2]);
  const old = Int32Array.of(1, 2, 3, 4);
  expect([...numerics.selectLanes(old, mask, Int32Array.of(5, 6, 7, 8), old, 4)]).toEqual([1, 6, 7, 4]);
  expect(() => numerics.setLaneActive(mask, 16, true)).toThrow(/no lane 16/);
});
