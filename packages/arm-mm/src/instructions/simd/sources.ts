import type { Fields } from '@lanewise/toolkit';
import type { V128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import type { ArmTranslator } from '../../translator.ts';
import type { Shape } from '../shapes.ts';
import { readLane } from './lanes.ts';
import type { Segment } from './segment.ts';
import { broadcast, joinLowHalves, type Part, unzip, ZERO } from './shuffles.ts';

/** Where a rule's operand comes from, for each lane of the result. */
export interface Source<Translated = V128> {
  lane(cpu: ArmCpu, fields: Fields, i: number, signed: boolean): bigint;
  translate(t: ArmTranslator, fields: Fields, v: Segment): Translated;
}

export const ZEROS: Source = { lane: () => 0n, translate: () => ZERO };

/** The same lane of the register in `field`. */
export function register(field: string, bits: number): Source {
  return {
    lane: (cpu, fields, i, signed) => readLane(cpu, fields[field], bits, i, signed),
    translate: (t, fields) => t.v(fields[field]),
  };
}

/** `Vm[index]`, for every lane. */
export function element(bits: number): Source {
  return {
    lane: (cpu, { m, index }, _, signed) => readLane(cpu, m, bits, index, signed),
    translate: (t, { m, index }) => t.let(broadcast(bits, t.v(m), index)),
  };
}

/** The half of a vector that the `Q` of a long instruction picks, extended to twice its width. */
export function extended(source: Source, shape: Shape): Source {
  const half = halfOf(shape);
  const first = (half * shape.count) / 2;
  return {
    lane: (cpu, fields, i, signed) => source.lane(cpu, fields, first + i, signed),
    translate: (t, fields, v) => v.extend(source.translate(t, fields, v), half),
  };
}

/** Which half of its register the narrow operand of a long, wide or narrow instruction is. */
export function halfOf({ Q, isScalar }: Shape): Part {
  return isScalar ? 0 : Q;
}

/** The first or second of each pair of neighbouring lanes, in `Vn` followed by `Vm`. */
export function pairMember({ bits, count, Q }: Shape, member: Part): Source {
  return {
    lane(cpu, { n, m }, i, signed) {
      const position = 2 * i + member;
      return readLane(cpu, position < count ? n : m, bits, position % count, signed);
    },
    translate(t, { n, m }) {
      const [low, high] = Q ? [t.v(n), t.v(m)] : [joinLowHalves(t.v(n), t.v(m)), ZERO];
      return t.let(unzip(bits, low, high, member));
    },
  };
}

/** A shift amount that the fields give. */
export function amount(of: (fields: Fields) => number): Source<number> {
  return { lane: (_, fields) => BigInt(of(fields)), translate: (_, fields) => of(fields) };
}
