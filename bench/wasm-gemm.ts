// What matrix extensions are measured against: the same int8 GEMM in plain WebAssembly SIMD.

import { join } from 'node:path';
import { build, type Command, inRepository } from './measure.ts';

export function gemmInWebAssembly(folder: string, repeats: number): Command {
  const module = join(folder, 'gemm.wasm');
  const flags = [
    '--target=wasm32',
    '-msimd128',
    '-O2',
    '-nostdlib',
    '-Wl,--no-entry,--export=checksum_after',
  ];
  build('clang-22', ...flags, inRepository('bench/gemm-tiles.c'), '-o', module);
  const script = `
    const module = new WebAssembly.Module(require('node:fs').readFileSync(process.argv[1]));
    const checksum = new WebAssembly.Instance(module).exports.checksum_after(${repeats});
    console.log((checksum >>> 0).toString(16).padStart(8, '0'));`;
  // It is one long call, in which the host would never swap in optimised code.
  return [process.execPath, '--no-liftoff', '-e', script, module];
}
