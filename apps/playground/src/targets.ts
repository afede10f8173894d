// What the page knows of each target before loading it.

import type { Example } from './examples/example.ts';

/** An option of the target's library. Left empty, it has the library's default. */
export interface Setting {
  readonly name: string;
  readonly description: string;
  /** How to show the default. */
  readonly usual: string;
  /** Without these, any text may be typed. */
  readonly choices?: readonly (string | number)[];
}

export interface TargetInfo {
  readonly title: string;
  readonly settings: readonly Setting[];
  /** What starts a comment in its assembly. */
  readonly comments: readonly string[];
  /** The name of the one file in an empty program. */
  readonly firstFile: string;
  examples(): Promise<{ readonly EXAMPLES: readonly Example[] }>;
}

const VECTOR_BITS = [128, 256, 512, 1024, 2048];

const CATALOGUE = {
  'arm-mm': {
    title: 'Arm NEON, SVE, SME',
    settings: [
      { name: 'vl', description: 'Bits in an SVE vector', usual: '128', choices: VECTOR_BITS },
      { name: 'svl', description: 'Bits in a streaming vector', usual: '512', choices: VECTOR_BITS },
      { name: 'without', description: 'Features to switch off, such as i8mm,sme2', usual: 'none' },
    ],
    comments: ['//'],
    firstFile: 'main.s',
    examples: () => import('./examples/arm-mm.ts'),
  },
  'rvv-ext': {
    title: 'RISC-V',
    settings: [
      { name: 'isa', description: 'The ISA string', usual: 'rv64gcv_zfh_zba_zbb_zbs_zvfh' },
      { name: 'vlen', description: 'Bits in a vector register', usual: 'auto', choices: VECTOR_BITS },
      { name: 'mlen', description: 'xmatrix: bits in a tile register', usual: 'auto' },
      { name: 'rlen', description: 'xmatrix: bits in a row of a tile register', usual: 'auto' },
      { name: 'lambda', description: 'xime: the largest side of a tile', usual: '16' },
    ],
    comments: ['#', '//'],
    firstFile: 'main.s',
    examples: () => import('./examples/rvv-ext.ts'),
  },
  c66x: {
    title: 'TI C66x',
    settings: [],
    comments: [';'],
    firstFile: 'main.asm',
    examples: () => import('./examples/c66x.ts'),
  },
  xuantie: {
    title: 'XuanTie C-SKY',
    settings: [{ name: 'cpu', description: 'The core, such as ck804e, ck805 or ck860fv', usual: 'any' }],
    comments: ['//', '#'],
    firstFile: 'main.s',
    examples: () => import('./examples/xuantie.ts'),
  },
  ztachip: {
    title: 'ztachip',
    settings: [{ name: 'pcores', description: 'The number of pcores', usual: '8', choices: [4, 8] }],
    comments: ['//'],
    firstFile: 'main.m',
    examples: () => import('./examples/ztachip.ts'),
  },
  lapu128: {
    title: 'LAPU-128',
    settings: [
      {
        name: 'profile',
        description: "v0.6 is the manual, and tools is its author's emulator",
        usual: 'v0.6',
        choices: ['v0.6', 'tools'],
      },
      { name: 'vlen', description: 'Lanes in a vector', usual: '8' },
      { name: 'rows', description: 'Rows in a bank', usual: 'auto' },
      { name: 'cols', description: 'Columns in a bank', usual: 'auto' },
      {
        name: 'round',
        description: 'Round an immediate that does not fit, such as 0.1',
        usual: 'false',
        choices: ['false', 'true'],
      },
    ],
    comments: ['#', ';'],
    firstFile: 'main.asm',
    examples: () => import('./examples/lapu128.ts'),
  },
} satisfies Record<string, TargetInfo>;

export type TargetName = keyof typeof CATALOGUE;

export const TARGETS: Readonly<Record<TargetName, TargetInfo>> = CATALOGUE;

export function isTargetName(name: unknown): name is TargetName {
  return typeof name === 'string' && Object.hasOwn(TARGETS, name);
}
