import { u8 } from '@lanewise/numerics';
import { memoryRegister, type Register, registerView, tabulate, valueRegister } from '@lanewise/toolkit/isa';
import type { ArmCpu } from './cpu.ts';
import { FFR, LR, SP, STATE, ZT0_BYTES } from './state.ts';
import { SYSTEM_REGISTERS } from './system-registers.ts';
import type { VectorFile } from './vector-file.ts';

const FRAME_POINTER = 29;

export function armRegisters(cpu: ArmCpu): Register[] {
  const { linear } = cpu.memory;
  const general = (name: string, n: number): Register => memoryRegister(name, linear, STATE.x + 8 * n, 8);
  const isScalable = (): boolean => cpu.z.bytes > 16;

  return [
    // SVCR comes first, since writing it clears other registers and sets their length.
    ...SYSTEM_REGISTERS.flatMap(({ name, read, write }) =>
      write
        ? [
            valueRegister(
              name,
              8,
              () => read(cpu),
              (value) => write(cpu, value),
            ),
          ]
        : [],
    ),
    ...tabulate(31, (n) => general(`x${n}`, n)),
    general('sp', SP),
    registerView(general('fp', FRAME_POINTER)),
    registerView(general('lr', LR)),
    ...tabulate(31, (n) =>
      registerView(
        valueRegister(
          `w${n}`,
          4,
          () => cpu.x(n, 32),
          (value) => cpu.setX(n, value),
        ),
      ),
    ),
    ...tabulate(32, (n) => ({ ...vector(`v${n}`, () => cpu.v, n), isListed: () => !isScalable() })),
    ...tabulate(32, (n) => ({ ...vector(`z${n}`, () => cpu.z, n), isListed: isScalable })),
    ...Object.entries({ b: 1, h: 2, s: 4, d: 8, q: 16 }).flatMap(([letter, size]) =>
      tabulate(32, (n) => registerView(scalar(cpu, `${letter}${n}`, n, size))),
    ),
    ...tabulate(16, (n) => ({ ...vector(`p${n}`, () => cpu.p, n), display: undefined })),
    ...tabulate(16, (n) => registerView({ ...vector(`pn${n}`, () => cpu.p, n), display: undefined })),
    { ...vector('ffr', () => cpu.p, FFR), display: undefined },
    ...tabulate(cpu.za.count, (n) => vector(`za${n}`, () => cpu.za, n)),
    { ...memoryRegister('zt0', linear, STATE.zt0, ZT0_BYTES), display: 'i32' },
  ];
}

function vector(name: string, file: () => VectorFile, n: number): Register {
  return {
    name,
    display: 'i32',
    read: () => file().lanes(n, u8).slice(),
    peek: () => file().lanes(n, u8),
    write: (bytes) => file().lanes(n, u8).set(bytes),
  };
}

const SCALAR_DISPLAYS: Readonly<Record<number, Register['display']>> = { 2: 'f16', 4: 'f32', 8: 'f64' };

function scalar(cpu: ArmCpu, name: string, n: number, size: number): Register {
  return {
    name,
    display: SCALAR_DISPLAYS[size],
    read: () => cpu.v.lanes(n, u8).slice(0, size),
    write: (bytes) => cpu.setV(n, bytes),
  };
}
