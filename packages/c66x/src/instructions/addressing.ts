// Address operands and address arithmetic, which AMR can make circular for A4 to A7 and B4 to B7.

import { type I32, i32, select } from '@lanewise/toolkit/wasm';
import { CONTROL, DATA_POINTER, SIDE_REGISTERS, STACK_POINTER, sideOf } from '../state.ts';
import type { Translator } from '../translator.ts';
import type { Slot } from './form.ts';
import { type Address, type Constant, constant, type Registers, registers } from './operands.ts';
import { wrongSide } from './slots.ts';

const FIRST_CIRCULAR = 4;
const CIRCULAR_PER_SIDE = 4;
const BK0_SHIFT = 16;
const BK1_SHIFT = 21;

/** Where in AMR a register's two mode bits are, if it has any. */
function modeShift(base: number): number | undefined {
  const index = (base % SIDE_REGISTERS) - FIRST_CIRCULAR;
  return index >= 0 && index < CIRCULAR_PER_SIDE ? 2 * (index + CIRCULAR_PER_SIDE * sideOf(base)) : undefined;
}

/** The address `moved`, kept inside the block that holds `start` if `base` is circular. */
export function wrapAddress(state: Int32Array, base: number, start: number, moved: number): number {
  const shift = modeShift(base);
  const amr = state[CONTROL.amr];
  const mode = shift === undefined ? 0 : (amr >>> shift) & 3;
  if (mode === 0) return moved >>> 0;
  const inBlock = (2 << (amr >>> (mode === 1 ? BK0_SHIFT : BK1_SHIFT))) - 1;
  return ((start & ~inBlock) | (moved & inBlock)) >>> 0;
}

/** Zero while `base` is linear. Undefined if it always is. */
export function translatedMode(t: Translator, base: number): I32 | undefined {
  const shift = modeShift(base);
  return shift === undefined ? undefined : i32.and(i32.shrU(t.word(CONTROL.amr), shift), 3);
}

/** The base register moved by `distance`. */
export function translatedMove(t: Translator, base: number, distance: I32): I32 {
  const start = t.word(base);
  const moved = t.let(i32.add(start, distance));
  const mode = translatedMode(t, base);
  if (!mode) return moved;
  t.when(mode, () => {
    const size = i32.shrU(
      t.word(CONTROL.amr),
      select(i32.eq(mode, 1), i32.const(BK0_SHIFT), i32.const(BK1_SHIFT)),
    );
    const inBlock = i32.sub(i32.shl(2, size), 1);
    t.set(moved, i32.xor(start, i32.and(i32.xor(start, moved), inBlock)));
  });
  return moved;
}

export function distanceOf(state: Int32Array, offset: Registers | Constant, scale: number): number {
  return Math.imul(offset.kind === 'constant' ? offset.value : state[offset.first], scale);
}

export function translatedDistance(t: Translator, offset: Registers | Constant, scale: number): I32 {
  return offset.kind === 'constant' ? i32.const(offset.value * scale) : i32.mul(t.word(offset.first), scale);
}

const MODE = { adds: 1, isPost: 2, hasRegister: 4, updates: 8 } as const;

/** A constant offset as a count of `size`-byte items, or what is wrong with it. */
function itemsIn({ offset, isScaled }: Address, size: number, most: number): number | string {
  const { value, isPending } = offset as Constant;
  const items = isPending ? 0 : isScaled ? value : value / size;
  if (!Number.isInteger(items)) return `the offset must be a multiple of ${size}, not ${value}`;
  return items >= 0 && items <= most
    ? items
    : `the offset must be in 0..${isScaled ? most : most * size}, not ${value}`;
}

/** `*+baseR[offset]` and the other modes. With `choosesScale`, the field `sc` says whether to scale. */
export function addressSlot(size: number, choosesScale: boolean): Slot {
  return {
    name: '*baseR[offset]',
    decode({ mode, baseR, offset, sc }, { side }) {
      if (mode & MODE.isPost && !(mode & MODE.updates)) return undefined;
      return {
        kind: 'address',
        base: SIDE_REGISTERS * side + baseR,
        update: mode & MODE.updates ? (mode & MODE.isPost ? 'after' : 'before') : 'none',
        subtracts: !(mode & MODE.adds),
        offset: mode & MODE.hasRegister ? registers(SIDE_REGISTERS * side + offset) : constant(offset),
        isScaled: !choosesScale || sc === 1,
      };
    },
    encode(operand, { side }) {
      if (operand.kind !== 'address') return undefined;
      const { base, update, subtracts, offset, isScaled } = operand;
      const hasRegister = offset.kind === 'registers';
      const stray = [base, ...(hasRegister ? [offset.first] : [])].find(
        (register) => sideOf(register) !== side,
      );
      if (stray !== undefined) return wrongSide(stray, side);
      if (hasRegister && !isScaled && !choosesScale)
        return 'a register offset is always scaled; write it in [ ]';
      const count = hasRegister
        ? offset.first % SIDE_REGISTERS
        : itemsIn(operand, choosesScale && !isScaled ? 1 : size, 31);
      if (typeof count === 'string') return count;
      const timing = { none: 0, before: MODE.updates, after: MODE.updates | MODE.isPost }[update];
      const mode = timing | (hasRegister ? MODE.hasRegister : 0) | (subtracts ? 0 : MODE.adds);
      return { mode, baseR: base % SIDE_REGISTERS, offset: count, sc: Number(isScaled) };
    },
  };
}

const LONG_BASES = [DATA_POINTER, STACK_POINTER];

/** `*+B14[ucst15]` or `*+B15[ucst15]`. */
export function longAddressSlot(size: number): Slot {
  return {
    name: '*+B14/B15[ucst15]',
    decode: ({ y, ucst15 }) => {
      return {
        kind: 'address',
        base: LONG_BASES[y],
        update: 'none',
        subtracts: false,
        offset: constant(ucst15),
        isScaled: true,
      };
    },
    encode(operand) {
      if (operand.kind !== 'address' || operand.update !== 'none' || operand.subtracts) return undefined;
      if (operand.offset.kind !== 'constant' || !LONG_BASES.includes(operand.base)) return undefined;
      const ucst15 = itemsIn(operand, size, 2 ** 15 - 1);
      return typeof ucst15 === 'string' ? ucst15 : { y: LONG_BASES.indexOf(operand.base), ucst15 };
    },
  };
}

export const LONG_BASE: Slot = {
  name: 'B14/B15',
  decode: ({ y }) => registers(LONG_BASES[y]),
  encode(operand) {
    const isBase = operand.kind === 'registers' && operand.words === 1 && LONG_BASES.includes(operand.first);
    return isBase ? { y: LONG_BASES.indexOf(operand.first) } : undefined;
  },
};
