// The "modified immediate" class: 8 bits, shifted or spread out, in every lane.

import { type Fields, hex, mappedOperand, type Operand } from '@lanewise/toolkit/isa';
import { repeatedLanes } from '@lanewise/toolkit/wasm';
import { type ArmForm, alias, INPUT_ONLY } from '../define.ts';
import { type Shape, vectorShape, vectorShapes } from '../shapes.ts';
import { BYTES, laneInstruction } from './lane-forms.ts';
import { everyLane } from './lanes.ts';
import { COPY } from './rules/arithmetic.ts';
import { BIT_CLEAR, NOT, OR } from './rules/bitwise.ts';
import type { LaneRule } from './rules/rule.ts';
import { indices } from './shuffles.ts';
import { register, type Source, ZEROS } from './sources.ts';

/** How the 8 bits become a lane. */
interface Expansion {
  readonly syntax: string;
  readonly operands: Readonly<Record<string, Operand>>;
  value(fields: Fields): bigint;
}

/** GNU as also takes a negative byte, which gcc writes as 64 bits of hex. */
const BYTE_OPERAND = mappedOperand({
  encode(value, parser, at) {
    const number = BigInt.asIntN(64, value);
    parser.set(
      'imm',
      number >= -128n && number < 0n ? BigInt.asUintN(8, number) : value,
      at,
      'the immediate',
    );
  },
  print: ({ imm }) => hex(imm),
});

const PLAIN: Expansion = {
  syntax: '#<imm>',
  operands: { imm: BYTE_OPERAND },
  value: ({ imm }) => BigInt(imm),
};

const SHIFTING_ZEROS: Expansion = {
  syntax: '#<imm>{, lsl #<amount>}',
  operands: { imm: BYTE_OPERAND },
  value: ({ imm, amount }) => BigInt(imm) << BigInt(amount),
};

function shiftingOnes(amount: number): Expansion {
  return {
    syntax: `#<imm>, msl #${amount}`,
    operands: { imm: BYTE_OPERAND },
    value: ({ imm }) => (BigInt(imm + 1) << BigInt(amount)) - 1n,
  };
}

function byteMask(imm: number): bigint {
  let mask = 0n;
  for (let i = 0; i < 8; i++) if (imm & (1 << i)) mask |= 0xffn << BigInt(8 * i);
  return mask;
}

const BYTE_MASK: Expansion = {
  syntax: '#<imm>',
  operands: {
    imm: mappedOperand({
      encode(value, parser, at) {
        const imm = indices(8).reduce((bits, i) => bits | (Number((value >> BigInt(8 * i)) & 1n) << i), 0);
        const mask = byteMask(imm);
        if (value === mask || value === BigInt.asIntN(64, mask)) parser.set('imm', imm, at);
        else parser.reject('the immediate must be 8 bytes that are each 0x00 or 0xff', at);
      },
      print: ({ imm }) => hex(byteMask(imm)),
    }),
  },
  value: ({ imm }) => byteMask(imm),
};

function pattern({ Q }: Shape, op: number, cmode: string): string {
  return `0 ${Q} ${op} 0111100000 imm[7:5] ${cmode} 0 1 imm[4:0] ddddd`;
}

interface Operation {
  readonly mnemonic: string;
  readonly op: number;
  readonly rule: LaneRule;
  /** The immediate is combined with the register, and does not replace it. */
  readonly combines?: boolean;
}

const MOVI: Operation = { mnemonic: 'movi', op: 0, rule: { ...COPY, summary: 'Move' } };
const MVNI: Operation = { mnemonic: 'mvni', op: 1, rule: { ...NOT, summary: 'Move inverted' } };
const ORR: Operation = { mnemonic: 'orr', op: 0, rule: OR, combines: true };
const BIC: Operation = { mnemonic: 'bic', op: 1, rule: BIT_CLEAR, combines: true };

function forms(operation: Operation, cmode: string, shapes: Shape[], expansion: Expansion): ArmForm[] {
  const { mnemonic, op, rule, combines } = operation;
  return shapes.map((shape) => {
    const immediate: Source = {
      read: (_, fields) => everyLane(expansion.value(fields)),
      translate: (_, fields) => repeatedLanes(shape.bits, expansion.value(fields)),
    };
    const destination = shape.count === 1 ? '<Dd>' : shape.register('d');
    return laneInstruction(`${mnemonic} ${destination}, ${expansion.syntax}`, pattern(shape, op, cmode), {
      rule,
      qualifier: '(immediate)',
      operands: expansion.operands,
      shape,
      n: combines ? register('d', shape.bits) : immediate,
      m: combines ? immediate : ZEROS,
    });
  });
}

export function immediateInstructions(): ArmForm[] {
  const [halfwords, words] = [vectorShapes(16), vectorShapes(32)];
  return [
    ...[MOVI, MVNI].flatMap((move) => [
      forms(move, '0 amount[4:3] 0', words, SHIFTING_ZEROS),
      forms(move, '10 amount[3] 0', halfwords, SHIFTING_ZEROS),
      forms(move, '1100', words, shiftingOnes(8)),
      forms(move, '1101', words, shiftingOnes(16)),
    ]),
    ...[ORR, BIC].flatMap((logical) => [
      forms(logical, '0 amount[4:3] 1', words, SHIFTING_ZEROS),
      forms(logical, '10 amount[3] 1', halfwords, SHIFTING_ZEROS),
    ]),
    forms(MOVI, '1110', BYTES, PLAIN),
    forms({ ...MOVI, op: 1 }, '1110', [vectorShape(64, 0), vectorShape(64, 1)], BYTE_MASK),
    BYTES.map((shape) =>
      alias(`movi ${shape.register('d')}, #<imm>, lsl #0`, pattern(shape, 0, '1110'), {
        ...INPUT_ONLY,
        operands: PLAIN.operands,
      }),
    ),
  ].flat();
}
