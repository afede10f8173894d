// What matrix extensions are measured against: the same int8 GEMM on QEMU's RVV.

import { join } from 'node:path';
import { build, type Command, inRepository } from '../measure.ts';

export const LINUX = ['--target=riscv64-linux-gnu', '-fuse-ld=lld', '-O2', '-static'];

export const GEMM_PRODUCTS = 256 ** 3;

export function gemmOnQemu(folder: string, repeats: number): Command {
  const executable = join(folder, 'rvv');
  const source = inRepository('bench/rvv-ext/gemm.c');
  build('clang-22', ...LINUX, '-march=rv64gcv', '-DINT8', `-DREPEATS=${repeats}`, source, '-o', executable);
  // Long vectors are QEMU's best case.
  return ['qemu-riscv64', '-cpu', 'rv64,v=true,vlen=1024,vext_spec=v1.0', executable];
}
