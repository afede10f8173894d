import { u32, u64 } from '@lanewise/numerics';
import { alignUp, type CallingConvention, type LinuxOptions, type Passed } from '@lanewise/toolkit/isa';
import type { Config, Feature } from './config.ts';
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
  sve: [22],
  sve2: [64 + 1],
  sve2p1: [64 + 36],
  f32mm: [64 + 10],
  f64mm: [64 + 11],
  // The base feature includes the int8, f16, bf16 and f32 outer products, and SME2 the 16-bit and 1-bit ones.
  sme: [64 + 23, 64 + 26, 64 + 27, 64 + 28, 64 + 29],
  'sme-i16i64': [64 + 24],
  'sme-f64f64': [64 + 25],
  sme2: [64 + 37, 64 + 39, 64 + 40],
  sme2p1: [64 + 38],
  'sme-mop4': [],
};

const PRCTL = 167;
const PR_SVE_GET_VL = 51n;
const PR_SME_GET_VL = 64n;

export function linuxPlatform(features: ReadonlySet<Feature>, { vl, svl }: Config): LinuxOptions {
  const lengths = new Map<bigint, bigint>();
  if (features.has('sve')) lengths.set(PR_SVE_GET_VL, BigInt(vl / 8));
  if (features.has('sme')) lengths.set(PR_SME_GET_VL, BigInt(svl / 8));
  const bits = [...features].flatMap((feature) => HWCAP_BITS[feature]);
  const hwcaps = bits.reduce((all, bit) => all | (1n << BigInt(bit)), BASE_HWCAP);
  return {
    wordBytes: 8,
    extraCalls: { [PRCTL]: ([option]) => lengths.get(option) },
    platform: 'aarch64',
    hwcap: BigInt.asUintN(64, hwcaps),
    hwcap2: hwcaps >> 64n,
    abi: { openDirectory: 0o40000, openNoFollow: 0o100000, signalRestorer: true },
  };
}
