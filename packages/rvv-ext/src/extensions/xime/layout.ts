import { choiceOption, type Options, type Slot } from '@lanewise/toolkit/isa';
import type { Planner } from '../../plan.ts';
import { VECTOR_BYTES } from '../../tiles/loops.ts';
import { type VectorLayout, zve32x } from '../v/index.ts';

export interface ImeOptions {
  /** The side of a tile, for elements of which a register holds such a tile. Wider ones get the largest that fits. */
  readonly lambda: number;
}

export const IME_OPTIONS: Options<ImeOptions> = {
  lambda: choiceOption<number>([2, 4, 8, 16], {
    description: 'xime: the largest side of a tile',
    placeholder: 'elements',
    default: 16,
  }),
};

export type Limit = 'maxrows' | 'maxcols';

/** No section has more rows or columns than this, so it stands for no limit. */
export const UNLIMITED = 2 ** 31 - 1;

/** @internal */
export interface ImeLayout {
  readonly vectors: VectorLayout;
  readonly lambda: number;
  /** Each is from 0 to `UNLIMITED`. */
  readonly limits: Readonly<Record<Limit, Slot<'i32'>>>;
  /** Three areas for translated code. */
  readonly scratch: Readonly<Record<'a' | 'b' | 'c', number>>;
}

/** A group of eight registers, widened into four parts. */
const SCRATCH_REGISTERS = 32;

export function layOutTiles(planner: Planner, { lambda }: ImeOptions): ImeLayout {
  const vectors = planner.layoutOf(zve32x);
  const area = (): number =>
    planner.reserve(SCRATCH_REGISTERS * Math.max(vectors.vlenb, VECTOR_BYTES) + VECTOR_BYTES);
  return {
    vectors,
    lambda,
    limits: { maxrows: planner.slot('i32'), maxcols: planner.slot('i32') },
    scratch: { a: area(), b: area(), c: area() },
  };
}

/** A pair ⟨λ, L⟩ of the manual's Table 1, with the vtype that selects it. */
export interface Geometry {
  readonly sew: number;
  readonly lmul: number;
  /** λ, the side of a tile. */
  readonly lambda: number;
  /** L, the tiles in a register. */
  readonly tiles: number;
}

/** λ is 1 where Table 1 has a dash. */
export function geometryOf(layout: ImeLayout, { sew, lmul }: { sew: number; lmul: number }): Geometry {
  const elements = layout.vectors.vlen / sew;
  const lambda = Math.min(layout.lambda, 2 ** Math.floor(Math.log2(elements) / 2));
  return { sew, lmul, lambda, tiles: elements / lambda ** 2 };
}
