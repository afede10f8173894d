import { numberedNames } from '@lanewise/toolkit/isa';
import type { Hart } from '../../cpu.ts';
import type { Csr } from '../../csr.ts';
import type { Plan } from '../../plan.ts';
import { type MachineMode, type MachineWord, MSTATUS } from './traps.ts';

/** On RV32, how far the number of a counter's top half is from that of its bottom half. */
export const HIGH_HALF = 0x80;

const MSTATUS_NUMBER = 0x300;
/** The software, timer and external interrupt enables. No interrupt is ever raised. */
const MACHINE_INTERRUPTS = 0x888n;
/** mstatus.UXL on RV64: user mode is 64-bit too. */
const USER_XLEN_64 = 2n << 32n;
const DIRTY = 3n;

/** A bit for each single-letter extension, as in misa and AT_HWCAP. */
export function letterBits(names: Iterable<string>): number {
  const letters = [...names].filter((name) => name.length === 1);
  const shown = letters.includes('e') ? letters.filter((letter) => letter !== 'i') : letters;
  return shown.reduce((bits, letter) => bits | (1 << (letter.charCodeAt(0) - 'a'.charCodeAt(0))), 0);
}

/**
 * The two bits of mstatus, from bit `shift`, that switch an extension off. The word of state at
 * `offset` becomes 1 while it is off. Changes to its registers are not tracked, so it is otherwise Dirty.
 * @internal
 */
export function statusField(shift: number, offset: number): Csr {
  return {
    name: 'mstatus',
    number: MSTATUS_NUMBER,
    read: (hart) => (hart.words[offset / 4] ? 0n : (DIRTY << BigInt(shift)) | (1n << BigInt(hart.xlen - 1))),
    write(hart, value) {
      hart.words[offset / 4] = Number(((value >> BigInt(shift)) & DIRTY) === 0n);
    },
  };
}

function misa({ features, xlen }: Plan): bigint {
  const hasCustom = [...features].some((name) => name.startsWith('x'));
  const width = BigInt(xlen / 32) << BigInt(xlen - 2);
  return width | BigInt(letterBits([...features, 'u', ...(hasCustom ? ['x'] : [])]));
}

/** What start-up code clears or probes, and a hart without the feature may tie to zero. */
function tiedToZero({ xlen }: Plan): Csr[] {
  const run = (names: readonly string[], first: number): [string, number][] =>
    names.map((name, i) => [name, first + i]);
  const named: [string, number][] = [
    ...run(['mvendorid', 'marchid', 'mimpid', 'mhartid', 'mconfigptr'], 0xf11),
    ...run(['medeleg', 'mideleg'], 0x302),
    ...run(numberedNames('pmpcfg', 4), 0x3a0).filter((_, i) => xlen === 32 || i % 2 === 0),
    ...run(numberedNames('pmpaddr', 16), 0x3b0),
    ['satp', 0x180],
    ['menvcfg', 0x30a],
    ['mcountinhibit', 0x320],
    ['mip', 0x344],
    ...(xlen === 32 ? run(['mstatush'], 0x310) : []),
  ];
  return named.map(([name, number]) => ({ name, number, read: () => 0 }));
}

export function machineCsrs(plan: Plan, stateOf: (hart: Hart) => MachineMode): Csr[] {
  const stored = (name: MachineWord, number: number, writable = -1n): Csr => ({
    name,
    number,
    read: (hart) => stateOf(hart).get(name),
    write: (hart, value) => stateOf(hart).set(name, value & writable),
  });
  const counterPart = (name: 'cycle' | 'instret', number: number, shift: bigint): Csr => ({
    name: `m${name}${shift ? 'h' : ''}`,
    number: number + (shift ? HIGH_HALF : 0),
    isView: true,
    read: (hart) => stateOf(hart).counter(name) >> shift,
    write(hart, value) {
      const kept = stateOf(hart).counter(name) & ~(hart.wrap(-1n) << shift);
      stateOf(hart).setCounter(name, kept | (value << shift));
    },
  });
  return [
    {
      name: 'mstatus',
      number: MSTATUS_NUMBER,
      read: (hart) => stateOf(hart).get('mstatus') | USER_XLEN_64,
      write(hart, value) {
        // There is no supervisor mode, so MPP holds only machine or user.
        const previousMode = (value & MSTATUS.mpp) === MSTATUS.mpp ? MSTATUS.mpp : 0n;
        stateOf(hart).set('mstatus', (value & (MSTATUS.mie | MSTATUS.mpie)) | previousMode);
      },
    },
    { name: 'misa', number: 0x301, read: () => misa(plan) },
    stored('mie', 0x304, MACHINE_INTERRUPTS),
    stored('mtvec', 0x305, ~2n),
    stored('mcounteren', 0x306, 0b111n),
    stored('mscratch', 0x340),
    stored('mepc', 0x341, plan.has('zca') ? ~1n : ~3n),
    stored('mcause', 0x342),
    stored('mtval', 0x343),
    ...(plan.xlen === 32 ? [0n, 32n] : [0n]).flatMap((shift) => [
      counterPart('cycle', 0xb00, shift),
      counterPart('instret', 0xb02, shift),
    ]),
    ...tiedToZero(plan),
  ];
}
