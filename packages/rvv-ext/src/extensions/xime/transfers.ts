import type { Fields } from '@lanewise/toolkit/isa';
import { type I32, i64 } from '@lanewise/toolkit/wasm';
import type { Hart } from '../../cpu.ts';
import type { HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import {
  type Count,
  forEach,
  Place,
  quotient,
  remainder,
  remaining,
  specialise,
  times,
} from '../../tiles/loops.ts';
import { type Access, checkRows, clearBytes, copyBytes, exchange, locateRows } from '../../tiles/memory.ts';
import type { HartTranslator } from '../../translator.ts';
import { zve32x } from '../v/index.ts';
import { tileInstruction, whyMisaligned } from './forms.ts';
import { xime } from './index.ts';
import type { Geometry, Limit } from './layout.ts';

/** How a load packs a register. Elements are `across * down` times narrower than SEW. */
interface Packing {
  readonly suffix: string;
  readonly ss: string;
  /** A register holds `down` rows of `across * L` tiles. */
  readonly across: number;
  readonly down: number;
  readonly summary: string;
}

// biome-ignore format: a table
const PACKINGS: readonly Packing[] = [
  { suffix: '',    ss: '00', across: 1, down: 1, summary: 'tiles' },
  { suffix: '.a2', ss: '01', across: 2, down: 1, summary: 'tiles of half-width elements, side by side' },
  { suffix: '.a4', ss: '10', across: 4, down: 1, summary: 'tiles of quarter-width elements, side by side' },
  { suffix: '.b2', ss: '11', across: 1, down: 2, summary: 'tiles of half-width elements, in two rows' },
];

interface Transfer {
  readonly access: Access;
  readonly packing: Packing;
  /** Whether it zeroes the elements that it does not load. */
  readonly clears: boolean;
}

/** A section of a matrix, and where an RMUL × CMUL group holds it. */
class Section {
  readonly register: number;
  readonly registers: number;
  readonly elementBytes: number;
  readonly rows: number;
  readonly columns: number;
  /** The bytes of a row of a tile. */
  readonly piece: number;
  /** How a row's number gives its offset: each digit's place value, its radix, and the bytes for each unit. */
  readonly rowDigits: readonly Digit[];
  /** The same for the number of a piece in a row. */
  readonly pieceDigits: readonly Digit[];

  constructor({ sew, lambda, tiles }: Geometry, { across, down }: Packing, { vd, vs3, rmul, cmul }: Fields) {
    const [rowRegisters, columnRegisters] = [1 << rmul, 1 << cmul];
    const tilesAcross = across * tiles;
    this.register = vd ?? vs3;
    this.registers = rowRegisters * columnRegisters;
    this.elementBytes = sew / 8 / (across * down);
    this.rows = rowRegisters * down * lambda;
    this.columns = columnRegisters * tilesAcross * lambda;
    this.piece = lambda * this.elementBytes;
    const tileBytes = lambda * this.piece;
    const registerBytes = down * tilesAcross * tileBytes;
    this.rowDigits = [
      [1, lambda, this.piece],
      [lambda, down, tilesAcross * tileBytes],
      [down * lambda, rowRegisters, columnRegisters * registerBytes],
    ];
    this.pieceDigits =
      down === 1
        ? [[1, columnRegisters * tilesAcross, tileBytes]]
        : [
            [1, tilesAcross, tileBytes],
            [tilesAcross, columnRegisters, registerBytes],
          ];
  }
}

type Digit = readonly [placeValue: number, radix: number, bytes: number];

function offsetOf(digits: readonly Digit[], index: number): number {
  return digits.reduce((sum, [place, radix, bytes]) => sum + (Math.floor(index / place) % radix) * bytes, 0);
}

function placeOf(start: Place, digits: readonly Digit[], index: Count): Place {
  return digits
    .filter(([, radix]) => radix > 1)
    .reduce((sum, [place, radix, bytes]) => sum.plus(remainder(quotient(index, place), radix), bytes), start);
}

function transfer(hart: Hart, { rs1, rs2 }: Fields, section: Section, { access, clears }: Transfer): void {
  const vectors = hart.stateOf(zve32x);
  const limits = hart.stateOf(xime);
  const { register, elementBytes, piece } = section;
  const count = Math.min(limits.get('maxrows'), section.rows);
  const bytes = Math.min(limits.get('maxcols'), section.columns) * elementBytes;
  const stride = hart.x(rs2) * BigInt(elementBytes);
  const rows = locateRows(hart, { base: hart.x(rs1), stride, count, bytes }, access);
  if (clears) vectors.bytes(register, section.registers).fill(0);
  for (const [i, inMemory] of rows.entries()) {
    const row = vectors.offsetOf(register) + offsetOf(section.rowDigits, i);
    for (let at = 0; at < bytes; at += piece) {
      const inRegister = row + offsetOf(section.pieceDigits, at / piece);
      exchange(hart, access, inMemory + at, inRegister, Math.min(piece, bytes - at));
    }
  }
}

const MOST_PIECES_UNROLLED = 16;

function translateTransfer(
  t: HartTranslator,
  { rs1, rs2 }: Fields,
  section: Section,
  { access, clears }: Transfer,
): void {
  const { vectors, limits } = t.layoutOf(xime);
  const { elementBytes, piece } = section;
  const groupBytes = section.registers * vectors.vlenb;
  const group = Place.state(t, vectors.registers + section.register * vectors.vlenb, groupBytes);
  const limited = (limit: Limit, most: number): I32 => remaining(t, t.read(limits[limit]), 0, most) as I32;
  const sizes = { rows: limited('maxrows', section.rows), columns: limited('maxcols', section.columns) };
  specialise<'rows' | 'columns'>(t, sizes, section, ({ rows, columns }) => {
    const isWhole = typeof columns === 'number';
    const bytes = times(columns, elementBytes);
    const stride = i64.mul(t.x(rs2), elementBytes);
    const rowAt = checkRows(t, { base: t.x(rs1), stride, count: rows, bytes }, access);
    if (clears && !isWhole) clearBytes(t, group, groupBytes);
    const emitRow = (i: Count): void => {
      const [inMemory, row] = [rowAt(i), placeOf(group, section.rowDigits, i)];
      const emitPiece = (at: Count): void => {
        const ends = [placeOf(row, section.pieceDigits, quotient(at, piece)), inMemory.plus(at)];
        const [to, from] = access === 'read' ? ends : ends.reverse();
        copyBytes(t, to, from, isWhole ? piece : remaining(t, bytes, at, piece));
      };
      forEach(t, bytes, piece, emitPiece, MOST_PIECES_UNROLLED);
    };
    forEach(t, rows, 1, emitRow, 1);
  });
}

const LARGEST_MULTIPLIER = 0b11;

function transferInstruction(
  plan: Plan,
  syntax: string,
  bits: string,
  summary: string,
  details: Transfer,
): HartForm {
  const { packing } = details;
  return tileInstruction(plan, `${syntax}, (<rs1>), <rs2>, <rmul>, <cmul>`, bits, {
    summary,
    reserved: ({ rmul, cmul }) =>
      rmul === LARGEST_MULTIPLIER && cmul === LARGEST_MULTIPLIER
        ? 'a group of 8 × 8 is more than the 32 registers'
        : undefined,
    whyIllegal({ sew }, { vd, vs3, rmul, cmul }) {
      const bits = sew / (packing.across * packing.down);
      if (bits < 8) return `SEW is ${sew}, so its elements would have only ${bits} bits`;
      return whyMisaligned(vd ?? vs3, 1 << (rmul + cmul));
    },
    run: (hart, fields, geometry) => transfer(hart, fields, new Section(geometry, packing, fields), details),
    translate: (t, fields, geometry) =>
      translateTransfer(t, fields, new Section(geometry, packing, fields), details),
  });
}

export function loadsAndStores(plan: Plan): HartForm[] {
  const operands = 'rmul[1:0] cmul[1:0] rs2 rs1';
  const loads = PACKINGS.flatMap((packing) =>
    [true, false].map((clears) =>
      transferInstruction(
        plan,
        `mload${packing.suffix}${clears ? '' : '.u'} <vd>`,
        `${Number(!clears)} ${packing.ss} ${operands} 000 vd`,
        `Load a section of a matrix as ${packing.summary}, and ${clears ? 'zero' : 'keep'} the rest of the group`,
        { access: 'read', packing, clears },
      ),
    ),
  );
  const store: Transfer = { access: 'write', packing: PACKINGS[0], clears: false };
  return [
    ...loads,
    transferInstruction(
      plan,
      'mstore <vs3>',
      `0 00 ${operands} 001 vs3`,
      'Store tiles as a section of a matrix',
      store,
    ),
  ];
}
