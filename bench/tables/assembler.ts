import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Row, Table } from '../benchmark.ts';
import { bestOf, build, type Command, lanewise, type Measurement, ratio, runsOr } from '../measure.ts';
import { ARM, RISCV, realCode, type Toolchain } from './real-code.ts';

const INSTRUCTIONS = 1_000_000;
const RUNS = runsOr(1);

/** The address and the word that start a line of our listing. */
const LISTING_MARGIN = /^ *[\da-f]+: +[\da-f]+ +/gm;

function llvmMc({ triple, features }: Toolchain, ...args: string[]): Command {
  return ['llvm-mc-22', `-triple=${triple}`, `-mattr=${features}`, ...args];
}

function assembleByLlvm(toolchain: Toolchain, source: string): Command {
  return llvmMc(toolchain, '-filetype=obj', source, '-o', `${source}.o`);
}

/** The code that `assembleByLlvm` has made. */
function codeByLlvm(source: string): Buffer {
  build('llvm-objcopy-22', '-O', 'binary', '-j', '.text', `${source}.o`, `${source}.code`);
  return readFileSync(`${source}.code`);
}

/** Our ISA has no more than LLVM's, so that neither has a shorter way to say something. */
function ours({ target, march }: Toolchain, ...args: string[]): Command {
  return lanewise(target, ...args, ...(target === RISCV.target ? ['--isa', march] : []));
}

function cells([mine, peer]: Measurement[]): string[] {
  const cost = (it: Measurement): string =>
    `${it.cpuSeconds.toFixed(2)} s, ${it.peakMegabytes.toFixed(0)} MB`;
  return [cost(peer), cost(mine), ratio(peer.cpuSeconds / mine.cpuSeconds)];
}

function writeSource(toolchain: Toolchain, folder: string): string {
  const source = join(folder, 'code.s');
  writeFileSync(source, realCode(toolchain, INSTRUCTIONS, folder));
  return source;
}

function assembling(toolchain: Toolchain): Row {
  return {
    title: `${toolchain.target}: assemble`,
    measure(folder) {
      const source = writeSource(toolchain, folder);
      const image = join(folder, 'code.bin');
      const commands = [ours(toolchain, 'asm', source, '-o', image), assembleByLlvm(toolchain, source)];
      const results = bestOf(RUNS, commands, 'cpuSeconds');
      if (!readFileSync(image).equals(codeByLlvm(source))) throw new Error("the code differs from LLVM's");
      return cells(results);
    },
  };
}

/** The two print numbers in different ways, so LLVM assembles our text, which must give the code back. */
function disassembling(toolchain: Toolchain): Row {
  return {
    title: `${toolchain.target}: disassemble`,
    measure(folder) {
      const source = writeSource(toolchain, folder);
      build(...assembleByLlvm(toolchain, source));
      const code = codeByLlvm(source);
      const [image, bytes, printed] = ['code.bin', 'bytes.txt', 'printed.s'].map((it) => join(folder, it));
      writeFileSync(image, code);
      writeFileSync(bytes, code.toString('hex').replace(/../g, '0x$&\n'));
      const commands = [ours(toolchain, 'disasm', image), llvmMc(toolchain, '--disassemble', bytes)];
      const results = bestOf(RUNS, commands, 'cpuSeconds');

      const [mine, theirs] = results.map(({ output }) => output.split('\n').length);
      if (Math.abs(mine - theirs) > 1) throw new Error(`we print ${mine} lines, and LLVM ${theirs}`);
      const asPrinted = toolchain === RISCV ? '.option exact\n' : '';
      writeFileSync(printed, asPrinted + results[0].output.replace(LISTING_MARGIN, ''));
      build(...assembleByLlvm(toolchain, printed));
      if (!codeByLlvm(printed).equals(code)) throw new Error('LLVM assembles our text to other code');
      return cells(results);
    },
  };
}

export const assemblerTable: Table = {
  name: 'assembler',
  columns: ['A million instructions', "llvm-mc's CPU time and memory", "Lanewise's", 'Speed'],
  rows: [ARM, RISCV].flatMap((toolchain) => [assembling(toolchain), disassembling(toolchain)]),
};
