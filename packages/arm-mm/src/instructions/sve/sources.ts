import type { Fields } from '@lanewise/toolkit/isa';
import { repeatedLanes, type V128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { type ArmTranslator, truncate } from '../../translator.ts';
import { Segment } from '../simd/segment.ts';
import { broadcast, SEGMENT_BYTES } from '../simd/shuffles.ts';
import { DOUBLEWORD, type Element, narrower } from './define.ts';
import { makeLanes, readZ } from './vectors.ts';

/** Which result a source is wanted for. */
export interface Place {
  readonly fields: Fields;
  readonly element: Element;
  readonly signed: boolean;
  /** The position in a group of vectors. */
  readonly r: number;
  /** For a widening instruction, which narrow element of each lane. */
  readonly part: number;
}

/** Where an operand of each lane comes from. */
export interface Source {
  lanes(cpu: ArmCpu, place: Place): bigint[];
  segment?(t: ArmTranslator, place: Place, segment: number): V128;
}

function register(numberAt: (place: Place) => number): Required<Source> {
  return {
    lanes: (cpu, place) => readZ(cpu, numberAt(place), place.element, place.signed),
    segment: (t, place, segment) => t.z(numberAt(place) % 32, segment),
  };
}

/** The same register for every vector of a group. */
export const single = (field: string): Required<Source> => register(({ fields }) => fields[field]);

/** The next register of a list for each vector of a group. */
export const listed = (field: string): Required<Source> => register(({ fields, r }) => fields[field] + r);

export const ZD = listed('d');
export const ZN = listed('n');
export const ZM = single('m');
export const ZA = single('a');

/** Element `index` of each 128-bit segment of Zm. */
export const INDEXED: Required<Source> = {
  lanes(cpu, place) {
    const lanes = ZM.lanes(cpu, place);
    const perSegment = SEGMENT_BYTES / place.element.bytes;
    return lanes.map((_, e) => lanes[e - (e % perSegment) + place.fields.index]);
  },
  segment: (t, { fields, element }, segment) => broadcast(element.bits, t.z(fields.m, segment), fields.index),
};

/** One of the `ratio` narrow elements in each lane, extended. `fixed` overrides the place's choices. */
export function widened(
  source: Required<Source>,
  ratio = 2,
  fixed: Partial<Pick<Place, 'signed' | 'part'>> = {},
): Required<Source> {
  const narrowPlace = (place: Place): Place => ({
    ...place,
    element: narrower(place.element, ratio),
    ...fixed,
  });
  return {
    lanes: (cpu, place) =>
      source.lanes(cpu, narrowPlace(place)).filter((_, e) => e % ratio === (fixed.part ?? place.part)),
    segment(t, place, segment) {
      const narrow = narrowPlace(place);
      const v = new Segment(t, place.element.bits, narrow.signed);
      const above = narrow.element.bits * (ratio - 1 - narrow.part);
      return v.shiftRight(
        v.shiftLeft(source.segment(t, narrow, segment), above),
        v.bits - narrow.element.bits,
      );
    },
  };
}

export function constant(valueFor: (fields: Fields, element: Element) => number | bigint): Required<Source> {
  return {
    lanes(cpu, { fields, element, signed }) {
      const value = (signed ? BigInt.asIntN : BigInt.asUintN)(
        element.bits,
        BigInt(valueFor(fields, element)),
      );
      return makeLanes(cpu, element, () => value);
    },
    segment: (_, { fields, element }) => repeatedLanes(element.bits, valueFor(fields, element)),
  };
}

export const ZERO = constant(() => 0);

/** `#imm`, which some forms shift left by 8. */
export const IMMEDIATE = constant(({ imm, h = 0 }) => imm * 256 ** h);

/** A general register, or SP, in every lane. */
export const GENERAL: Required<Source> = {
  lanes: (cpu, { fields, element }) => makeLanes(cpu, element, () => cpu.xOrSp(fields.n, element.bits)),
  segment: (t, { fields, element }) =>
    new Segment(t, element.bits, false).splat(truncate(t.xOrSp(fields.n), element.bits)),
};

/** Element `index` of the whole of Zn in every lane, or zero if the vector is too short to have it. */
export const SCALAR: Required<Source> = {
  lanes(cpu, { fields: { n, index = 0 }, element }) {
    const lanes = readZ(cpu, n, element);
    return lanes.map(() => lanes[index] ?? 0n);
  },
  segment(t, { fields: { n, index = 0 }, element: { bits, bytes } }) {
    const at = index * bytes;
    if (at >= t.vectorBytes) return repeatedLanes(bits, 0);
    return broadcast(bits, t.z(n, Math.floor(at / SEGMENT_BYTES)), (at % SEGMENT_BYTES) / bytes);
  },
};

/** The 64-bit element of Zm that each lane lies in. */
export const OVERLAPPING_DOUBLEWORD: Source = {
  lanes(cpu, { fields, element, signed }) {
    const wide = readZ(cpu, fields.m, DOUBLEWORD, signed);
    return makeLanes(cpu, element, (e) => wide[Math.floor((e * element.bytes) / 8)]);
  },
};

/** Even lanes take a pair of neighbours from Zdn, and odd lanes one from Zm. This is one of the pair. */
export function pairMember(member: number): Source {
  return {
    lanes(cpu, place) {
      const registers = [ZD.lanes(cpu, place), ZM.lanes(cpu, place)];
      return registers[0].map((_, e) => registers[e % 2][e - (e % 2) + member]);
    },
  };
}
