import type { GdbFeature, GdbRegister, GdbTarget, GdbType } from '@lanewise/toolkit/cli';
import { type Machine, numberedNames } from '@lanewise/toolkit/isa';
import { hartOf } from './cpu.ts';
import { privilegeOf } from './extensions/sm/index.ts';
import type { Plan } from './plan.ts';

const FLOAT_CSRS = ['fflags', 'frm', 'fcsr'];
/** ra, sp, gp and tp. */
const POINTER_TYPES: Readonly<Record<string, string>> = {
  x1: 'code_ptr',
  x2: 'data_ptr',
  x3: 'data_ptr',
  x4: 'data_ptr',
};

/** The unsigned ones are named as QEMU and gdbserver have them. */
const LANE_TYPES = {
  q: ['uint128', 16],
  l: ['uint64', 8],
  w: ['uint32', 4],
  s: ['uint16', 2],
  b: ['uint8', 1],
  i8: ['int8', 1],
  i16: ['int16', 2],
  i32: ['int32', 4],
  i64: ['int64', 8],
  f16: ['ieee_half', 2],
  bf16: ['bfloat16', 2],
  f32: ['ieee_single', 4],
  f64: ['ieee_double', 8],
} as const;

/** Larger registers do not fit in a packet. */
const MOST_REGISTER_BYTES = 2 ** 16;

/** The psABI's `e_flags`. */
const ELF_FLAGS = { c: 0x1, singleFloat: 0x2, doubleFloat: 0x4, e: 0x8 } as const;

export function describeToGdb(machine: Machine): GdbTarget {
  const { registers } = machine;
  const hart = hartOf(machine);
  const { plan } = hart;
  const wordBytes = plan.xlen === 32 ? 4 : 8;
  const sized = (name: string): GdbRegister => ({ name, bytes: registers.bytes(name).length });
  const asLanes = (name: string): GdbRegister => ({ ...sized(name), type: vectorType(sized(name).bytes) });

  const general = numberedNames('x', 32).filter((name) => registers.has(name));
  const vectors = numberedNames('v', 32).filter((name) => registers.has(name));
  const csrs = [...plan.csrs.values()].map(({ name }) => name);
  const isKnown = (name: string): boolean => /^[xfv]\d+$/.test(name) || csrs.includes(name);
  const features: GdbFeature[] = [
    {
      name: 'org.gnu.gdb.riscv.cpu',
      registers: [
        ...general.map((name) => ({ ...sized(name), type: POINTER_TYPES[name] })),
        { name: 'pc', bytes: wordBytes, type: 'code_ptr' },
      ],
    },
    { name: 'org.gnu.gdb.riscv.fpu', registers: plan.has('f') ? floatRegisters(plan) : [] },
    { name: 'org.gnu.gdb.riscv.vector', registers: vectors.map(asLanes) },
    {
      name: 'org.gnu.gdb.riscv.csr',
      registers: csrs
        .filter((name) => !FLOAT_CSRS.includes(name))
        .map((name) => ({ ...sized(name), isView: true })),
    },
    {
      name: 'org.gnu.gdb.riscv.virtual',
      registers: [
        { name: 'priv', bytes: wordBytes, access: { read: () => Uint8Array.of(privilegeOf(hart)) } },
      ],
    },
    {
      name: 'org.lanewise.riscv.extensions',
      registers: registers.names
        .filter((name) => !isKnown(name) && sized(name).bytes <= MOST_REGISTER_BYTES)
        .map((name) => ({
          ...(registers.laneType(name) || sized(name).bytes > 8 ? asLanes(name) : sized(name)),
          name: name.replaceAll('.', '_'),
          source: name,
          group: 'extension',
        })),
    },
  ];
  return {
    architecture: `riscv:rv${plan.xlen}`,
    wordBytes,
    elfFlags: elfFlagsOf(plan),
    features: features.filter(({ registers }) => registers.length > 0),
  };
}

function floatRegisters(plan: Plan): GdbRegister[] {
  const shape = plan.has('d')
    ? { bytes: 8, type: { union: { float: 'ieee_single', double: 'ieee_double' } } }
    : { bytes: 4, type: 'ieee_single' };
  return [
    ...numberedNames('f', 32).map((name) => ({ name, ...shape })),
    ...FLOAT_CSRS.map((name) => ({ name, bytes: 4, group: 'float' })),
  ];
}

function vectorType(bytes: number): GdbType {
  const fitting = Object.entries(LANE_TYPES).filter(([, [, size]]) => bytes % size === 0);
  return {
    union: Object.fromEntries(
      fitting.map(([name, [vector, size]]) => [name, { vector, count: bytes / size }]),
    ),
  };
}

function elfFlagsOf(plan: Plan): number {
  const compressed = plan.has('zca') ? ELF_FLAGS.c : 0;
  if (plan.has('e')) return compressed | ELF_FLAGS.e;
  if (plan.has('d')) return compressed | ELF_FLAGS.doubleFloat;
  return compressed | (plan.has('f') ? ELF_FLAGS.singleFloat : 0);
}
