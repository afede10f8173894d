import { type Fields, INTEGER_LANES, tabulate } from '@lanewise/toolkit/isa';
import { shuffleLanes, type V128 } from '@lanewise/toolkit/wasm';
import type { ElementType, FloatType } from '../../tiles/elements.ts';
import { loadLow, loadSplat, narrowLanes, storeLow, VECTOR_BITS, widenLanes } from '../../tiles/lanes.ts';
import { type Count, forEach, Place, VECTOR_BYTES } from '../../tiles/loops.ts';
import { copyBytes } from '../../tiles/memory.ts';
import { emitProduct, floatOptions, lanesFor } from '../../tiles/product.ts';
import type { LaneSemiring, Semiring } from '../../tiles/semirings.ts';
import type { HartTranslator } from '../../translator.ts';
import { xime } from './index.ts';
import type { Kind } from './kinds.ts';
import type { Geometry, ImeLayout } from './layout.ts';

/** Tiles in scratch space, with an element in each lane. Each part of a packed element has its own plane. */
interface Staged {
  readonly start: Place;
  readonly planes: number;
  readonly planeBytes: number;
}

/** The even or the odd integers, extended over their neighbours. Wrapping sums may take them in any order. */
function halvesOf(integers: V128, { bits, signed }: ElementType, half: number): V128 {
  const { shl, shrS, shrU } = INTEGER_LANES[2 * bits];
  return (signed ? shrS : shrU)(half === 0 ? shl(integers, bits) : integers, bits);
}

/** One multiply, as WebAssembly. */
export class TileProduct {
  private readonly t: HartTranslator;
  private readonly layout: ImeLayout;
  private readonly kind: Kind;
  private readonly geometry: Geometry;
  private readonly semiring: Semiring;
  private readonly lanes: LaneSemiring;
  /** The lanes in a vector, and the elements in a tile and in C. */
  private readonly counts: { readonly vector: number; readonly tile: number; readonly all: number };

  constructor(t: HartTranslator, kind: Kind, geometry: Geometry) {
    const { sew, lmul, lambda, tiles } = geometry;
    this.t = t;
    this.layout = t.layoutOf(xime);
    this.kind = kind;
    this.geometry = geometry;
    this.semiring = kind.semiring(sew);
    this.lanes = lanesFor(t, this.semiring);
    this.counts = {
      vector: VECTOR_BITS / this.lanes.bits,
      tile: lambda ** 2,
      all: lmul * tiles * lambda ** 2,
    };
  }

  /** `index` is the tile of A that all of C takes, if there is one. */
  emit({ vd, vs1, vs2 }: Fields, index: Count | undefined): void {
    const { t, semiring, lanes, counts, geometry } = this;
    if (counts.all < counts.vector) {
      t.decline();
      return;
    }
    const { hasNarrowTiles } = this.kind;
    const tileOfA = this.group(vs1).plus(
      index ?? 0,
      (counts.tile * (hasNarrowTiles ? semiring.a.bits : geometry.sew)) / 8,
    );
    const countOfA = index === undefined ? counts.all : counts.tile;
    const rounds = hasNarrowTiles ? 2 : 1;
    const a = this.stage('a', tileOfA, rounds * countOfA);
    const b = this.stage('b', this.group(vs2), rounds * counts.all);
    // Nothing bails out of an integer product, so that one works in place.
    const isFloat = !!semiring.c.format;
    const c = isFloat ? this.stage('c', this.group(vd), counts.all).start : this.group(vd);

    const laneBytes = lanes.bits / 8;
    const emitRound = (round: Count): void => {
      const roundA = { ...a, start: a.start.plus(round, countOfA * laneBytes) };
      const roundB = { ...b, start: b.start.plus(round, counts.all * laneBytes) };
      this.multiply(roundA, roundB, c, index !== undefined);
    };
    forEach(t, rounds, 1, emitRound, 1);
    if (isFloat) this.commit(c, this.group(vd));
  }

  private group(register: number): Place {
    const { registers, vlenb } = this.layout.vectors;
    return Place.state(this.t, registers + register * vlenb, this.geometry.lmul * vlenb);
  }

  private stage(operand: 'a' | 'b' | 'c', from: Place, count: number): Staged {
    const { t, lanes, counts } = this;
    const type: ElementType = this.semiring[operand];
    const elementBits = this.kind.hasNarrowTiles ? type.bits : this.geometry.sew;
    const parts = elementBits / type.bits;
    const partsInLane = lanes.bits / lanes.factorBits;
    const planes = parts / partsInLane;
    const planeBytes = Math.max(VECTOR_BYTES, (count * lanes.bits) / 8);
    const start = Place.scratch(t, this.layout.scratch[operand]);
    const factorsOf = (elements: V128, plane: number): V128 => {
      if (planes === 1) return widenLanes(t, type, lanes.factorBits, elements);
      if (planes === 2 && !type.format) return halvesOf(elements, type, plane);
      const picks = tabulate(
        VECTOR_BITS / (partsInLane * type.bits),
        (lane) => (lane % counts.vector) * planes + plane,
      );
      return widenLanes(
        t,
        type,
        lanes.factorBits,
        shuffleLanes((partsInLane * type.bits) / 8, elements, elements, picks),
      );
    };
    forEach(t, count, counts.vector, (first) => {
      const size = (Math.min(count, counts.vector) * elementBits) / 8;
      const elements = t.let(loadLow(from.plus(first, elementBits / 8), size));
      const to = start.plus(first, lanes.bits / 8);
      for (let plane = 0; plane < planes; plane++) {
        to.plus(plane, planeBytes).set(factorsOf(elements, plane));
      }
    });
    return { start, planes, planeBytes };
  }

  private multiply(a: Staged, b: Staged, c: Place, sharesA: boolean): void {
    const { t, lanes, counts } = this;
    const { lambda } = this.geometry;
    const laneBytes = lanes.bits / 8;
    // Where a row of a tile is shorter than a vector, a vector spans several rows, or even several tiles.
    const spansRows = lambda < counts.vector;
    const pitch = Math.max(lambda * laneBytes, VECTOR_BYTES);
    const tileOf = (lane: number): number => lane - (lane % counts.tile);
    const gather =
      (source: (lane: number) => number) =>
      (first: Place): V128 => {
        const near = t.let(first.get());
        return shuffleLanes(laneBytes, near, near, tabulate(counts.vector, source));
      };
    const loadA = gather((lane) => lane - (lane % lambda) - (sharesA ? tileOf(lane) : 0));
    const loadB = gather((lane) => tileOf(lane) + (lane % lambda));

    const step = Math.max(counts.tile, counts.vector);
    const emitTile = (first: Count): void => {
      const product = {
        rows: (step * laneBytes) / pitch,
        vectors: pitch / VECTOR_BYTES,
        depth: lambda,
        parts: a.planes,
        a: {
          start: sharesA ? a.start : a.start.plus(first, laneBytes),
          pitch,
          partPitch: a.planeBytes,
          load: spansRows ? loadA : (place: Place) => loadSplat(place, lanes.bits),
        },
        b: {
          start: b.start.plus(first, laneBytes),
          pitch: lambda * laneBytes,
          partPitch: b.planeBytes,
          load: spansRows ? loadB : (place: Place) => place.get(),
        },
        c: { start: c.plus(first, laneBytes), pitch },
      };
      emitProduct(t, lanes, product, !!this.semiring.c.format);
    };
    forEach(t, counts.all, step, emitTile, 1);
  }

  private commit(sums: Place, to: Place): void {
    const { t, lanes, counts } = this;
    const type = this.semiring.c as FloatType;
    if (type.bits < lanes.bits) {
      forEach(t, counts.all, counts.vector, (first) => {
        const narrowed = narrowLanes(t, type, sums.plus(first, lanes.bits / 8).get(), floatOptions(t));
        storeLow(sums.plus(first, type.bits / 8), VECTOR_BYTES / 2, narrowed);
      });
    }
    copyBytes(t, to, sums, (counts.all * type.bits) / 8);
  }
}
