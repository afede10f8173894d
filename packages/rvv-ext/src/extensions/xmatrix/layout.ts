import {
  choiceOption,
  LanewiseError,
  type Option,
  type Options,
  type Slot,
  tabulate,
} from '@lanewise/toolkit/isa';
import type { Planner } from '../../plan.ts';
import type { ModeField } from '../../state.ts';
import { VECTOR_BYTES } from '../../tiles/loops.ts';
import { TYPE_INDEX_BITS } from './mtype.ts';

export interface MatrixOptions {
  /** The bits in a tile register. The default makes four rows. */
  readonly mlen: number | undefined;
  /** The bits in a row of a tile register. The default is 128, or less if MLEN needs that. */
  readonly rlen: number | undefined;
}

const USUAL_RLEN = 128;
const USUAL_ROWS = 4;

function lengthOption(least: number, most: number, description: string): Option<number | undefined> {
  const lengths = tabulate(Math.log2(most / least) + 1, (i) => least * 2 ** i);
  return {
    ...choiceOption(lengths, { description, placeholder: 'bits', default: least }),
    default: undefined,
  };
}

export const MATRIX_OPTIONS: Options<MatrixOptions> = {
  mlen: lengthOption(2 ** 5, 2 ** 24, 'xmatrix: the length of a tile register: four rows, unless given'),
  rlen: lengthOption(2 ** 4, 2 ** 16, 'xmatrix: the length of a row of a tile register: 128, unless given'),
};

export type Dimension = 'm' | 'k' | 'n';

/** The tile registers, or the accumulators. */
export interface Bank {
  readonly prefix: 'tr' | 'acc';
  readonly count: number;
  /** Where its first register starts. */
  readonly start: number;
  /** The bytes in a row. */
  readonly pitch: number;
  /** The bytes in a register. */
  readonly size: number;
}

/** @internal */
export interface MatrixLayout {
  readonly mlen: number;
  readonly rlen: number;
  /** The rows of every register. */
  readonly rows: number;
  readonly tr: Bank;
  readonly acc: Bank;
  /** tile_m, tile_k and tile_n. */
  readonly tile: Readonly<Record<Dimension, Slot<'i32'>>>;
  /** An index into `TYPES`, or `MILL`. */
  readonly type: Slot<'i32'>;
  readonly mode: ModeField;
  /** Three areas for translated code. Each has `rows` rows, which hold four times a tile register's. */
  readonly scratch: { readonly a: number; readonly b: number; readonly c: number; readonly pitch: number };
}

export const REGISTER_COUNTS = { tr: 8, acc: 2 } as const;

/** An accumulator has room for elements of four times SEW. */
const QUAD = 4;

export function layOutMatrices(planner: Planner, options: MatrixOptions): MatrixLayout {
  const rlen = options.rlen ?? Math.min(USUAL_RLEN, (options.mlen ?? Infinity) / 2);
  const mlen = options.mlen ?? USUAL_ROWS * rlen;
  if (mlen <= rlen) {
    throw new LanewiseError(
      `mlen is ${mlen} and rlen is ${rlen}, but a tile register needs two rows or more`,
    );
  }
  const rows = mlen / rlen;
  const bank = (prefix: Bank['prefix'], pitch: number): Bank => {
    const count = REGISTER_COUNTS[prefix];
    return { prefix, count, pitch, size: rows * pitch, start: planner.reserve(count * rows * pitch) };
  };
  const pitch = (QUAD * rlen) / 8;
  const area = (): number => planner.reserve(rows * pitch + VECTOR_BYTES);
  return {
    mlen,
    rlen,
    rows,
    tr: bank('tr', rlen / 8),
    acc: bank('acc', pitch),
    tile: { m: planner.slot('i32'), k: planner.slot('i32'), n: planner.slot('i32') },
    type: planner.slot('i32'),
    mode: planner.modeField(TYPE_INDEX_BITS),
    scratch: { a: area(), b: area(), c: area(), pitch },
  };
}

/** TMMAX, TKMAX or TNMAX. */
export function largestTile({ rows, rlen }: MatrixLayout, sew: number, dimension: Dimension): number {
  return { m: rows, k: Math.min(rows, rlen / sew), n: rlen / sew }[dimension];
}

/** One of the three matrices of C += A × B. */
export interface Role {
  readonly name: 'a' | 'b' | 'c';
  readonly bank: Bank['prefix'];
  readonly rows: Dimension;
  readonly columns: Dimension;
}

export const A: Role = { name: 'a', bank: 'tr', rows: 'm', columns: 'k' };
export const B: Role = { name: 'b', bank: 'tr', rows: 'k', columns: 'n' };
export const C: Role = { name: 'c', bank: 'acc', rows: 'm', columns: 'n' };

/** The bits of a row that may be used. Without maccq, that is half of an accumulator's. */
export function usableBits({ rlen }: MatrixLayout, { bank }: Role, maccq: boolean): number {
  if (bank === 'tr') return rlen;
  return (maccq ? QUAD : 2) * rlen;
}
