import { signExtend } from '@lanewise/numerics';
import { i32, i64 } from '@lanewise/toolkit/wasm';
import type { C66Cpu } from '../cpu.ts';
import type { Action, Write } from '../pipeline/task.ts';
import { LATCHES, LATCHES_PER_UNIT, SIDE_REGISTERS, sideOf, UNIT_NAMES } from '../state.ts';
import type { Translator } from '../translator.ts';
import {
  addressSlot,
  distanceOf,
  LONG_BASE,
  longAddressSlot,
  translatedDistance,
  translatedMode,
  translatedMove,
  wrapAddress,
} from './addressing.ts';
import {
  type Behaviour,
  binary,
  CONDITIONAL,
  type Decoded,
  type Form,
  type Slot,
  UNCONDITIONAL,
} from './form.ts';
import { type Address, type Constant, constant, type Registers, registers } from './operands.ts';
import { registerSlot, unsignedSlot } from './slots.ts';

const LOAD_DELAY = 4;

interface Transfer {
  readonly kind: 'load' | 'store';
  readonly size: 1 | 2 | 4 | 8;
  readonly isSigned?: boolean;
  readonly isNonaligned?: boolean;
}

/** The mnemonic, then bits 8 and 6:4, then what it moves. */
const TRANSFERS: readonly [string, string, Transfer][] = [
  ['ldb', '0 010', { kind: 'load', size: 1, isSigned: true }],
  ['ldbu', '0 001', { kind: 'load', size: 1 }],
  ['ldh', '0 100', { kind: 'load', size: 2, isSigned: true }],
  ['ldhu', '0 000', { kind: 'load', size: 2 }],
  ['ldw', '0 110', { kind: 'load', size: 4 }],
  ['lddw', '1 110', { kind: 'load', size: 8 }],
  ['ldnw', '1 011', { kind: 'load', size: 4, isNonaligned: true }],
  ['ldndw', '1 010', { kind: 'load', size: 8, isNonaligned: true }],
  ['stb', '0 011', { kind: 'store', size: 1 }],
  ['sth', '0 101', { kind: 'store', size: 2 }],
  ['stw', '0 111', { kind: 'store', size: 4 }],
  ['stdw', '1 100', { kind: 'store', size: 8 }],
  ['stnw', '1 101', { kind: 'store', size: 4, isNonaligned: true }],
  ['stndw', '1 111', { kind: 'store', size: 8, isNonaligned: true }],
];

const SIZE_NAMES = { 1: 'byte', 2: 'halfword', 4: 'word', 8: 'doubleword' } as const;

/** The data may be in either register file, whichever unit makes the address. */
function dataSlot(name: string, words: number): Slot {
  return {
    name: words === 1 ? name : `${name}_pair`,
    decode: ({ data, s }) => (data % words === 0 ? registers(SIDE_REGISTERS * s + data, words) : undefined),
    encode(operand) {
      if (operand.kind !== 'registers' || operand.words !== words) return undefined;
      return { data: operand.first % SIDE_REGISTERS, s: sideOf(operand.first) };
    },
  };
}

function transferForms(mnemonic: string, opcode: string, transfer: Transfer): Form[] {
  const { kind, size, isSigned, isNonaligned } = transfer;
  const [r, op] = opcode.split(' ');
  const choosesScale = size === 8 && !!isNonaligned;
  const data = dataSlot(kind === 'load' ? 'dst' : 'src', size === 8 ? 2 : 1);
  const inOrder = (address: Slot): Slot[] => (kind === 'load' ? [address, data] : [data, address]);
  const extension = kind === 'load' && size < 4 ? (isSigned ? ', with its sign' : ', with zeros') : '';
  const shared = {
    mnemonic,
    summary: `${kind === 'load' ? 'Load' : 'Store'} a ${SIZE_NAMES[size]}${isNonaligned ? ' at any alignment' : extension}`,
    unit: 'D',
    movesData: true,
    bind: (instruction: Decoded) => transferring(transfer, instruction),
  } as const;
  const dataBits = choosesScale ? 'data[4:1] sc[0]' : 'data[4:0]';
  const short: Form = {
    ...shared,
    bits: `${CONDITIONAL} ${dataBits} baseR[4:0] offset[4:0] mode[3:0] ${r} y ${op} 01 s p`,
    side: 'y',
    slots: inOrder(addressSlot(size, choosesScale)),
  };
  if (r === '1') return [short];
  const bits = `${CONDITIONAL} data[4:0] ucst15[14:0] y ${op} 11 s p`;
  return [short, { ...shared, bits, side: 1, slots: inOrder(longAddressSlot(size)) }];
}

function transferring(transfer: Transfer, { operands }: Decoded): Behaviour {
  const { kind, size, isSigned, isNonaligned = false } = transfer;
  const [address, data] = (kind === 'load' ? operands : [operands[1], operands[0]]) as [Address, Registers];
  const { base, update, subtracts, offset, isScaled } = address;
  const scale = (subtracts ? -1 : 1) * (isScaled ? size : 1);
  // An aligned access ignores the low bits of its address.
  const usedBits = isNonaligned ? -1 : -size;
  const writes: Write[] = [];
  if (update !== 'none') writes.push({ register: base, words: 1, delay: 0 });
  if (kind === 'load') writes.push({ register: data.first, words: data.words, delay: LOAD_DELAY });

  function run(cpu: C66Cpu): void {
    const { registers: state, memory } = cpu;
    const start = state[base];
    const moved = wrapAddress(state, base, start, start + distanceOf(state, offset, scale));
    const places = locateBytes(cpu, base, ((update === 'after' ? start : moved) & usedBits) >>> 0, transfer);
    if (update !== 'none') cpu.write(base, moved, 0);
    if (kind === 'store') {
      for (const [byte, place] of places.entries())
        cpu.storeByte(place, state[data.first + (byte >> 2)] >>> (8 * byte));
      return;
    }
    const words = [0, 0];
    for (const [byte, place] of places.entries()) words[byte >> 2] |= memory.linear[place] << (8 * byte);
    cpu.write(data.first, isSigned ? signExtend(words[0], 8 * size) : words[0], LOAD_DELAY);
    if (size === 8) cpu.write(data.first + 1, words[1], LOAD_DELAY);
  }

  function translate(t: Translator): void {
    const circular = isNonaligned && translatedMode(t, base);
    if (circular) t.bailIf(circular);
    const moved = translatedMove(t, base, translatedDistance(t, offset, scale));
    const used = i32.and(update === 'after' ? t.word(base) : moved, usedBits);
    const [at, guest] = t.access(used, size, kind === 'load' ? 'read' : 'write');
    if (update !== 'none') t.write(base, moved, 0);
    if (kind === 'load') {
      const narrow = isSigned ? { 1: i32.load8S, 2: i32.load16S } : { 1: i32.load8U, 2: i32.load16U };
      t.write(data.first, { ...narrow, 4: i32.load, 8: i64.load }[size](at, guest), LOAD_DELAY);
    } else if (size === 8) {
      t.store(i64.store(at, guest, t.let(t.pair(data.first))));
    } else {
      t.store({ 1: i32.store8, 2: i32.store16, 4: i32.store }[size](at, guest, t.let(t.word(data.first))));
    }
  }

  return { action: { writes, run, translate }, access: { kind, isNonaligned } };
}

/** Where in linear memory each byte is. A nonaligned access wraps at the end of a circular buffer. */
function locateBytes(
  cpu: C66Cpu,
  base: number,
  address: number,
  { kind, size, isNonaligned }: Transfer,
): number[] {
  const access = kind === 'load' ? 'read' : 'write';
  const byteAt = (byte: number): number => wrapAddress(cpu.registers, base, address, address + byte);
  const wraps = isNonaligned && byteAt(size - 1) !== address + size - 1;
  const first = wraps ? 0 : cpu.memory.locate(address, size, access);
  const places: number[] = [];
  for (let byte = 0; byte < size; byte++)
    places.push(wraps ? cpu.memory.locate(byteAt(byte), 1, access) : first + byte);
  return places;
}

function moving(scale: number): Form['bind'] {
  return ({ operands }) => {
    const [{ first: base }, offset, { first: destination }] = operands as [
      Registers,
      Registers | Constant,
      Registers,
    ];
    const action: Action = {
      writes: [{ register: destination, words: 1, delay: 0 }],
      run(cpu) {
        const state = cpu.registers;
        cpu.write(
          destination,
          wrapAddress(state, base, state[base], state[base] + distanceOf(state, offset, scale)),
          0,
        );
      },
      translate: (t) =>
        t.write(destination, translatedMove(t, base, translatedDistance(t, offset, scale)), 0),
    };
    return { action };
  };
}

/** A label here stands for its distance from the static base, in items. */
function offsetSlot(field: string, bits: number, size: number): Slot {
  const plain = unsignedSlot(field, bits);
  return {
    ...plain,
    encode(operand, context) {
      if (operand.kind !== 'constant' || !operand.isAddress || operand.isPending)
        return plain.encode(operand, context);
      return operand.value % size === 0
        ? plain.encode(constant(operand.value / size), context)
        : `the label is not a multiple of ${size} bytes from DP`;
    },
  };
}

/** The opfields are those for a register offset, a 5-bit constant and a 15-bit one. */
function addressArithmetic(
  mnemonic: string,
  scale: number,
  [byRegister, byConstant, long]: readonly number[],
): Form[] {
  const size = Math.abs(scale) as keyof typeof SIZE_NAMES;
  const summary = `Move an address ${scale > 0 ? 'up' : 'down'} by ${SIZE_NAMES[size]}s, circularly if AMR says so`;
  const shared = { mnemonic, summary, unit: 'D', bind: moving(scale) } as const;
  const short = (opfield: number, offset: Slot): Form => ({
    ...shared,
    bits: `${CONDITIONAL} dst[4:0] src2[4:0] src1[4:0] ${binary(opfield, 6)} 10000 s p`,
    slots: [registerSlot('src2'), offset, registerSlot('dst')],
  });
  const forms = [short(byRegister, registerSlot('src1')), short(byConstant, offsetSlot('src1', 5, size))];
  if (long === undefined) return forms;
  const bits = `${UNCONDITIONAL} dst[4:0] ucst15[14:0] y ${binary(long, 3)} 11 s p`;
  return [
    ...forms,
    { ...shared, bits, slots: [LONG_BASE, offsetSlot('ucst15', 15, size), registerSlot('dst')] },
  ];
}

/** SL keeps its word here until CMTL. With one core, nothing can break the link. */
const LINKED_WORD = LATCHES + LATCHES_PER_UNIT * UNIT_NAMES.indexOf('D2');

const PLAIN_ADDRESS: Slot = {
  name: '*baseR',
  decode: ({ baseR }) => {
    return {
      kind: 'address',
      base: SIDE_REGISTERS + baseR,
      update: 'none',
      subtracts: false,
      offset: constant(0),
      isScaled: true,
    };
  },
  encode(operand) {
    if (operand.kind !== 'address') return undefined;
    const { base, update, offset } = operand;
    const isPlain =
      sideOf(base) === 1 && update === 'none' && offset.kind === 'constant' && offset.value === 0;
    return isPlain ? { baseR: base % SIDE_REGISTERS } : 'the address must be a plain B register, such as *B4';
  },
};

function linked(mnemonic: string, opfield: number, summary: string, slots: Slot[], bind: Form['bind']): Form {
  const bits = `${CONDITIONAL} data[4:0] baseR[4:0] 00000 ${binary(opfield, 6)} 10000 1 p`;
  return { mnemonic, summary, unit: 'D', side: 1, movesData: true, bits, slots, bind };
}

function linkedForms(): Form[] {
  const data = registerSlot('data');
  return [
    linked('ll', 0x0c, 'Load a word, and link its address', [PLAIN_ADDRESS, data], (instruction) => {
      return transferring({ kind: 'load', size: 4 }, instruction);
    }),
    linked('sl', 0x0d, 'Hold a word for CMTL to store', [data, PLAIN_ADDRESS], ({ operands }) => ({
      action: {
        writes: [{ register: LINKED_WORD, words: 1, delay: 0 }],
        run: (cpu) => cpu.write(LINKED_WORD, cpu.registers[(operands[0] as Registers).first], 0),
      },
    })),
    linked('cmtl', 0x0e, 'Store the word that SL holds, and give 1', [PLAIN_ADDRESS, data], (instruction) => {
      const [address, { first }] = instruction.operands as [Address, Registers];
      const store = transferring(
        { kind: 'store', size: 4 },
        { ...instruction, operands: [registers(LINKED_WORD), address] },
      );
      const run = (cpu: C66Cpu): void => {
        store.action?.run(cpu);
        cpu.write(first, 1, LOAD_DELAY);
      };
      return {
        ...store,
        action: { writes: [{ register: first, words: 1, delay: LOAD_DELAY }], run, isReferenceOnly: true },
      };
    }),
  ];
}

export function memoryForms(): Form[] {
  return [
    ...TRANSFERS.flatMap(([mnemonic, opcode, transfer]) => transferForms(mnemonic, opcode, transfer)),
    ...addressArithmetic('addab', 1, [0x30, 0x32, 3]),
    ...addressArithmetic('addah', 2, [0x34, 0x36, 5]),
    ...addressArithmetic('addaw', 4, [0x38, 0x3a, 7]),
    ...addressArithmetic('addad', 8, [0x3c, 0x3d]),
    ...addressArithmetic('subab', -1, [0x31, 0x33]),
    ...addressArithmetic('subah', -2, [0x35, 0x37]),
    ...addressArithmetic('subaw', -4, [0x39, 0x3b]),
    ...linkedForms(),
  ];
}
