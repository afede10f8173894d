// Control registers, and the instructions that use no unit. Interrupts and exceptions are never taken.

import { Trap } from '@lanewise/toolkit';
import type { C66Cpu } from '../cpu.ts';
import type { Action } from '../pipeline/task.ts';
import { CONTROL, CSR_SAT, GENERAL_REGISTERS, STATE } from '../state.ts';
import { fetchPacketOf } from './fetch-address.ts';
import { type Behaviour, CONDITIONAL, type Form, type Slot } from './form.ts';
import type { Constant, Registers } from './operands.ts';
import { rangeSlot, registerSlot } from './slots.ts';

const GIE = 1;
const CSR_PGIE = 2;
const TSR_SGIE = 2;
const IER_NMIE = 2;
const MASKABLE_INTERRUPTS = 0xfff0;
const LOOP_COUNT_DELAY = 3;

interface ControlRegister {
  readonly register: number;
  readonly access?: 'read' | 'write';
  readonly delay?: number;
  /** The new value, where it is not simply what is written. */
  merge?(old: number, value: number): number;
}

function writable(register: number, bits: number): ControlRegister {
  return { register, merge: (old, value) => (old & ~bits) | (value & bits) };
}

/** TI's own libraries read two registers that its manuals do not list. */
const UNLISTED = { cr12: { register: GENERAL_REGISTERS + 12 }, cr25: { register: GENERAL_REGISTERS + 25 } };

export const CONTROL_REGISTERS: Readonly<Record<string, ControlRegister>> = {
  ...Object.fromEntries(Object.entries(CONTROL).map(([name, register]) => [name, { register }])),
  ...UNLISTED,
  amr: writable(CONTROL.amr, 0x03ff_ffff),
  // MVC can clear SAT, but not set it.
  csr: {
    register: CONTROL.csr,
    merge: (old, value) => (old & ~0xfeff) | (value & 0xfcff) | (old & value & CSR_SAT),
  },
  ifr: { register: CONTROL.ifr, access: 'read' },
  isr: {
    register: CONTROL.ifr,
    access: 'write',
    delay: 1,
    merge: (old, value) => old | (value & MASKABLE_INTERRUPTS),
  },
  icr: {
    register: CONTROL.ifr,
    access: 'write',
    delay: 1,
    merge: (old, value) => old & ~(value & MASKABLE_INTERRUPTS),
  },
  ier: {
    register: CONTROL.ier,
    merge: (old, value) => (old & ~MASKABLE_INTERRUPTS) | (value & (MASKABLE_INTERRUPTS | IER_NMIE)),
  },
  istp: writable(CONTROL.istp, ~0x3ff),
  tsch: { register: CONTROL.tsch, access: 'read' },
  ilc: { register: CONTROL.ilc, delay: LOOP_COUNT_DELAY },
  rilc: { register: CONTROL.rilc, delay: LOOP_COUNT_DELAY },
  pce1: { register: CONTROL.pce1, access: 'read' },
  dnum: { register: CONTROL.dnum, access: 'read' },
  fadcr: writable(CONTROL.fadcr, 0x07ff_07ff),
  faucr: writable(CONTROL.faucr, 0x07ff_07ff),
  fmcr: writable(CONTROL.fmcr, 0x07ff_07ff),
  ssr: writable(CONTROL.ssr, 0x3f),
  gfpgfr: writable(CONTROL.gfpgfr, 0x0700_00ff),
  efr: { register: CONTROL.efr, access: 'read' },
  ecr: { register: CONTROL.efr, access: 'write', merge: (old, value) => old & ~value },
};

/** ICR has a number of its own, though it writes IFR. */
const numberOf = (name: string): number =>
  name === 'icr' ? 3 : CONTROL_REGISTERS[name].register - GENERAL_REGISTERS;

/** The registers that translated code moves itself. The others are rare, or depend on the time or on float flags. */
const PLAIN: readonly number[] = [
  CONTROL.ilc,
  CONTROL.rilc,
  CONTROL.irp,
  CONTROL.nrp,
  CONTROL.gplya,
  CONTROL.gplyb,
];

function controlSlot(field: string, access: 'read' | 'write'): Slot {
  const allows = (name: string): boolean => (CONTROL_REGISTERS[name].access ?? access) === access;
  return {
    name: 'control',
    decode(fields) {
      const name = Object.keys(CONTROL_REGISTERS).find((it) => allows(it) && numberOf(it) === fields[field]);
      return name === undefined ? undefined : { kind: 'control', name };
    },
    encode(operand) {
      if (operand.kind !== 'control') return undefined;
      const { name } = operand;
      return allows(name)
        ? { [field]: numberOf(name) }
        : `${name.toUpperCase()} cannot be ${access === 'read' ? 'read' : 'written'}`;
    },
  };
}

function reading(register: number, destination: number, address: number): Action {
  const writes = [{ register: destination, words: 1, delay: 0 }];
  const value = (cpu: C66Cpu): number =>
    register === CONTROL.pce1 ? fetchPacketOf(address) : cpu.registers[register];
  if (register === CONTROL.tscl) return readingTime(destination);
  return {
    writes,
    run: (cpu) => cpu.write(destination, value(cpu), 0),
    translate: (t) => t.write(destination, t.word(register), 0),
    isReferenceOnly: [CONTROL.pce1, CONTROL.fadcr, CONTROL.faucr, CONTROL.fmcr].includes(register),
  };
}

/** Reading TSCL also copies the counter's upper half to TSCH. */
function readingTime(destination: number): Action {
  return {
    writes: [destination, CONTROL.tsch].map((register) => ({ register, words: 1, delay: 0 })),
    run(cpu) {
      const start = cpu.memory.view.getFloat64(STATE.timerStart, true);
      const count = start === 0 ? 0 : cpu.cycles - start;
      cpu.write(destination, count, 0);
      cpu.write(CONTROL.tsch, Math.floor(count / 2 ** 32), 0);
    },
    isReferenceOnly: true,
  };
}

/** Any write to TSCL starts the counter, and nothing stops it. */
const STARTING_TIME: Action = {
  writes: [],
  run({ memory: { view }, cycles }) {
    if (view.getFloat64(STATE.timerStart, true) === 0) view.setFloat64(STATE.timerStart, cycles + 1, true);
  },
  isReferenceOnly: true,
};

function writing(
  { register, delay = 0, merge = (_, value) => value }: ControlRegister,
  source: number,
): Action {
  if (register === CONTROL.tscl) return STARTING_TIME;
  if (register === CONTROL.csr || register === CONTROL.tsr) {
    return changingStatus((state) => {
      const value = merge(state[register], state[source]);
      return register === CONTROL.csr
        ? [value, withGie(state[CONTROL.tsr], value)]
        : [withGie(state[CONTROL.csr], value), value];
    });
  }
  return {
    writes: [{ register, words: 1, delay }],
    run: (cpu) => cpu.write(register, merge(cpu.registers[register], cpu.registers[source]), delay),
    translate: PLAIN.includes(register) ? (t) => t.write(register, t.word(source), delay) : undefined,
    isReferenceOnly: [CONTROL.fadcr, CONTROL.faucr, CONTROL.fmcr].includes(register),
  };
}

function withGie(status: number, from: number): number {
  return (status & ~GIE) | (from & GIE);
}

/** CSR and TSR share their GIE bit, so they change together. */
function changingStatus(change: (state: Int32Array) => [csr: number, tsr: number]): Action {
  return {
    writes: [CONTROL.csr, CONTROL.tsr].map((register) => ({ register, words: 1, delay: 0 })),
    run(cpu) {
      const [csr, tsr] = change(cpu.registers);
      cpu.write(CONTROL.csr, csr, 0);
      cpu.write(CONTROL.tsr, tsr, 0);
    },
  };
}

export function returnFromInterrupt(pointer: number): Action {
  const restoring = changingStatus((state) => {
    const csr = state[CONTROL.csr];
    const tsr =
      pointer === CONTROL.irp ? withGie(state[CONTROL.itsr], (csr & CSR_PGIE) >> 1) : state[CONTROL.ntsr];
    return [withGie(csr, tsr), tsr];
  });
  const enablesNmi = pointer === CONTROL.nrp;
  return {
    writes: enablesNmi
      ? [...restoring.writes, { register: CONTROL.ier, words: 1, delay: 0 }]
      : restoring.writes,
    run(cpu) {
      restoring.run(cpu);
      if (enablesNmi) cpu.write(CONTROL.ier, cpu.registers[CONTROL.ier] | IER_NMIE, 0);
      cpu.branch(cpu.registers[pointer]);
    },
    isReferenceOnly: true,
  };
}

const DISABLING = changingStatus((state) => {
  const tsr = state[CONTROL.tsr];
  return [withGie(state[CONTROL.csr], 0), (tsr & ~(GIE | TSR_SGIE)) | (tsr & GIE ? TSR_SGIE : 0)];
});

const RESTORING = changingStatus((state) => {
  const saved = state[CONTROL.tsr] & TSR_SGIE ? GIE : 0;
  return [withGie(state[CONTROL.csr], saved), withGie(state[CONTROL.tsr] & ~TSR_SGIE, saved)];
});

const RAISING: Action = {
  writes: [],
  run() {
    throw new Trap('breakpoint', 'the program raised a software exception, and exceptions are not modelled');
  },
  isReferenceOnly: true,
};

function unitless(mnemonic: string, summary: string, opcode: string, behaviour: Behaviour): Form {
  const [top, op] = opcode.split(' ');
  return { mnemonic, summary, bits: `${top} 0*11 ${op} 0*12 p`, slots: [], bind: () => behaviour };
}

export function controlForms(): Form[] {
  const move = { mnemonic: 'mvc', unit: 'S', side: 1 } as const;
  return [
    {
      ...move,
      summary: 'Read a control register',
      bits: `${CONDITIONAL} dst[4:0] crlo[4:0] 00000 0 001111 1000 1 p`,
      slots: [controlSlot('crlo', 'read'), registerSlot('dst')],
      bind({ operands }, { address }) {
        const [{ name }, { first }] = operands as [{ kind: 'control'; name: string }, Registers];
        return { action: reading(CONTROL_REGISTERS[name].register, first, address) };
      },
    },
    {
      ...move,
      summary: 'Write a control register',
      bits: `${CONDITIONAL} crlo[4:0] src2[4:0] 00000 x 001110 1000 1 p`,
      slots: [registerSlot('src2', 1, true), controlSlot('crlo', 'write')],
      bind({ operands }) {
        const [{ first }, { name }] = operands as [Registers, { kind: 'control'; name: string }];
        return { action: writing(CONTROL_REGISTERS[name], first) };
      },
    },
    {
      mnemonic: 'nop',
      summary: 'Do nothing for some cycles',
      bits: '0000 0*11 count[3:0] 0*12 p',
      slots: [rangeSlot('count', 4, { name: 'count', min: 1, max: 9, bias: 1 })],
      bind: ({ operands }) => ({ nops: (operands[0] as Constant).value - 1 }),
    },
    unitless('idle', 'Wait for a branch to land. With none on its way, the run ends', '0000 1111', {
      idles: true,
    }),
    unitless('swe', 'Raise a software exception', '0001 0000', { action: RAISING }),
    unitless('swenr', 'Raise a software exception that cannot return', '0001 0001', { action: RAISING }),
    unitless('dint', 'Disable interrupts, and save whether they were enabled', '0001 0010', {
      action: DISABLING,
    }),
    unitless('rint', 'Undo DINT', '0001 0011', { action: RESTORING }),
    unitless('mfence', 'Wait for memory, which is always ready here', '0001 0100', {}),
  ];
}
