import { type I32, i32 } from '@lanewise/toolkit/wasm';
import { CONDITIONAL, type Form, type Slot } from './form.ts';
import { type Constant, constant, type Registers } from './operands.ts';
import { registerSlot, signedSlot } from './slots.ts';

/** MVKH is given the whole word, and takes its upper half. */
const UPPER_HALF: Slot = {
  name: 'cst32',
  decode: ({ cst16 }) => constant(cst16 << 16),
  encode: (operand) => (operand.kind === 'constant' ? { cst16: operand.value >>> 16 } : undefined),
};

function withConstant(
  [mnemonic, opcode, summary]: readonly string[],
  slot: Slot,
  rule: (old: number, value: number) => number,
  translate: (old: I32, value: number) => I32,
): Form {
  return {
    mnemonic,
    summary,
    unit: 'S',
    bits: `${CONDITIONAL} dst[4:0] cst16[15:0] ${opcode} s p`,
    slots: [slot, registerSlot('dst')],
    bind({ operands }) {
      const [{ value }, { first }] = operands as [Constant, Registers];
      return {
        action: {
          writes: [{ register: first, words: 1, delay: 0 }],
          run: (cpu) => cpu.write(first, rule(cpu.registers[first], value), 0),
          translate: (t) => t.write(first, translate(t.word(first), value), 0),
        },
      };
    },
  };
}

export function constantForms(): Form[] {
  return [
    withConstant(
      ['mvk', '01010', 'Move a constant'],
      signedSlot('cst16', 16),
      (_, value) => value,
      (_, value) => i32.const(value),
    ),
    withConstant(
      ['mvkh', '11010', "Move a constant's upper half, and keep the lower half"],
      UPPER_HALF,
      (old, value) => (old & 0xffff) | value,
      (old, value) => i32.or(i32.and(old, 0xffff), value),
    ),
    withConstant(
      ['addk', '10100', 'Add a constant'],
      signedSlot('cst16', 16),
      (old, value) => old + value,
      i32.add,
    ),
  ];
}
