import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { llvmEncodings, llvmTexts } from '../../../../test/support/llvm-mc.ts';
import { readBytes, runTool } from '../../../../test/support/tools.ts';
import { createMachine, isaOf } from '../../src/index.ts';

export * from '../../../../test/support/tools.ts';

type LlvmHart = { xlen: number; llvm?: string };

export const llvmFlags = ({ xlen, llvm = '' }: LlvmHart) => [`-triple=riscv${xlen}`, `-mattr=${llvm}`];

export const llvmAssemble = (hart: LlvmHart, lines: string[]) => llvmEncodings(llvmFlags(hart), lines);

export const llvmDisassemble = (hart: LlvmHart, words: Uint8Array[], ...flags: string[]) =>
  llvmTexts([...llvmFlags(hart), ...flags], words, '#');

export const inPackage = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const COMPILERS = {
  gcc: (...flags: string[]) => runTool('riscv64-linux-gnu-gcc', flags),
  clang: (...flags: string[]) =>
    runTool('clang-22', ['--target=riscv64-linux-gnu', '-Qunused-arguments', '-fuse-ld=lld', ...flags]),
};

/** Compiles a file of test/programs into `folder`, and gives the output's path. */
export function compile(compiler: string, source: string, folder: string, flags: string[]) {
  const output = join(folder, `${compiler}-${source}${flags.join('')}`.replace(/\W/g, '_'));
  COMPILERS[compiler](inPackage(`test/programs/${source}`), '-o', output, ...flags);
  return output;
}

/** A machine that suits an ELF file, with the file loaded. */
export function machineFor(path: string, options = {}, args = ['program']) {
  const bytes = readBytes(path);
  const machine = createMachine({ isa: isaOf(bytes), maxSteps: 1e8, ...options });
  machine.load(bytes, { args });
  return machine;
}
