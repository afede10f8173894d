import { u32, u64 } from '@lanewise/numerics';
import { alignUp, type CallingConvention, type LinuxOptions, type Passed } from '@lanewise/toolkit';
import type { Feature } from './config.ts';
import type { ArmCpu } from './cpu.ts';
import { LR, SP } from './state.ts';

const ARGUMENT_REGISTERS = 8;
const STACK_ALIGNMENT = 16;

/** The Arm 64-bit procedure call standard, for scalar and pointer arguments. */
export const AAPCS64: CallingConvention<ArmCpu> = {
  stackPointer: (cpu) => Number(cpu.xOrSp(SP)),
  setStackPointer: (cpu, address) => cpu.setXOrSp(SP, BigInt(address)),
  setReturnAddress: (cpu, address) => cpu.setX(LR, BigInt(address)),

  passArguments(cpu, args) {
    let nextGeneral = 0;
    let nextVector = 0;
    const onStack: Passed[] = [];
    for (const arg of args) {
      if (arg.kind === 'integer' && nextGeneral < ARGUMENT_REGISTERS) {
        cpu.setX(nextGeneral++, arg.bits);
      } else if (arg.kind !== 'integer' && nextVector < ARGUMENT_REGISTERS) {
        cpu.setV(nextVector++, BigUint64Array.of(arg.bits));
      } else {
        onStack.push(arg);
      }
    }
    if (onStack.length === 0) return;
    const slots = BigUint64Array.from(onStack, (arg) => arg.bits);
    const stackPointer = AAPCS64.stackPointer(cpu) - alignUp(slots.byteLength, STACK_ALIGNMENT);
    cpu.memory.write(stackPointer, new Uint8Array(slots.buffer));
    AAPCS64.setStackPointer(cpu, stackPointer);
  },

  result(cpu, kind) {
    if (kind === 'integer') return cpu.signedX(0);
    return kind === 'f32' ? BigInt(cpu.v.lanes(0, u32)[0]) : cpu.v.lanes(0, u64)[0];
  },
};

/** Floating point and AdvSIMD. */
const BASE_HWCAP = 0b11n;

/** The bits of AT_HWCAP, then from 64 those of AT_HWCAP2, that announce each feature. */
const HWCAP_BITS: Readonly<Record<Feature, readonly number[]>> = {
  crc: [7],
  lse: [8],
  fp16: [9, 10],
  rdm: [12],
  jscvt: [13],
  fcma: [14],
  rcpc: [15],
  dotprod: [20],
  fp16fml: [23],
  flagm: [27],
  frintts: [64 + 8],
  i8mm: [64 + 13],
  bf16: [64 + 14],
  ebf16: [64 + 32],
  // Only part of SVE and SME is implemented, so libraries must not pick their routines for them.
  sve: [],
  sme: [],
  sme2: [],
};

export function linuxPlatform(features: ReadonlySet<Feature>): LinuxOptions {
  const bits = [...features].flatMap((feature) => HWCAP_BITS[feature]);
  const hwcaps = bits.reduce((all, bit) => all | (1n << BigInt(bit)), BASE_HWCAP);
  return {
    wordBytes: 8,
    platform: 'aarch64',
    hwcap: BigInt.asUintN(64, hwcaps),
    hwcap2: hwcaps >> 64n,
    abi: { openDirectory: 0o40000, openNoFollow: 0o100000, signalRestorer: true },
  };
}
