import { memoryRegister, type Register, registerView, tabulate, valueRegister } from '@lanewise/toolkit/isa';
import type { CskyCpu } from './cpu.ts';
import { GENERAL_REGISTERS, STATE, VECTOR_BYTES, VECTOR_REGISTERS } from './state.ts';
import { REGISTER_ALIASES } from './syntax/registers.ts';

export function cskyRegisters(cpu: CskyCpu): Register[] {
  const { linear } = cpu.memory;
  const general = (name: string, n: number): Register => memoryRegister(name, linear, STATE.r + 4 * n, 4);
  const setCondition = (value: bigint): void => {
    cpu.c = Number(value & 1n);
  };
  return [
    ...tabulate(GENERAL_REGISTERS, (n) => general(`r${n}`, n)),
    ...Object.entries(REGISTER_ALIASES).map(([name, n]) => registerView(general(name, n))),
    valueRegister('c', 1, () => cpu.c, setCondition),
    memoryRegister('fcr', linear, STATE.fcr, 4),
    ...tabulate(
      VECTOR_REGISTERS,
      (n): Register => ({
        ...memoryRegister(`vr${n}`, linear, STATE.vr + VECTOR_BYTES * n, VECTOR_BYTES),
        display: 'i32',
      }),
    ),
  ];
}
