import { join } from 'node:path';
import type { Benchmark } from '../benchmark.ts';
import { build, type Command, inRepository, lanewise } from '../measure.ts';
import { gemmInWebAssembly } from '../wasm-gemm.ts';
import { GEMM_PRODUCTS, gemmOnQemu, LINUX } from './gemm-peers.ts';

const ISA = ['--isa', 'rv64gcv_xtensor'];
const GEMM_REPEATS = 1024;
const QEMU_REPEATS = 32;
const CONV_REPEATS = 128;
/** 64 channels to 64, of 56 x 56 pixels, by a 3 x 3 kernel. */
const CONV_PRODUCTS = 64 * 64 * 56 * 56 * 9;

function compile(folder: string, repeats: number, ...flags: string[]): string {
  const executable = join(folder, `tensor${repeats}${flags.join('')}`);
  const source = inRepository('bench/rvv-ext/tensor.c');
  build(...lanewise('rvv-ext', 'macros', ...ISA, '-o', join(folder, 'xtensor.inc')));
  build(
    'clang-22',
    ...LINUX,
    '-march=rv64gc',
    `-I${folder}`,
    `-DREPEATS=${repeats}`,
    ...flags,
    source,
    '-o',
    executable,
  );
  return executable;
}

function onLanewise(folder: string, repeats: number, ...flags: string[]): Command {
  return lanewise('rvv-ext', 'run', ...ISA, compile(folder, repeats, ...flags));
}

export const tensorBenchmarks: readonly Benchmark[] = [
  {
    name: 'tensor int8 conv',
    peerName: 'QEMU on the RVV int8 GEMM, VLEN 1024',
    goal: 10,
    prepare: (folder) => ({
      ours: onLanewise(folder, CONV_REPEATS, '-DCONV'),
      peer: gemmOnQemu(folder, QEMU_REPEATS),
      scaled: {
        factor: (CONV_REPEATS * CONV_PRODUCTS) / (QEMU_REPEATS * GEMM_PRODUCTS),
        checkedBy: ['qemu-riscv64', compile(folder, 1, '-DCONV', '-DPLAIN')],
      },
    }),
  },
  {
    name: 'tensor int8 GEMM',
    peerName: 'QEMU on RVV, VLEN 1024',
    goal: 10,
    prepare: (folder) => ({
      ours: onLanewise(folder, GEMM_REPEATS),
      peer: gemmOnQemu(folder, QEMU_REPEATS),
      scaled: { factor: GEMM_REPEATS / QEMU_REPEATS, oursAtPeerSize: onLanewise(folder, QEMU_REPEATS) },
    }),
  },
  {
    name: 'tensor int8 GEMM, beside WebAssembly',
    peerName: 'WebAssembly SIMD',
    goal: 0.33,
    prepare: (folder) => ({
      ours: onLanewise(folder, GEMM_REPEATS),
      peer: gemmInWebAssembly(folder, GEMM_REPEATS),
    }),
  },
  {
    name: 'tensor int8 GEMM of 512 x 512 tiles, beside WebAssembly',
    peerName: 'WebAssembly SIMD',
    goal: 0.33,
    prepare: (folder) => ({
      // Each repeat is eight times the work.
      ours: onLanewise(folder, GEMM_REPEATS / 8, '-DSIZE=512'),
      peer: gemmInWebAssembly(folder, GEMM_REPEATS),
      scaled: { factor: 1, oursAtPeerSize: onLanewise(folder, GEMM_REPEATS) },
    }),
  },
];
