// What matrix extensions are measured against: the same int8 GEMM on QEMU's RVV, and in WebAssembly SIMD.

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

export function gemmInWebAssembly(folder: string, repeats: number): Command {
  const module = join(folder, 'gemm.wasm');
  const flags = [
    '--target=wasm32',
    '-msimd128',
    '-O2',
    '-nostdlib',
    '-Wl,--no-entry,--export=checksum_after',
  ];
  build('clang-22', ...flags, inRepository('bench/rvv-ext/gemm-tiles.c'), '-o', module);
  const script = `
    const module = new WebAssembly.Module(require('node:fs').readFileSync(process.argv[1]));
    const checksum = new WebAssembly.Instance(module).exports.checksum_after(${repeats});
    console.log((checksum >>> 0).toString(16).padStart(8, '0'));`;
  // It is one long call, in which the host would never swap in optimised code.
  return [process.execPath, '--no-liftoff', '-e', script, module];
}
