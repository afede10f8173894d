import { f16, f32, f64 } from '@lanewise/numerics';
import type { Random } from '@lanewise/toolkit/testing';
import { DATA } from '../../../../test/support/cases.ts';
import type { HartForm } from '../../src/define.ts';
import type { TestHart } from './suites.ts';

export const times = <T>(count: number, make: (n: number) => T) =>
  Array.from({ length: count }, (_, n) => make(n));

/** Some registers: how to fill them at random, and how the QEMU harness moves them. */
export interface StatePart {
  /** In the order in which they are set and recorded. */
  registers: string[];
  /** Values that suit the instruction with this syntax, by name. */
  random(random: Random, syntax: string, hart: TestHart): Record<string, bigint | Uint8Array>;
  /** Assembly that moves them from or to the record. `at` gives an offset from tp. It may use t0 to t2. */
  load(at: (register: string) => number, hart: TestHart): string;
  save(at: (register: string) => number, hart: TestHart): string;
}

const FORMATS = { h: f16, s: f32, d: f64 };

export const FLOAT_STATE: StatePart = {
  registers: [...times(32, (n) => `f${n}`), 'fcsr'],
  random(random, syntax) {
    const format = FORMATS[/\.([hsd])(?= |\.[wl]|\.x)/.exec(syntax)?.[1]] ?? random.pick([f16, f32, f64]);
    const makeLane = random.laneStyle(format.width);
    const box = BigInt.asUintN(64, -1n << BigInt(format.width));
    // A few distinct values are enough, and make equal operands common.
    const values = times(7, () => (random.chance(0.03) ? random.bits(64) : box | makeLane()));
    const frm = random.chance(0.7) ? 0 : random.below(5);
    const fcsr = BigInt((frm << 5) | random.pick([0, 1, 1, 3]));
    return { ...Object.fromEntries(times(32, (n) => [`f${n}`, random.pick(values)])), fcsr };
  },
  load: (at) => `${times(32, (n) => `fld f${n}, ${at(`f${n}`)}(tp)`).join('\n')}
    lw t0, ${at('fcsr')}(tp)
    fscsr t0`,
  save: (at) => `${times(32, (n) => `fsd f${n}, ${at(`f${n}`)}(tp)`).join('\n')}
    frcsr t0
    sw t0, ${at('fcsr')}(tp)`,
};

/** XThead's indexed loads and stores have no parentheses around their base. */
export const isIndexed = ({ syntax }: HartForm) => /^th\.f?[ls]u?r[bhwd]/.test(syntax);

export const accessesMemory = (form: HartForm) =>
  isIndexed(form) || (form.syntax.includes('(<') && !form.syntax.startsWith('j'));

/** Values for every register, in an order in which they can be set. */
export function randomState(random: Random, hart: TestHart, form?: HartForm) {
  const state = new Map<string, bigint | Uint8Array>();
  const pointers = form && accessesMemory(form);
  for (let n = 1; n < 32; n++) {
    const pointer = BigInt(DATA.start + 0x4000 + random.below(0x400) * random.pick([1, 8, 8]));
    const value = random.chance(0.3)
      ? (random.bits(32) << 32n) | random.integer(32)
      : random.integer(hart.xlen);
    state.set(`x${n}`, pointers && random.chance(0.6) ? pointer : BigInt.asUintN(hart.xlen, value));
  }
  for (const part of hart.state) {
    const values = part.random(random, form?.syntax ?? '', hart);
    for (const name of part.registers) state.set(name, values[name]);
  }
  return state;
}
