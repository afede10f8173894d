import { reverseBits } from '@lanewise/numerics';
import type { Fields } from '@lanewise/toolkit/isa';
import { type I32, i32, i64, select } from '@lanewise/toolkit/wasm';
import { converted, general, immediate } from '../../syntax/operands.ts';
import { type CskyForm, define, listing, type Semantics, spelling } from '../define.ts';
import { computing, threeOperands, twoRegisters, unary, withImmediate } from './arithmetic.ts';
import {
  type Calculation,
  calculation,
  intoZ,
  RX,
  RX3,
  RX4,
  RZ,
  RZ_MIDDLE,
  RZ3,
  RZ4,
  RZX,
  RZX3,
} from './fields.ts';

const AND = calculation('X and Y', (x, y) => x & y, i32.and);
const AND_NOT = calculation(
  'X and not Y',
  (x, y) => x & ~y,
  (x, y) => i32.and(x, i32.xor(y, -1)),
);
const OR = calculation('X or Y', (x, y) => x | y, i32.or);
const XOR = calculation('X exclusive-or Y', (x, y) => x ^ y, i32.xor);
const NOR = calculation(
  'Neither X nor Y',
  (x, y) => ~(x | y),
  (x, y) => i32.xor(i32.or(x, y), -1),
);
const MOVE = calculation(
  'Move',
  (x) => x,
  (x) => x,
);
const MOVE_HIGH = calculation(
  'Move to the high half, and clear the low half',
  (n) => n << 16,
  (n) => i32.shl(n, 16),
);
const CLEAR_BIT = calculation(
  'Clear a bit',
  (x, n) => x & ~(1 << n),
  (x, n) => i32.and(x, i32.rotl(~1, n)),
);
const SET_BIT = calculation(
  'Set a bit',
  (x, n) => x | (1 << n),
  (x, n) => i32.or(x, i32.shl(1, n)),
);
const LOW_MASK = calculation(
  'Set the low N bits',
  (n) => 2 ** n - 1,
  (n) => i32.shrU(-1, i32.sub(32, n)),
);

const LEFT = calculation('Shift left', (x, n) => x << n, i32.shl);
const RIGHT = calculation('Shift right, unsigned', (x, n) => x >>> n, i32.shrU);
const SIGNED_RIGHT = calculation('Shift right, signed', (x, n) => x >> n, i32.shrS);
const ROTATE = calculation('Rotate left', (x, n) => (x << n) | (x >>> -n), i32.rotl);

/** A register's count has six bits. From 32 on, even a rotation leaves nothing but the sign, or zero. */
function byRegister({ summary, run, translate }: Calculation, keepsSign = false): Calculation {
  return calculation(
    summary,
    (x, n) => (n & 32 ? (keepsSign ? x >> 31 : 0) : run(x, n)),
    (x, n) => select(i32.and(n, 32), keepsSign ? i32.shrS(x, 31) : i32.const(0), translate(x, n)),
  );
}

const BIT_AT = calculation(
  'Set bit X alone',
  (n) => byRegister(LEFT).run(1, n),
  (n) => byRegister(LEFT).translate(i32.const(1), n),
);
const FIRST_ONE = calculation('Count leading zeros', Math.clz32, (x) => i32.clz(x));
const FIRST_ZERO = calculation(
  'Count leading ones',
  (x) => Math.clz32(~x),
  (x) => i32.clz(i32.xor(x, -1)),
);

const EVEN_BYTES = 0x00ff_00ff;
const swapInHalves = (x: number): number => ((x & EVEN_BYTES) << 8) | ((x >>> 8) & EVEN_BYTES);
const swappedInHalves = (x: I32): I32 =>
  i32.or(i32.shl(i32.and(x, EVEN_BYTES), 8), i32.and(i32.shrU(x, 8), EVEN_BYTES));
const REVERSE_HALVES = calculation('Exchange the bytes of each half', swapInHalves, swappedInHalves);
const REVERSE_BYTES = calculation(
  'Reverse the bytes',
  (x) => ROTATE.run(swapInHalves(x), 16),
  (x) => i32.rotl(swappedInHalves(x), 16),
);

const REVERSE_BITS: Semantics = {
  summary: 'Reverse the bits',
  run(cpu, { z, x }) {
    cpu.r[z] = reverseBits(cpu.r[x], 32);
  },
  translate(t, { z, x }) {
    const value = t.let(REVERSE_BYTES.translate(t.r(x), t.r(x)));
    for (const [distance, mask] of [
      [4, 0x0f0f_0f0f],
      [2, 0x3333_3333],
      [1, 0x5555_5555],
    ]) {
      t.set(value, i32.or(i32.shl(i32.and(value, mask), distance), i32.and(i32.shrU(value, distance), mask)));
    }
    t.setR(z, value);
  },
};

const COUNT = immediate('n', '25:21');
const SHORT_COUNT = immediate('n', '4:0');
const CARRY_COUNT = immediate('n', '25:21', { min: 1 });

function registerForms(
  mnemonic: string,
  short: number,
  long: number,
  what: Calculation,
  commutes = false,
): CskyForm[] {
  return [
    ...twoRegisters(mnemonic, short, computing(what), commutes),
    ...threeOperands(mnemonic, long, computing(what)),
  ];
}

function shiftByImmediate(mnemonic: string, short: number, long: number, what: Calculation): CskyForm[] {
  return [
    define(listing(mnemonic, RZ3, RX3, SHORT_COUNT), short, intoZ(what, RX3, SHORT_COUNT)),
    spelling(listing(mnemonic, general('z', '7:5=10:8'), SHORT_COUNT), short),
    ...threeOperands(mnemonic, long, computing(what), COUNT),
  ];
}

function singleBit(mnemonic: string, short: number, long: number, what: Calculation): CskyForm[] {
  return [
    define(listing(mnemonic, RZX3, SHORT_COUNT), short, intoZ(what, RZX3, SHORT_COUNT)),
    spelling(listing(mnemonic, RZX3, RZX3, SHORT_COUNT), short),
    ...threeOperands(mnemonic, long, computing(what), COUNT),
  ];
}

/** Shifts by 1 to 32, and leaves the last bit shifted out in C. */
function shiftIntoCarry(
  mnemonic: string,
  word: number,
  kind: 'left' | 'unsigned' | 'signed' | 'rotate',
  summary: string,
): CskyForm {
  const lastOut = (n: number): number => (kind === 'left' ? 32 - n : n - 1);
  return define(listing(mnemonic, RZ, RX, CARRY_COUNT), word, {
    summary,
    run(cpu, fields) {
      const [value, n] = [cpu.r[fields.x], CARRY_COUNT.read(fields)];
      const wide = BigInt(kind === 'signed' ? value : value >>> 0);
      const above = kind === 'rotate' ? ((wide << 1n) | BigInt(cpu.c)) << 32n : 0n;
      cpu.setGeneral(fields.z, 1, kind === 'left' ? wide << BigInt(n) : (wide | above) >> BigInt(n));
      cpu.c = (value >>> lastOut(n)) & 1;
    },
    translate(t, fields) {
      const [value, n] = [t.r(fields.x), CARRY_COUNT.read(fields)];
      const wide = kind === 'signed' ? i64.extendS(value) : i64.extendU(value);
      const shifted = i32.wrap(kind === 'left' ? i64.shl(wide, n) : i64.shrS(wide, n));
      t.setR(
        fields.z,
        kind === 'rotate' ? i32.or(shifted, i32.shl(i32.or(i32.shl(value, 1), t.c()), 32 - n)) : shifted,
      );
      t.setC(i32.and(i32.shrU(value, lastOut(n)), 1));
    },
  });
}

const LONGEST_MOVE = 16;

function moves(): CskyForm[] {
  const [byte, half, width] = [immediate('n', '7:0'), immediate('n', '15:0'), CARRY_COUNT];
  const mask = (places: string, max: number): ReturnType<typeof converted> =>
    converted('n', places, { min: 1, max }, (n) => 2 ** n - 1);
  const bit = (places: string, min: number, max: number): ReturnType<typeof converted> =>
    converted('n', places, { min, max }, (n) => 1 << (n - min));
  return [
    spelling(['nop'], 0x6c03, { preferred: true }),
    define(listing('mov', RZ4, RX4), 0x6c03, intoZ(MOVE, RX4)),
    spelling(listing('mov', RZ, RX), 0xc400_4820, { preferred: true }),
    define(listing('movi', RZX3, byte), 0x3000, intoZ(MOVE, byte)),
    define(listing('movi', RZ_MIDDLE, half), 0xea00_0000, intoZ(MOVE, half)),
    define(listing('movih', RZ_MIDDLE, half), 0xea20_0000, intoZ(MOVE_HIGH, half)),
    spelling(listing('bmaski', RZX3, mask('7:0', 8)), 0x3000),
    spelling(listing('bmaski', RZ_MIDDLE, mask('15:0', LONGEST_MOVE)), 0xea00_0000),
    define(listing('bmaski', RZ, width), 0xc400_5020, {
      ...intoZ(LOW_MASK, width),
      hasNoText: (fields: Fields) => width.read(fields) <= LONGEST_MOVE,
    }),
    spelling(listing('bgeni', RZ_MIDDLE, bit('15:0', 0, 15)), 0xea00_0000),
    spelling(listing('bgeni', RZ_MIDDLE, bit('15:0', 16, 31)), 0xea20_0000),
  ];
}

export function logic(): CskyForm[] {
  const twelveBits = immediate('n', '11:0');
  const rightCount = converted('n', '25:21', { min: 1, max: 32 }, (n) => 32 - n);
  return [
    moves(),
    registerForms('and', 0x6800, 0xc400_2020, AND, true),
    registerForms('andn', 0x6801, 0xc400_2040, AND_NOT),
    registerForms('or', 0x6c00, 0xc400_2420, OR, true),
    registerForms('xor', 0x6c01, 0xc400_2440, XOR, true),
    registerForms('nor', 0x6c02, 0xc400_2480, NOR, true),
    spelling(listing('not', general('z', '9:6=5:2')), 0x6c02),
    spelling(listing('not', general('z', '9:6=5:2'), general('z', '9:6=5:2')), 0x6c02),
    spelling(listing('not', general('z', '4:0=20:16=25:21')), 0xc400_2480),
    spelling(listing('not', RZ, general('x', '20:16=25:21')), 0xc400_2480),
    withImmediate('andi', 0xe400_2000, AND, twelveBits),
    withImmediate('andni', 0xe400_3000, AND_NOT, twelveBits),
    withImmediate('xori', 0xe400_4000, XOR, twelveBits),
    withImmediate('ori', 0xec00_0000, OR, immediate('n', '15:0')),
    singleBit('bclri', 0x3880, 0xc400_2820, CLEAR_BIT),
    singleBit('bseti', 0x38a0, 0xc400_2840, SET_BIT),
    define(listing('bgenr', RZ, RX), 0xc400_5040, intoZ(BIT_AT, RX)),

    registerForms('lsl', 0x7000, 0xc400_4020, byRegister(LEFT)),
    registerForms('lsr', 0x7001, 0xc400_4040, byRegister(RIGHT)),
    registerForms('asr', 0x7002, 0xc400_4080, byRegister(SIGNED_RIGHT, true)),
    registerForms('rotl', 0x7003, 0xc400_4100, byRegister(ROTATE)),
    shiftByImmediate('lsli', 0x4000, 0xc400_4820, LEFT),
    shiftByImmediate('lsri', 0x4800, 0xc400_4840, RIGHT),
    shiftByImmediate('asri', 0x5000, 0xc400_4880, SIGNED_RIGHT),
    threeOperands('rotli', 0xc400_4900, computing(ROTATE), COUNT),
    spelling(listing('rotri', RZ, RX, rightCount), 0xc400_4900),
    spelling(listing('rotri', RZX, rightCount), 0xc400_4900),
    shiftIntoCarry('lslc', 0xc400_4c20, 'left', 'Shift left into C'),
    shiftIntoCarry('lsrc', 0xc400_4c40, 'unsigned', 'Shift right into C, unsigned'),
    shiftIntoCarry('asrc', 0xc400_4c80, 'signed', 'Shift right into C, signed'),
    shiftIntoCarry('xsr', 0xc400_4d00, 'rotate', 'Rotate right through C'),
    spelling(listing('asrc', RZX), 0xc400_4c80),

    unary('ff0', 0xc400_7c20, intoZ(FIRST_ZERO, RX)),
    unary('ff1', 0xc400_7c40, intoZ(FIRST_ONE, RX)),
    unary('brev', 0xc400_6200, REVERSE_BITS),
    define(listing('revb', RZ4, RX4), 0x7802, intoZ(REVERSE_BYTES, RX4)),
    define(listing('revh', RZ4, RX4), 0x7803, intoZ(REVERSE_HALVES, RX4)),
    unary('revb', 0xc400_6080, intoZ(REVERSE_BYTES, RX)),
    unary('revh', 0xc400_6100, intoZ(REVERSE_HALVES, RX)),
  ].flat();
}
