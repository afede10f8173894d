import { defineQFormatBig } from '@lanewise/numerics';
import { formatComplex } from '../data/complex.ts';
import { ELEMENT_TYPES, type ElementType, ElementView, isElementType, itemBytes } from '../data/elements.ts';
import { formatLanes } from '../data/format-lanes.ts';
import { LanewiseError, printable } from '../errors.ts';
import type { Registers } from '../machine/registers.ts';
import { didYouMean } from '../suggest.ts';

/** A way to show bytes as lanes. */
export interface LaneType {
  /** Undefined for complex numbers, which are shown without one. */
  readonly name?: string;
  readonly bytes: number;
  format(bytes: Uint8Array): string[];
}

const LANE_BITS = [8, 16, 32, 64];
const WIDEST_LANE = 64;

/** Stands for memory and banks where a register's name may be given. */
const MEMORY = 'mem';

export function laneTypeOf(type: ElementType, complex = false): LaneType {
  return {
    name: complex ? undefined : type,
    bytes: itemBytes(type, complex),
    format: (bytes) => (complex ? formatComplex : formatLanes)(bytes, type),
  };
}

/** The lanes of `qM.N` are the narrowest that hold M + N bits, so M may count the sign or not. */
export function parseLaneType(text: string): LaneType {
  const name = text.toLowerCase();
  if (isElementType(name)) return laneTypeOf(name);
  const [, unsigned, m, n] = /^(u?)q(\d+)\.(\d+)$/.exec(name) ?? [];
  const width = Number(m) + Number(n);
  const bits = LANE_BITS.find((it) => width > 0 && width <= it);
  if (!bits) {
    const types = `${ELEMENT_TYPES.join(', ')}, and qM.N or uqM.N of up to ${WIDEST_LANE} bits`;
    throw new LanewiseError(`'${printable(text)}' is not a lane type; the types are ${types}`);
  }
  const raw = `${unsigned ? 'u' : 'i'}${bits}` as ElementType;
  const format = defineQFormatBig({ integerBits: WIDEST_LANE, fractionBits: Number(n), signed: !unsigned });
  return {
    name,
    bytes: bits / 8,
    format(bytes) {
      const lanes = new ElementView(bytes, raw);
      return Array.from({ length: lanes.length }, (_, i) => format.toShortestString(BigInt(lanes.get(i))));
    },
  };
}

/** The types that a user chose, as in `i8,za=i32,v3=q4.12`. */
export class LaneChoice {
  private readonly registers: Registers;
  private readonly usual?: LaneType;
  private readonly byName = new Map<string, LaneType>();
  /** Where no register is a vector, lanes are packed into the general ones. */
  private readonly packsLanes: boolean;

  constructor(registers: Registers, text = '') {
    this.registers = registers;
    for (const item of text.split(',').filter(Boolean)) {
      const at = item.indexOf('=');
      const type = parseLaneType(item.slice(at + 1).trim());
      if (at < 0) this.usual = type;
      else this.byName.set(this.checkName(item.slice(0, at).trim().toLowerCase()), type);
    }
    this.packsLanes = !!this.usual && !registers.names.some((name) => registers.laneType(name));
  }

  /** Undefined if the register is shown in a way of its own. */
  forRegister(name: string, size: number): LaneType | undefined {
    const own = this.registers.laneType(name);
    const named = this.byName.get(name) ?? this.byName.get(familyOf(name));
    const chosen = named ?? (own || this.packsLanes ? this.usual : undefined);
    if (chosen && size % chosen.bytes === 0) return chosen;
    return own && laneTypeOf(own, this.registers.isComplex(name));
  }

  forMemory(size: number): LaneType | undefined {
    const chosen = this.byName.get(MEMORY) ?? this.usual;
    return chosen && size % chosen.bytes === 0 ? chosen : undefined;
  }

  private checkName(name: string): string {
    const { registers } = this;
    if (name === MEMORY || registers.has(name) || registers.has(`${name}1`)) return name;
    throw new LanewiseError(`there is no register '${printable(name)}'${didYouMean(name, registers.names)}`);
  }
}

/** `za12` is of the family `za`. */
function familyOf(name: string): string {
  return name.replace(/\d+$/, '');
}
