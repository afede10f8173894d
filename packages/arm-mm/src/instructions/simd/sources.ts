import type { Fields } from '@lanewise/toolkit/isa';
import type { V128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import type { ArmTranslator } from '../../translator.ts';
import type { Shape } from '../shapes.ts';
import { everyLane, type LaneReader, readLane, readLanes } from './lanes.ts';
import type { Segment } from './segment.ts';
import { broadcast, joinLowHalves, type Part, unzip, ZERO } from './shuffles.ts';

/** Where a rule's operand comes from, for each lane of the result. */
export interface Source<Translated = V128> {
  read(cpu: ArmCpu, fields: Fields, signed: boolean): LaneReader;
  translate(t: ArmTranslator, fields: Fields, v: Segment): Translated;
}

export const ZEROS: Source = { read: () => everyLane(0n), translate: () => ZERO };

/** The same lane of the register in `field`. */
export function register(field: string, bits: number): Source {
  return {
    read: (cpu, fields, signed) => readLanes(cpu, fields[field], bits, signed),
    translate: (t, fields) => t.v(fields[field]),
  };
}

/** `Vm[index]`, for every lane. */
export function element(bits: number): Source {
  return {
    read: (cpu, { m, index }, signed) => everyLane(readLane(cpu, m, bits, index, signed)),
    translate: (t, { m, index }) => t.let(broadcast(bits, t.v(m), index)),
  };
}

/** The half of a vector that the `Q` of a long instruction picks, extended to twice its width. */
export function extended(source: Source, shape: Shape): Source {
  const half = halfOf(shape);
  const first = (half * shape.count) / 2;
  return {
    read(cpu, fields, signed) {
      const lane = source.read(cpu, fields, signed);
      return (i) => lane(first + i);
    },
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
    read(cpu, { n, m }, signed) {
      const low = readLanes(cpu, n, bits, signed);
      const high = readLanes(cpu, m, bits, signed);
      return (i) => (2 * i < count ? low(2 * i + member) : high(2 * i + member - count));
    },
    translate(t, { n, m }) {
      const [low, high] = Q ? [t.v(n), t.v(m)] : [joinLowHalves(t.v(n), t.v(m)), ZERO];
      return t.let(unzip(bits, low, high, member));
    },
  };
}

/** A shift amount that the fields give. */
export function amount(of: (fields: Fields) => number): Source<number> {
  return { read: (_, fields) => everyLane(BigInt(of(fields))), translate: (_, fields) => of(fields) };
}
