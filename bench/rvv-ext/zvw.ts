import { join } from 'node:path';
import type { Benchmark } from '../benchmark.ts';
import { build, inRepository, lanewise } from '../measure.ts';
import { GEMM_PRODUCTS, gemmOnQemu } from './gemm-peers.ts';

const HART = ['--isa', 'rv32gcv_zvw', '--vlen', '1024'];
const FREESTANDING = ['--target=riscv32-linux-gnu', '-march=rv32gcv', '-fuse-ld=lld', '-static', '-nostdlib'];
/** The compiler must leave the vector registers and vtype to the inline assembly. */
const SCALAR_ONLY = ['-fno-vectorize', '-fno-slp-vectorize', '-mno-implicit-float', '-mno-relax'];

const REPEATS = 4096;
const QEMU_REPEATS = 32;

/** 2048 outputs of 256 taps. A complex MAC counts as the four real ones that it is made of. */
const FIR_PRODUCTS = 4 * 2048 * 256;

export const zvwBenchmark: Benchmark = {
  name: 'Zvw complex FIR, VLEN 1024 (a complex MAC counts as 4)',
  peerName: 'QEMU on the RVV int8 GEMM, VLEN 1024',
  goal: 10,
  prepare(folder) {
    const source = [inRepository('bench/rvv-ext/zvw-fir.c'), '-O2', `-DREPEATS=${REPEATS}`];
    const [executable, plain] = ['zvw', 'plain'].map((name) => join(folder, name));
    build(...lanewise('rvv-ext', 'macros', ...HART, '-o', join(folder, 'zvw.inc')));
    build(
      'clang-22',
      ...FREESTANDING,
      '-ffreestanding',
      ...SCALAR_ONLY,
      `-I${folder}`,
      ...source,
      '-o',
      executable,
    );
    build('clang-22', '-DPLAIN', ...source, '-o', plain);
    return {
      ours: lanewise('rvv-ext', 'run', ...HART, executable),
      peer: gemmOnQemu(folder, QEMU_REPEATS),
      scaled: { factor: (REPEATS * FIR_PRODUCTS) / (QEMU_REPEATS * GEMM_PRODUCTS), checkedBy: [plain] },
    };
  },
};
