import { join } from 'node:path';
import type { Benchmark } from '../benchmark.ts';
import { build, type Command, inRepository, lanewise } from '../measure.ts';
import { gemmInWebAssembly } from '../wasm-gemm.ts';
import { gemmOnQemu, LINUX } from './gemm-peers.ts';

const SOURCE = inRepository('bench/gemm-tiles.c');

const REPEATS = 1024;
/** QEMU would take a minute over as many. */
const QEMU_REPEATS = 32;

interface Hart {
  readonly name: string;
  readonly extension: 'xmatrix' | 'xime';
  readonly flags: readonly string[];
}

/** Builds the GEMM for a hart, and gives the command that repeats it so many times. */
function prepareOurs({ extension, flags }: Hart, folder: string): (repeats: number) => Command {
  const isa = ['--isa', `rv64gcv_${extension}`];
  const executable = join(folder, extension);
  build(...lanewise('rvv-ext', 'macros', ...isa, '-o', join(folder, 'macros.inc')));
  build(
    'clang-22',
    ...LINUX,
    '-march=rv64gc',
    `-I${folder}`,
    `-D${extension.toUpperCase()}`,
    SOURCE,
    '-o',
    executable,
  );
  return (repeats) => lanewise('rvv-ext', 'run', ...isa, ...flags, executable, '--', String(repeats));
}

function againstQemu(hart: Hart): Benchmark {
  return {
    name: `int8 GEMM, ${hart.name}`,
    peerName: 'QEMU on RVV, VLEN 1024',
    goal: 20,
    prepare(folder) {
      const ours = prepareOurs(hart, folder);
      return {
        ours: ours(REPEATS),
        peer: gemmOnQemu(folder, QEMU_REPEATS),
        scaled: { factor: REPEATS / QEMU_REPEATS, oursAtPeerSize: ours(QEMU_REPEATS) },
      };
    },
  };
}

function againstWebAssembly(hart: Hart): Benchmark {
  return {
    name: `int8 GEMM, ${hart.name}, beside WebAssembly`,
    peerName: 'WebAssembly SIMD',
    goal: 0.33,
    prepare: (folder) => ({
      ours: prepareOurs(hart, folder)(REPEATS),
      peer: gemmInWebAssembly(folder, REPEATS),
    }),
  };
}

const SMALL: readonly Hart[] = [
  { name: 'mqma.mm, MLEN 512, RLEN 128', extension: 'xmatrix', flags: [] },
  { name: 'mgemmx.i4, VLEN 512', extension: 'xime', flags: ['--vlen', '512'] },
];

const LARGE: readonly Hart[] = [
  {
    name: 'mqma.mm, MLEN 65536, RLEN 1024',
    extension: 'xmatrix',
    flags: ['--mlen', '65536', '--rlen', '1024'],
  },
  { name: 'mgemmx.i4, VLEN 2048', extension: 'xime', flags: ['--vlen', '2048'] },
  { name: 'mgemmx.i4, VLEN 8192', extension: 'xime', flags: ['--vlen', '8192'] },
];

export const tileBenchmarks: readonly Benchmark[] = [
  ...[...SMALL, ...LARGE].map(againstQemu),
  ...LARGE.map(againstWebAssembly),
];
