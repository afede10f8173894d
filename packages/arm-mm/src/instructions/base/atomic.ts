import {
  type Fields,
  type GuestBytes,
  hex,
  type Operand,
  readInteger,
  STORES,
  Trap,
  UNSIGNED_LOADS,
  writeInteger,
} from '@lanewise/toolkit/isa';
import { type I64, i64, select } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { SP, STATE } from '../../state.ts';
import { REGISTERS } from '../../syntax/registers.ts';
import type { ArmTranslator } from '../../translator.ts';
import { type ArmForm, alias, binary, type Details, instruction } from '../define.ts';
import { integerLoad, integerStore, type Transfer } from './transfers.ts';

// There is one processor, so acquire and release need no code: they only change the name.

interface Size {
  /** The `size` bits of the encoding. */
  readonly size: string;
  readonly bytes: number;
  readonly suffix: string;
  readonly R: 'W' | 'X';
}

const SIZES: readonly Size[] = ['b', 'h', '', ''].map((suffix, scale) => ({
  size: binary(scale, 2),
  bytes: 1 << scale,
  suffix,
  R: scale === 3 ? 'X' : 'W',
}));

const ORDERINGS = [
  { ordering: '', acquire: 0, release: 0 },
  { ordering: 'a', acquire: 1, release: 0 },
  { ordering: 'l', acquire: 0, release: 1 },
  { ordering: 'al', acquire: 1, release: 1 },
];

const BASE = '[<Xn|SP>{, #0}]';

function locateAligned(cpu: ArmCpu, n: number, bytes: number, access: 'read' | 'write'): number {
  const address = cpu.xOrSp(n);
  if (address % BigInt(bytes) !== 0n) {
    throw new Trap('memory', `an atomic ${bytes}-byte access at ${hex(address)} is not aligned`);
  }
  return cpu.locate(address, bytes, access);
}

function translateAligned(t: ArmTranslator, n: number, bytes: number, access: 'read' | 'write'): GuestBytes {
  t.bailIf(i64.ne(i64.and(t.xOrSp(n), bytes - 1), 0));
  return t.access(t.xOrSp(n), bytes, access);
}

function ordered(transfer: Transfer, summary: string): Details {
  const { bytes, access } = transfer;
  return {
    summary,
    run: (cpu, { t, n }) => transfer.run(cpu, t, locateAligned(cpu, n, bytes, access)),
    translate: (t, fields) =>
      transfer.translate(t, fields.t, translateAligned(t, fields.n, bytes, access), 0),
  };
}

function orderedForms({ size, bytes, suffix, R }: Size): ArmForm[] {
  const operands = `${suffix} <${R}t>, ${BASE}`;
  return [
    instruction(
      `ldar${operands}`,
      `${size} 001000 110 11111 1 11111 nnnnn ttttt`,
      ordered(integerLoad(bytes), 'Load-acquire'),
    ),
    instruction(
      `stlr${operands}`,
      `${size} 001000 100 11111 1 11111 nnnnn ttttt`,
      ordered(integerStore(bytes), 'Store-release'),
    ),
    instruction(`ldapr${operands}`, `${size} 111000 101 11111 1100 00 nnnnn ttttt`, {
      ...ordered(integerLoad(bytes), 'Load-acquire, with the weaker RCpc ordering'),
      feature: 'rcpc',
    }),
  ];
}

function exclusiveForms({ size, bytes, suffix, R }: Size, isPair: boolean, isOrdered: boolean): ArmForm[] {
  const names = isPair ? ['t', 't2'] : ['t'];
  const registers = names.map((name) => `<${R}${name}>`).join(', ');
  const ending = isPair ? 'xp' : `xr${suffix}`;
  const pattern = (L: number, s: string): string =>
    `${size} 001000 0${L}${Number(isPair)} ${s} ${Number(isOrdered)} ${isPair ? 't2[4:0]' : '11111'} nnnnn ttttt`;
  return [
    instruction(`ld${isOrdered ? 'a' : ''}${ending} ${registers}, ${BASE}`, pattern(1, '11111'), {
      summary: 'Load exclusive',
      reserved: ({ t, t2 }) => (t === t2 ? 'loading one register twice is unpredictable' : undefined),
      run(cpu, fields) {
        const start = locateAligned(cpu, fields.n, bytes * names.length, 'read');
        cpu.setState(STATE.exclusive, cpu.xOrSp(fields.n) + 1n);
        for (const [i, name] of names.entries())
          cpu.setX(fields[name], readInteger(cpu.memory, start + i * bytes, bytes));
      },
    }),
    instruction(`st${isOrdered ? 'l' : ''}${ending} <Ws>, ${registers}, ${BASE}`, pattern(0, 'sssss'), {
      summary: 'Store exclusive; Ws becomes 0 if it stored, and 1 if not',
      reserved: ({ s, t, t2, n }) =>
        s === t || s === t2 || (s === n && n !== SP)
          ? 'a status register that is also a source is unpredictable'
          : undefined,
      run(cpu, fields) {
        const isMonitored = cpu.state(STATE.exclusive) === cpu.xOrSp(fields.n) + 1n;
        if (isMonitored) {
          const start = locateAligned(cpu, fields.n, bytes * names.length, 'write');
          for (const [i, name] of names.entries())
            writeInteger(cpu.memory, start + i * bytes, bytes, cpu.x(fields[name]));
        }
        cpu.setState(STATE.exclusive, 0n);
        cpu.setX(fields.s, isMonitored ? 0n : 1n);
      },
    }),
  ];
}

/** A read-modify-write. Its operands arrive sign-extended if it is `signed`. */
interface Update {
  readonly name: string;
  /** The `o3` and `opc` bits. */
  readonly opc: string;
  readonly signed?: boolean;
  apply(old: bigint, value: bigint): bigint;
  translate(old: I64, value: I64): I64;
}

const larger = (a: bigint, b: bigint): bigint => (a > b ? a : b);
const smaller = (a: bigint, b: bigint): bigint => (a < b ? a : b);

const UPDATES: readonly Update[] = [
  { name: 'add', opc: '0000', apply: (a, b) => a + b, translate: i64.add },
  { name: 'clr', opc: '0001', apply: (a, b) => a & ~b, translate: (a, b) => i64.and(a, i64.xor(b, -1)) },
  { name: 'eor', opc: '0010', apply: (a, b) => a ^ b, translate: i64.xor },
  { name: 'set', opc: '0011', apply: (a, b) => a | b, translate: i64.or },
  {
    name: 'smax',
    opc: '0100',
    signed: true,
    apply: larger,
    translate: (a, b) => select(i64.gtS(a, b), a, b),
  },
  {
    name: 'smin',
    opc: '0101',
    signed: true,
    apply: smaller,
    translate: (a, b) => select(i64.ltS(a, b), a, b),
  },
  { name: 'umax', opc: '0110', apply: larger, translate: (a, b) => select(i64.gtU(a, b), a, b) },
  { name: 'umin', opc: '0111', apply: smaller, translate: (a, b) => select(i64.ltU(a, b), a, b) },
  { name: 'swp', opc: '1000', apply: (_, b) => b, translate: (_, b) => b },
];

function translateExtend(value: I64, bytes: number, signed = false): I64 {
  const spare = 64 - 8 * bytes;
  return (signed ? i64.shrS : i64.shrU)(i64.shl(value, spare), spare);
}

function updateForms({ size, bytes, suffix, R }: Size, update: Update): ArmForm[] {
  const { name, opc, signed } = update;
  const extend = signed ? BigInt.asIntN : BigInt.asUintN;
  const details: Details = {
    feature: 'lse',
    summary: name === 'swp' ? 'Atomic swap' : `Atomic ${name} in memory, returning the old value`,
    run(cpu, { s, t, n }) {
      const offset = locateAligned(cpu, n, bytes, 'write');
      const old = readInteger(cpu.memory, offset, bytes);
      writeInteger(
        cpu.memory,
        offset,
        bytes,
        update.apply(extend(8 * bytes, old), extend(8 * bytes, cpu.x(s))),
      );
      cpu.setX(t, old);
    },
    translate(t, fields) {
      const memory = translateAligned(t, fields.n, bytes, 'write');
      const old = t.let(memory.load(UNSIGNED_LOADS[bytes]));
      const value = translateExtend(t.x(fields.s), bytes, signed);
      memory.store(STORES[bytes], update.translate(translateExtend(old, bytes, signed), value));
      t.setX(fields.t, old);
    },
  };
  return ORDERINGS.flatMap(({ ordering, acquire, release }) => {
    const pattern = (t: string): string => `${size} 111000 ${acquire}${release}1 sssss ${opc} 00 nnnnn ${t}`;
    const ending = `${name}${ordering}${suffix} <${R}s>`;
    const load = instruction(
      `${name === 'swp' ? '' : 'ld'}${ending}, <${R}t>, [<Xn|SP>]`,
      pattern('ttttt'),
      details,
    );
    return acquire || name === 'swp' ? [load] : [load, alias(`st${ending}, [<Xn|SP>]`, pattern('11111'))];
  });
}

function compareAndSwaps({ size, bytes, suffix, R }: Size): ArmForm[] {
  return ORDERINGS.map(({ ordering, acquire, release }) =>
    instruction(
      `cas${ordering}${suffix} <${R}s>, <${R}t>, ${BASE}`,
      `${size} 001000 1${acquire}1 sssss ${release} 11111 nnnnn ttttt`,
      {
        feature: 'lse',
        summary: 'Compare and swap in memory',
        run(cpu, { s, t, n }) {
          const offset = locateAligned(cpu, n, bytes, 'write');
          const old = readInteger(cpu.memory, offset, bytes);
          if (old === cpu.x(s, 8 * bytes)) writeInteger(cpu.memory, offset, bytes, cpu.x(t));
          cpu.setX(s, old);
        },
        translate(t, fields) {
          const memory = translateAligned(t, fields.n, bytes, 'write');
          const old = t.let(memory.load(UNSIGNED_LOADS[bytes]));
          const matches = i64.eq(old, translateExtend(t.x(fields.s), bytes));
          memory.store(STORES[bytes], select(matches, t.x(fields.t), old));
          t.setX(fields.s, old);
        },
      },
    ),
  );
}

/** An even register and the next one. */
function consecutivePair(field: string, R: 'W' | 'X'): Operand {
  const names = REGISTERS[R];
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const first = names.parse(parser);
      const second = first !== undefined && parser.expect(',') ? names.parse(parser) : undefined;
      if (first === undefined || second === undefined) return false;
      if (second !== first + 1) return parser.reject('the registers of a pair must be consecutive', at);
      return parser.set(field, first, at, 'the first register number');
    },
    print: (fields: Fields) => `${names.names[fields[field]]}, ${names.names[fields[field] + 1]}`,
  };
}

function pairCompareAndSwaps({ size, bytes, R }: Size): ArmForm[] {
  return ORDERINGS.map(({ ordering, acquire, release }) =>
    instruction(
      `casp${ordering} <expected>, <replacement>, ${BASE}`,
      `0${size[1]} 001000 0${acquire}1 s[4:1] 0 ${release} 11111 nnnnn t[4:1] 0`,
      {
        feature: 'lse',
        summary: 'Compare and swap a pair in memory',
        operands: { expected: consecutivePair('s', R), replacement: consecutivePair('t', R) },
        run(cpu, { s, t, n }) {
          const start = locateAligned(cpu, n, 2 * bytes, 'write');
          const old = [0, 1].map((i) => readInteger(cpu.memory, start + i * bytes, bytes));
          if (old.every((value, i) => value === cpu.x(s + i, 8 * bytes))) {
            for (const i of [0, 1]) writeInteger(cpu.memory, start + i * bytes, bytes, cpu.x(t + i));
          }
          for (const i of [0, 1]) cpu.setX(s + i, old[i]);
        },
      },
    ),
  );
}

export function atomicInstructions(): ArmForm[] {
  const pairSizes = SIZES.filter(({ bytes }) => bytes >= 4);
  return [
    ...SIZES.flatMap(orderedForms),
    ...[false, true].flatMap((isOrdered) => [
      ...SIZES.flatMap((size) => exclusiveForms(size, false, isOrdered)),
      ...pairSizes.flatMap((size) => exclusiveForms(size, true, isOrdered)),
    ]),
    ...SIZES.flatMap((size) => UPDATES.flatMap((update) => updateForms(size, update))),
    ...SIZES.flatMap(compareAndSwaps),
    ...pairSizes.flatMap(pairCompareAndSwaps),
  ];
}
