import { type Bank, LanewiseError, memoryRegister, type Register, tabulate } from '@lanewise/toolkit/isa';
import type { LapuCpu } from './cpu.ts';
import { BANK_COUNT, ELEMENT_BYTES, REGISTER_COUNT } from './state.ts';

export function lapuRegisters({ memory, layout }: LapuCpu): Register[] {
  const file = (prefix: string, offsetOf: (n: number) => number, size: number): Register[] =>
    tabulate(REGISTER_COUNT, (n) => ({
      ...memoryRegister(`${prefix}${n}`, memory.linear, offsetOf(n), size),
      ...(n === 0 && HARD_WIRED),
      display: 'q32.32',
      complex: true,
    }));
  return [
    ...file('s', (n) => layout.scalar(n), ELEMENT_BYTES),
    ...file('v', (n) => layout.vector(n), layout.vectorBytes),
  ];
}

const HARD_WIRED: Partial<Register> = {
  isListed: () => false,
  write(bytes) {
    if (bytes.some(Boolean)) throw new LanewiseError('s0 and v0 are always zero, and cannot be set');
  },
};

export function lapuBanks({ memory, layout }: LapuCpu): Bank[] {
  return tabulate(BANK_COUNT, (n) => ({
    name: `bank${n}`,
    rows: layout.rows,
    columns: layout.columns,
    type: 'q32.32',
    bytes: memory.linear.subarray(layout.bank(n), layout.bank(n + 1)),
  }));
}
