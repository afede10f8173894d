import { signExtend } from '@lanewise/numerics';
import { hex } from '@lanewise/toolkit/isa';
import { registerName, SIDE_REGISTERS, sideOf } from '../state.ts';
import type { Slot } from './form.ts';
import { constant, registers } from './operands.ts';

const GROUPS: Readonly<Record<number, string>> = { 1: '', 2: '_pair', 4: '_quad' };

export function wrongSide(register: number, side: number): string {
  return `${registerName(register)} is on side ${'AB'[1 - side]}, which a unit of side ${'AB'[side]} cannot reach here`;
}

/** Registers on the unit's own side, or with `crosses`, on whichever side `x` says. */
export function registerSlot(field: string, words = 1, crosses = false): Slot {
  return {
    name: `${crosses ? 'x' : ''}${field}${GROUPS[words]}`,
    decode(fields, { side }) {
      const file = crosses ? side ^ fields.x : side;
      return fields[field] % words === 0
        ? registers(SIDE_REGISTERS * file + fields[field], words)
        : undefined;
    },
    encode(operand, { side }) {
      if (operand.kind !== 'registers' || operand.words !== words) return undefined;
      const x = sideOf(operand.first) ^ side;
      if (x && !crosses) return wrongSide(operand.first, side);
      return { [field]: operand.first % SIDE_REGISTERS, ...(crosses && { x }) };
    },
  };
}

/** The source of a one-operand double-precision instruction: its odd register is src2, and its even one src1. */
export const SPLIT_PAIR: Slot = {
  name: 'xsrc2_pair',
  decode: ({ src2, x }, { side }) => registers(SIDE_REGISTERS * (side ^ x) + (src2 & ~1), 2),
  encode(operand, { side }) {
    if (operand.kind !== 'registers' || operand.words !== 2) return undefined;
    const even = operand.first % SIDE_REGISTERS;
    return { src1: even, src2: even + 1, x: sideOf(operand.first) ^ side };
  },
};

export interface Range {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  /** What is added to the field to give the value. */
  readonly bias?: number;
}

export function rangeSlot(field: string, bits: number, { name, min, max, bias = 0 }: Range): Slot {
  return {
    name,
    decode(fields) {
      const value = (min < 0 ? signExtend(fields[field], bits) : fields[field]) + bias;
      return value >= min && value <= max ? constant(value) : undefined;
    },
    encode(operand) {
      if (operand.kind !== 'constant') return undefined;
      const value = operand.isPending ? min : operand.value;
      if (value < min || value > max) return `the constant must be in ${min}..${max}, not ${value}`;
      return { [field]: (value - bias) & (2 ** bits - 1) };
    },
  };
}

export function signedSlot(field: string, bits: number): Slot {
  return rangeSlot(field, bits, { name: `scst${bits}`, min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });
}

export function unsignedSlot(field: string, bits: number): Slot {
  return rangeSlot(field, bits, { name: `ucst${bits}`, min: 0, max: 2 ** bits - 1 });
}

/** A branch target, in words from the fetch packet. BNOP counts halfwords in a packet with a header. */
export function labelSlot(field: string, bits: number, halvesWithHeader = false): Slot {
  return {
    name: 'label',
    decode(fields, { fetchAddress, hasHeader }) {
      const step = halvesWithHeader && hasHeader ? 2 : 4;
      return { ...constant((fetchAddress + step * signExtend(fields[field], bits)) >>> 0), isAddress: true };
    },
    encode(operand, { fetchAddress }) {
      if (operand.kind !== 'constant') return undefined;
      const distance = operand.isPending ? 0 : (operand.value - fetchAddress) | 0;
      const reach = 4 * 2 ** (bits - 1);
      if (distance % 4 !== 0) return `the target ${hex(operand.value >>> 0)} is not a multiple of 4`;
      if (distance < -reach || distance >= reach)
        return `the target is ${distance} bytes away, and this reaches ${reach}`;
      return { [field]: (distance / 4) & (2 ** bits - 1) };
    },
  };
}
