import type { Feature } from './config.ts';
import type { ArmCpu } from './cpu.ts';
import { STATE } from './state.ts';

export interface SystemRegister {
  readonly name: string;
  /** The name that works for any register: `s<op0>_<op1>_c<CRn>_c<CRm>_<op2>`. */
  readonly genericName: string;
  readonly feature?: Feature;
  /** Its place in `STATE`, if it is plain storage. */
  readonly offset?: number;
  read(cpu: ArmCpu): bigint;
  write?(cpu: ArmCpu, value: bigint): void;
}

/** How many bytes `dc zva` clears. */
export const ZERO_BLOCK_BYTES = 64;

const NZCV_SHIFT = 28n;

/** 64-byte lines, and no cache maintenance needed between writing code and running it. */
const CACHE_TYPE = 0xb444c004n;

/** Implementer 0 is set aside for software, so no library picks a routine tuned for some core. */
const MAIN_ID = 0x000f0000n;

/** The counter ticks once for each instruction, so that runs repeat exactly. */
const COUNTER_FREQUENCY = 1_000_000_000n;

const low32 = (value: bigint): number => Number(BigInt.asIntN(32, value));

function storage(offset: number): Pick<SystemRegister, 'offset' | 'read' | 'write'> {
  return { offset, read: (cpu) => cpu.state(offset), write: (cpu, value) => cpu.setState(offset, value) };
}

/** The registers that a Linux process can reach. */
export const SYSTEM_REGISTERS: readonly SystemRegister[] = [
  {
    name: 'svcr',
    genericName: 's3_3_c4_c2_2',
    feature: 'sme',
    read: (cpu) => BigInt(cpu.svcr),
    write(cpu, value) {
      cpu.svcr = low32(value);
    },
  },
  {
    name: 'nzcv',
    genericName: 's3_3_c4_c2_0',
    read: (cpu) => BigInt(cpu.nzcv) << NZCV_SHIFT,
    write(cpu, value) {
      cpu.nzcv = Number(BigInt.asUintN(4, value >> NZCV_SHIFT));
    },
  },
  {
    name: 'fpcr',
    genericName: 's3_3_c4_c4_0',
    read: (cpu) => BigInt(cpu.fp.fpcr),
    write(cpu, value) {
      cpu.fp.fpcr = low32(value);
    },
  },
  {
    name: 'fpsr',
    genericName: 's3_3_c4_c4_1',
    read: (cpu) => BigInt(cpu.fp.fpsr),
    write(cpu, value) {
      cpu.fp.fpsr = low32(value);
    },
  },
  { name: 'tpidr_el0', genericName: 's3_3_c13_c0_2', ...storage(STATE.tpidr) },
  { name: 'tpidr2_el0', genericName: 's3_3_c13_c0_5', feature: 'sme', ...storage(STATE.tpidr2) },
  { name: 'tpidrro_el0', genericName: 's3_3_c13_c0_3', read: () => 0n },
  { name: 'ctr_el0', genericName: 's3_3_c0_c0_1', read: () => CACHE_TYPE },
  { name: 'dczid_el0', genericName: 's3_3_c0_c0_7', read: () => BigInt(Math.log2(ZERO_BLOCK_BYTES / 4)) },
  { name: 'cntfrq_el0', genericName: 's3_3_c14_c0_0', read: () => COUNTER_FREQUENCY },
  { name: 'cntvct_el0', genericName: 's3_3_c14_c0_2', read: (cpu) => BigInt(cpu.system.instructionCount()) },
  { name: 'midr_el1', genericName: 's3_0_c0_c0_0', read: () => MAIN_ID },
];
