import { i32 } from '@lanewise/toolkit/wasm';
import type { Action } from '../pipeline/task.ts';
import { a, b, CONTROL } from '../state.ts';
import { returnFromInterrupt } from './control.ts';
import { type Behaviour, CONDITIONAL, type Decoded, type Form, type Slot, UNCONDITIONAL } from './form.ts';
import { type Constant, type Registers, registers } from './operands.ts';
import { labelSlot, registerSlot, unsignedSlot } from './slots.ts';

export const BRANCH_DELAY_SLOTS = 5;

const LINK: Slot = {
  name: 'A3/B3',
  decode: (_, { side }) => registers(side ? b(3) : a(3)),
  encode(operand, { side }) {
    if (operand.kind !== 'registers' || operand.words !== 1) return undefined;
    return operand.first === (side ? b(3) : a(3))
      ? {}
      : 'the return address goes to A3 from .S1, or to B3 from .S2';
  },
};

function controlName(name: string): Slot {
  return {
    name: name.toUpperCase(),
    decode: () => ({ kind: 'control', name }),
    encode: (operand) => (operand.kind === 'control' && operand.name === name ? {} : undefined),
  };
}

function branching({ operands }: Decoded): Behaviour {
  const [to, nops] = operands as [Constant | Registers, Constant?];
  const target = to.kind === 'constant' ? to.value : undefined;
  const action: Action = {
    writes: [],
    run: (cpu) => cpu.branch(to.kind === 'constant' ? to.value : cpu.registers[to.first]),
    translate: (t) => t.branch(to.kind === 'constant' ? i32.const(to.value) : t.word(to.first)),
  };
  return { action, branch: { target }, nops: nops?.value };
}

function branchingIfPositive(decrements: boolean): Form['bind'] {
  return ({ operands }) => {
    const [{ value: target }, { first: counter }] = operands as [Constant, Registers];
    const action: Action = {
      writes: decrements ? [{ register: counter, words: 1, delay: 0 }] : [],
      run(cpu) {
        const count = cpu.registers[counter];
        if (count >= 0) cpu.branch(target);
        if (decrements) cpu.write(counter, count >= 0 ? count - 1 : count, 0);
      },
      translate(t) {
        const isTaken = i32.geS(t.word(counter), 0);
        t.when(isTaken, () => t.branch(i32.const(target)));
        if (decrements) t.write(counter, i32.sub(t.word(counter), isTaken), 0);
      },
    };
    return { action, branch: { target } };
  };
}

/** Puts `address` in a register, and branches if there is a `target`. */
function linking(link: number, address: number, target?: number): Action {
  return {
    writes: [{ register: link, words: 1, delay: 0 }],
    run(cpu) {
      cpu.write(link, address, 0);
      if (target !== undefined) cpu.branch(target);
    },
    translate(t) {
      t.write(link, i32.const(address), 0);
      if (target !== undefined) t.branch(i32.const(target));
    },
  };
}

function form(mnemonic: string, summary: string, bits: string, slots: Slot[], bind: Form['bind']): Form {
  const side = bits.endsWith('1 p') ? 1 : undefined;
  return { mnemonic, summary, unit: 'S', side, bits, slots, bind };
}

export function branchForms(): Form[] {
  const source = registerSlot('src2', 1, true);
  const nops = unsignedSlot('nops', 3);
  const counted = [labelSlot('scst10', 10), registerSlot('dst')];
  const afterNops = 'Branch, and fill some delay slots with NOPs';
  return [
    form('b', 'Branch', `${CONDITIONAL} scst21[20:0] 00100 s p`, [labelSlot('scst21', 21)], branching),
    form('b', 'Branch', `${CONDITIONAL} 00000 src2[4:0] 00000 x 0011011000 1 p`, [source], branching),
    form(
      'b',
      'Return from an interrupt',
      `${CONDITIONAL} 00000 00110 00000 0 0000111000 1 p`,
      [controlName('irp')],
      () => {
        return { action: returnFromInterrupt(CONTROL.irp), branch: {} };
      },
    ),
    form(
      'b',
      'Return from an interrupt',
      `${CONDITIONAL} 00000 00111 00000 0 0000111000 1 p`,
      [controlName('nrp')],
      () => {
        return { action: returnFromInterrupt(CONTROL.nrp), branch: {} };
      },
    ),
    form(
      'bnop',
      afterNops,
      `${CONDITIONAL} scst12[11:0] nops[2:0] 00001001000 s p`,
      [labelSlot('scst12', 12, true), nops],
      branching,
    ),
    form(
      'bnop',
      afterNops,
      `${CONDITIONAL} 00001 src2[4:0] 00 nops[2:0] x 0011011000 1 p`,
      [source, nops],
      branching,
    ),
    form(
      'bdec',
      'Branch and decrement, unless negative',
      `${CONDITIONAL} dst[4:0] scst10[9:0] 10000001000 s p`,
      counted,
      branchingIfPositive(true),
    ),
    form(
      'bpos',
      'Branch unless negative',
      `${CONDITIONAL} dst[4:0] scst10[9:0] 00000001000 s p`,
      counted,
      branchingIfPositive(false),
    ),
    form(
      'callp',
      'Call, and fill the delay slots with NOPs',
      `${UNCONDITIONAL} scst21[20:0] 00100 s p`,
      [labelSlot('scst21', 21), LINK],
      ({ operands }, { nextPacket }) => {
        const [{ value: target }, link] = operands as [Constant, Registers];
        return {
          action: linking(link.first, nextPacket, target),
          branch: { target },
          nops: BRANCH_DELAY_SLOTS,
        };
      },
    ),
    form(
      'addkpc',
      "Move a label's address, then wait",
      `${CONDITIONAL} dst[4:0] scst7[6:0] nops[2:0] 00001011000 1 p`,
      [labelSlot('scst7', 7), registerSlot('dst'), nops],
      ({ operands }) => {
        const [label, link, count] = operands as [Constant, Registers, Constant];
        return { action: linking(link.first, label.value), nops: count.value };
      },
    ),
  ];
}
