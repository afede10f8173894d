import {
  type Fields,
  mappedOperand,
  namedOperand,
  type Operand,
  type OperandParser,
  type Value,
} from '@lanewise/toolkit/isa';
import { type I32, i32 } from '@lanewise/toolkit/wasm';
import type { CskyCpu } from '../cpu.ts';
import type { CskyTranslator } from '../translator.ts';
import { type Placement, widthOf } from './encoding.ts';
import { GENERAL_NAMES, VECTOR_NAMES } from './registers.ts';

/** A piece of assembly text together with the bits that hold it. */
export interface Slot extends Operand {
  readonly placeholder: string;
  readonly placements: readonly Placement[];
  reserved?(fields: Fields): string | undefined;
}

/** An operand with a 32-bit value, in either engine. */
export interface Source extends Slot {
  get(cpu: CskyCpu, fields: Fields): number;
  fetch(t: CskyTranslator, fields: Fields): I32;
}

export interface Immediate extends Source {
  read(fields: Fields): number;
}

export function general(name: string, places: string): Source {
  return {
    ...namedOperand(name, GENERAL_NAMES),
    placeholder: `r${name}`,
    placements: [{ name, places }],
    get: (cpu, fields) => cpu.r[fields[name]],
    fetch: (t, fields) => t.r(fields[name]),
  };
}

export function vector(name: string, places: string): Slot {
  return { ...namedOperand(name, VECTOR_NAMES), placeholder: `vr${name}`, placements: [{ name, places }] };
}

/** A register that the form implies. */
export function fixedRegister(placeholder: string, n: number): Source {
  return {
    placeholder,
    placements: [],
    parse: (parser) => GENERAL_NAMES.parse(parser) === n,
    print: () => `r${n}`,
    get: (cpu) => cpu.r[n],
    fetch: (t) => t.r(n),
  };
}

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly step: number;
  /** Says why a value between the ends is not allowed. */
  readonly refuses?: (value: number) => string | undefined;
}

/** Why `value` is not in the range, in words that follow "must be". */
export function whyOutside({ min, max, step, refuses }: Range, value: number | bigint): string | undefined {
  if (value >= min && value <= max && (Number(value) - min) % step === 0) return refuses?.(Number(value));
  return `${step > 1 ? `a multiple of ${step} ` : ''}in ${min}..${max}`;
}

/**
 * A number that is stored as its count of steps from `min`. Where a range takes several opcodes,
 * `window` says which of them this is.
 */
export function immediate(name: string, places: string, given: Partial<Range> = {}, window = 0): Immediate {
  const capacity = 2 ** widthOf(places);
  const { min = 0, step = 1, max = min + step * (capacity - 1), refuses } = given;
  const range = { min, max, step, refuses };
  const first = min + window * capacity * step;
  const read = (fields: Fields): number => first + step * fields[name];
  return {
    ...mappedOperand({
      encode(value, parser, at) {
        const stored = (Number(value) - first) / step;
        const limit = whyOutside(range, value);
        if (!limit && stored >= 0 && stored < capacity) parser.set(name, stored, at);
        else parser.reject(`the immediate must be ${limit ?? 'in another form'}, not ${value}`, at);
      },
      print: (fields) => String(read(fields)),
    }),
    placeholder: name,
    placements: [{ name, places }],
    read,
    get: (_, fields) => read(fields),
    fetch: (_, fields) => i32.const(read(fields)),
    reserved(fields) {
      const limit = whyOutside(range, read(fields));
      return limit && `the immediate must be ${limit}`;
    },
  };
}

/** A number with its own way of becoming the field `name`. */
export function converted(
  name: string,
  places: string,
  range: Omit<Range, 'step'>,
  store: (value: number) => number,
): Slot {
  return {
    ...mappedOperand({
      encode(value, parser, at) {
        const limit = whyOutside({ ...range, step: 1 }, value);
        if (limit) parser.reject(`the immediate must be ${limit}, not ${value}`, at);
        else parser.set(name, store(Number(value)), at);
      },
      print: (fields) => String(fields[name]),
    }),
    placeholder: name,
    placements: places ? [{ name, places }] : [],
  };
}

const relative = (offset: number): string => (offset < 0 ? `.-${-offset}` : `.+${offset}`);

/** A branch target, stored as its distance from the instruction's own address. */
export function label(places: string, name = 'offset'): Slot {
  return {
    placeholder: 'label',
    placements: [{ name, places, scale: 1, signed: true }],
    parse(parser) {
      const at = parser.skipBlanks();
      const target = parser.immediate();
      if (!target) return parser.expected('a label');
      const here = parser.statement.here();
      if (!target.isKnown || !here.isKnown) return true;
      return parser.set(name, target.value - here.value, at, 'the distance to the label');
    },
    print: (fields) => relative(fields[name]),
    target: (fields, address) => (address + fields[name]) >>> 0,
  };
}

/** The address that the field `offset` of a `literal` names. */
export function literalAddress(pc: number, { offset }: Fields): number {
  return ((pc + offset) & ~3) >>> 0;
}

/**
 * A word-aligned place after the instruction, written `[label]`. With `pooled`, the constant itself may
 * stand there instead, and goes in the literal pool.
 */
export function literal(places: string, pooled?: (parser: OperandParser) => Value | undefined): Slot {
  return {
    placeholder: pooled ? 'constant or [label]' : '[label]',
    placements: [{ name: 'offset', places, scale: 2 }],
    parse(parser) {
      const at = parser.skipBlanks();
      const isLabel = parser.accept('[');
      const place = isLabel ? parser.immediate() : pooled?.(parser);
      if (!place) return parser.expected(pooled && !isLabel ? 'a constant' : 'a label in brackets');
      if (isLabel && !parser.expect(']')) return false;
      const here = parser.statement.here();
      if (!place.isKnown || !here.isKnown) return true;
      const distance = place.value - here.value;
      // The processor rounds the sum down, so `[.+8]` is as good as the aligned label that it means.
      const offset = distance % 4n === 0n ? distance : distance + (here.value % 4n);
      return parser.set('offset', offset, at, 'the distance to the literal');
    },
    print: ({ offset }) => `[${relative(offset)}]`,
    target: (fields, address) => literalAddress(address, fields),
  };
}
