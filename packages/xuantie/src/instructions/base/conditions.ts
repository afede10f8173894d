import { type I32, i32, select } from '@lanewise/toolkit/wasm';
import { immediate, type Source } from '../../syntax/operands.ts';
import { type CskyForm, define, listing, type Semantics, spelling } from '../define.ts';
import { type Calculation, calculation, intoC, RX, RX3, RX4, RY, RY4, RZ, RZ_HIGH, RZ4 } from './fields.ts';

const BYTE_MASKS = [0xff, 0xff00, 0xff_0000, 0xff00_0000];

const NOT_BELOW = calculation('Set C if X >= Y, unsigned', (x, y) => x >>> 0 >= y >>> 0, i32.geU);
const LESS = calculation('Set C if X < Y, signed', (x, y) => x < y, i32.ltS);
const GREATER = calculation('Set C if X > Y, signed', (x, y) => x > y, i32.gtS);
const DIFFERS = calculation('Set C if X != Y', (x, y) => x !== y, i32.ne);
const SHARES_BITS = calculation(
  'Set C if X and Y share a bit',
  (x, y) => (x & y) !== 0,
  (x, y) => i32.ne(i32.and(x, y), 0),
);
const BIT = calculation(
  'Copy a bit to C',
  (x, n) => (x >>> n) & 1,
  (x, n) => i32.and(i32.shrU(x, n), 1),
);
const NO_ZERO_BYTE = calculation(
  'Set C if no byte is zero',
  (x) => BYTE_MASKS.every((mask) => x & mask),
  (x) => BYTE_MASKS.map((mask) => i32.ne(i32.and(x, mask), 0)).reduce((all, one) => i32.and(all, one)),
);

function registers(
  mnemonic: string,
  short: number,
  long: number,
  what: Calculation,
  mirrored?: string,
): CskyForm[] {
  return [
    define(listing(mnemonic, RX4, RY4), short, intoC(what, RX4, RY4)),
    define(listing(mnemonic, RX, RY), long, intoC(what, RX, RY)),
    ...(mirrored
      ? [spelling(listing(mirrored, RY4, RX4), short), spelling(listing(mirrored, RY, RX), long)]
      : []),
  ];
}

function immediates(
  mnemonic: string,
  short: number,
  long: number,
  what: Calculation,
  min: number,
  longPlaces = '15:0',
): CskyForm[] {
  const [small, large] = [immediate('n', '4:0', { min }), immediate('n', longPlaces, { min })];
  return [
    define(listing(mnemonic, RX3, small), short, intoC(what, RX3, small)),
    define(listing(mnemonic, RX, large), long, intoC(what, RX, large)),
  ];
}

function fromC(summary: string, inverted: number): Semantics {
  return {
    summary,
    run(cpu, { z }) {
      cpu.r[z] = cpu.c ^ inverted;
    },
    translate: (t, { z }) => t.setR(z, i32.xor(t.c(), inverted)),
  };
}

const STEP = immediate('n', '4:0');

/** Where C is `when`, Z becomes X plus `sign` times N, or with no sign, zero. */
function conditional(summary: string, when: number, sign?: number): Semantics {
  return {
    summary: `${summary} if C is ${when ? 'set' : 'clear'}`,
    run(cpu, { z, x, n }) {
      if (cpu.c === when) cpu.r[z] = sign ? cpu.r[x] + sign * n : 0;
    },
    translate(t, { z, x, n }) {
      const value: I32 = sign ? i32.add(t.r(x), sign * n) : i32.const(0);
      t.setR(z, when ? select(t.c(), value, t.r(z)) : select(t.c(), t.r(z), value));
    },
  };
}

function conditionals(letter: string, when: number): CskyForm[] {
  const [increment, decrement, clear] = when
    ? [0xc400_0c40, 0xc400_0d00, 0xc400_2c40]
    : [0xc400_0c20, 0xc400_0c80, 0xc400_2c20];
  return [
    define(listing(`inc${letter}`, RZ_HIGH, RX, STEP), increment, conditional('Z = X + N', when, 1)),
    define(listing(`dec${letter}`, RZ_HIGH, RX, STEP), decrement, conditional('Z = X - N', when, -1)),
    define(listing(`clr${letter}`, RZ_HIGH), clear, conditional('Clear Z', when)),
    spelling(listing(`mov${letter}`, RZ_HIGH, RX), increment, { preferred: true }),
  ];
}

function decrement(
  mnemonic: string,
  word: number,
  relation: string,
  { run, translate }: Calculation,
): CskyForm {
  const amount: Source = immediate('n', '25:21');
  return define(listing(mnemonic, RZ, RX, amount), word, {
    summary: `Z = X - N, and set C if Z ${relation} 0`,
    run(cpu, { z, x, n }) {
      cpu.r[z] = cpu.r[x] - n;
      cpu.c = run(cpu.r[z], 0);
    },
    translate(t, { z, x, n }) {
      const value = t.let(i32.sub(t.r(x), n));
      t.setR(z, value);
      t.setC(translate(value, i32.const(0)));
    },
  });
}

export function conditions(): CskyForm[] {
  return [
    registers('cmphs', 0x6400, 0xc400_0420, NOT_BELOW, 'cmpls'),
    registers('cmplt', 0x6401, 0xc400_0440, LESS, 'cmpgt'),
    registers('cmpne', 0x6402, 0xc400_0480, DIFFERS),
    registers('tst', 0x6802, 0xc400_2080, SHARES_BITS),
    immediates('cmphsi', 0x3800, 0xeb00_0000, NOT_BELOW, 1),
    immediates('cmplti', 0x3820, 0xeb20_0000, LESS, 1),
    immediates('cmpnei', 0x3840, 0xeb40_0000, DIFFERS, 0),
    immediates('btsti', 0x38c0, 0xc400_2880, BIT, 0, '25:21'),
    define(listing('tstnbz', RX4), 0x6803, intoC(NO_ZERO_BYTE, RX4)),
    define(listing('tstnbz', RX), 0xc400_2100, intoC(NO_ZERO_BYTE, RX)),

    spelling(['setc'], 0x6400, { preferred: true }),
    spelling(['clrc'], 0x6402, { preferred: true }),
    spelling(listing('cmplei', RX3, immediate('n', '4:0')), 0x3820),
    spelling(listing('cmplei', RX, immediate('n', '15:0')), 0xeb20_0000),
    spelling(listing('tstle', RX3), 0x3820),
    spelling(listing('tstle', RX), 0xeb20_0000),
    spelling(listing('tstne', RX3), 0x3840),
    spelling(listing('tstne', RX), 0xeb40_0000),
    spelling(listing('tstlt', RX), 0xc7e0_2880),

    define(listing('mvc', RZ), 0xc400_0500, fromC('Move C', 0)),
    define(listing('mvcv', RZ4), 0x6403, fromC('Move the inverse of C', 1)),
    define(listing('mvcv', RZ), 0xc400_0600, fromC('Move the inverse of C', 1)),
    conditionals('f', 0),
    conditionals('t', 1),
    decrement('decgt', 0xc400_1020, '>', GREATER),
    decrement('declt', 0xc400_1040, '<', LESS),
    decrement('decne', 0xc400_1080, '!=', DIFFERS),
  ].flat();
}
