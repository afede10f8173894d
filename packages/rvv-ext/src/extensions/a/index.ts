import { constantOperand, hex, integerOps, type Operand, type Slot, Trap } from '@lanewise/toolkit/isa';
import { type I64, i32, i64 } from '@lanewise/toolkit/wasm';
import type { Hart } from '../../cpu.ts';
import {
  binary,
  type Details,
  defineExtension,
  type HartForm,
  instruction,
  type Xlen,
} from '../../define.ts';
import type { Operation } from '../../integer-forms.ts';
import type { HartTranslator } from '../../translator.ts';
import { ADD, AND, MAX, MAXU, MIN, MINU, OR, XOR } from '../i/operations.ts';

interface Unit {
  readonly suffix: string;
  readonly size: 4 | 8;
  readonly funct3: string;
}

const UNITS: readonly Unit[] = [
  { suffix: '.w', size: 4, funct3: '010' },
  { suffix: '.d', size: 8, funct3: '011' },
];

/** By the bits aq and rl. One hart cannot tell them apart. */
const ORDERINGS = ['', '.rl', '.aq', '.aqrl'];

/** Compilers write an offset of 0 before the address. */
const ZERO_OFFSET: Operand = {
  parse: (parser) => parser.text[parser.skipBlanks()] === '(' || constantOperand(0).parse(parser),
  print: () => '',
};

function atomics(name: string, funct5: string, xlen: Xlen, detailsOf: (size: 4 | 8) => Details): HartForm[] {
  const [source, rs2] = name === 'lr' ? ['', '00000'] : [' <rs2>,', 'rs2'];
  return UNITS.filter(({ size }) => 8 * size <= xlen).flatMap(({ suffix, size, funct3 }) => {
    const details = { ...detailsOf(size), operands: { zero: ZERO_OFFSET } };
    return ORDERINGS.map((ordering, aqrl) =>
      instruction(
        `${name}${suffix}${ordering} <rd>,${source} <zero>(<rs1>)`,
        `${funct5} ${binary(aqrl, 2)} ${rs2} rs1 ${funct3} rd 0101111`,
        details,
      ),
    );
  });
}

function alignedAddress(hart: Hart, rs1: number, size: number): bigint {
  const address = hart.address(rs1);
  if (address % BigInt(size) === 0n) return address;
  throw new Trap(
    'memory',
    `${size}-byte atomic access at ${hex(address)}: the address is not a multiple of ${size}`,
  );
}

function translateAddress(t: HartTranslator, rs1: number, size: number): I64 {
  t.bailIf(i32.and(t.w(rs1), size - 1));
  return t.address(rs1);
}

const SWAP: Operation = { summary: 'Swap', compute: (_, b) => b, translate: (_, b) => b };

const UPDATES = [
  ['amoswap', '00001', SWAP],
  ['amoadd', '00000', ADD],
  ['amoxor', '00100', XOR],
  ['amoand', '01100', AND],
  ['amoor', '01000', OR],
  ['amomin', '10000', MIN],
  ['amomax', '10100', MAX],
  ['amominu', '11000', MINU],
  ['amomaxu', '11100', MAXU],
] as const;

function readModifyWrite({ summary, compute, translate }: Operation, size: 4 | 8): Details {
  const bits = 8 * size;
  const ops = integerOps(bits);
  return {
    summary: `${summary}, atomically in memory`,
    run(hart, { rd, rs1, rs2 }) {
      const address = alignedAddress(hart, rs1, size);
      const old = BigInt.asIntN(bits, hart.load(address, size));
      hart.store(address, size, BigInt(compute(old, BigInt.asIntN(bits, hart.x(rs2)), bits)));
      hart.setX(rd, old);
    },
    translate(t, { rd, rs1, rs2 }) {
      const address = translateAddress(t, rs1, size);
      const old = t.let(t.access(address, size, 'read').load(ops.load));
      t.access(address, size, 'write').store(ops.store, translate(old, t.integer(rs2, bits), ops, t));
      t.setX(rd, old);
    },
  };
}

export const zaamo = defineExtension({
  name: 'zaamo',
  summary: 'Atomic memory operations',
  ratified: '1.0',
  instructions: (_, { xlen }) =>
    UPDATES.flatMap(([name, funct5, operation]) =>
      atomics(name, funct5, xlen, (size) => readModifyWrite(operation, size)),
    ),
});

/** `reservation` holds one more than the reserved address, or 0. */
function loadReserved(reservation: Slot<'i64'>, size: 4 | 8): Details {
  return {
    summary: 'Load, and reserve the address',
    run(hart, { rd, rs1 }) {
      const address = alignedAddress(hart, rs1, size);
      hart.setX(rd, BigInt.asIntN(8 * size, hart.load(address, size)));
      hart.doublewords[reservation.offset / 8] = address + 1n;
    },
    translate(t, { rd, rs1 }) {
      const address = translateAddress(t, rs1, size);
      t.setX(rd, t.loadInteger(address, size, 'signed'));
      t.write(reservation, i64.add(address, 1));
    },
  };
}

function storeConditional(reservation: Slot<'i64'>, size: 4 | 8): Details {
  return {
    summary: 'Store if the address is still reserved; rd becomes 0 if it was',
    run(hart, { rd, rs1, rs2 }) {
      const address = alignedAddress(hart, rs1, size);
      const isReserved = hart.doublewords[reservation.offset / 8] === address + 1n;
      if (isReserved) hart.store(address, size, hart.x(rs2));
      hart.doublewords[reservation.offset / 8] = 0n;
      hart.setX(rd, isReserved ? 0 : 1);
    },
    translate(t, { rd, rs1, rs2 }) {
      const address = translateAddress(t, rs1, size);
      t.bailIf(i64.ne(t.read(reservation), i64.add(address, 1)));
      t.storeInteger(address, size, t.x(rs2));
      t.write(reservation, i64.const(0));
      t.setX(rd, i64.const(0));
    },
  };
}

export const zalrsc = defineExtension({
  name: 'zalrsc',
  summary: 'Load-reserved and store-conditional',
  ratified: '1.0',
  layout: (planner) => planner.slot('i64'),
  instructions: (reservation, { xlen }) => [
    ...atomics('lr', '00010', xlen, (size) => loadReserved(reservation, size)),
    ...atomics('sc', '00011', xlen, (size) => storeConditional(reservation, size)),
  ],
});

export const a = defineExtension({
  name: 'a',
  summary: 'Atomic instructions',
  ratified: '2.1',
  needs: [zaamo, zalrsc],
  predefined: () => ({ __riscv_atomic: '1' }),
});
