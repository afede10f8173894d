import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { build, inRepository } from '../measure.ts';

/** How LLVM's tools are told an instruction set. */
export interface Toolchain {
  readonly target: string;
  readonly triple: string;
  readonly march: string;
  readonly features: string;
  /** A vector kernel, which is linked with the C library. */
  readonly kernel: string;
  readonly firstLine: string;
  /** Sets of registers that can stand in for each other, as a prefix and a range of numbers. */
  readonly registers: readonly (readonly [prefix: string, first: number, last: number])[];
}

export const ARM: Toolchain = {
  target: 'arm-mm',
  triple: 'aarch64-linux-gnu',
  march: 'armv8.6-a',
  features: '+v8.6a,+sve',
  kernel: 'bench/arm-mm/gemm-usmmla.c',
  firstLine: '.text',
  registers: [['[wx]', 0, 28]],
};

export const RISCV: Toolchain = {
  target: 'rvv-ext',
  triple: 'riscv64-linux-gnu',
  march: 'rv64gcv',
  features: '+m,+a,+f,+d,+c,+v,-relax',
  kernel: 'packages/rvv-ext/test/programs/vector-loops.c',
  firstLine: '.option rvc',
  registers: [
    ['a', 0, 5],
    ['s', 2, 11],
    ['t', 0, 6],
  ],
};

const INSTRUCTION = /^ *([\da-f]+): +\t(.*?)\s*(?:\/\/.*)?$/gm;
const BRANCH_TARGET = /0x([\da-f]+) <.*>$/;

/** Words that LLVM cannot read, `adrp`, which would need a linker, and system code. */
const LEFT_OUT = /^(<unknown>|adrp|mrs|msr|dc|sys|udf|unimp)\b|^</;

/**
 * Assembly source of `count` instructions: a kernel and glibc, with their labels, as often as it takes.
 * Each copy has other registers, so that lines repeat no more than in one large program.
 */
export function realCode(toolchain: Toolchain, count: number, folder: string): string {
  const lines = linesOf(toolchain, folder);
  const copies = [toolchain.firstLine];
  for (let left = count; left > 0; left -= lines.length) {
    const text = (left < lines.length ? cutShort(lines, left) : lines).join('\n');
    copies.push(withOtherRegisters(toolchain, text, copies.length).replaceAll('.L_', `.L${copies.length}_`));
  }
  return `${copies.join('\n')}\n`;
}

/** The first `count` instructions. A branch to one of the others becomes a `nop`. */
function cutShort(lines: readonly string[], count: number): string[] {
  const kept = lines.slice(0, count);
  const labels = new Set(kept.flatMap((line) => /^(.*):\n/.exec(line)?.[1] ?? []));
  return kept.map((line) => {
    const target = /\.L_\w+$/.exec(line)?.[0];
    return target && !labels.has(target) ? line.replace(/\t.*$/, '\tnop') : line;
  });
}

function withOtherRegisters({ registers }: Toolchain, text: string, turn: number): string {
  let result = text;
  for (const [prefix, first, last] of registers) {
    result = result.replace(new RegExp(`\\b(${prefix})(\\d+)\\b`, 'g'), (name, letter, digits) => {
      const number = Number(digits);
      if (number < first || number > last) return name;
      return `${letter}${first + ((number - first + turn) % (last - first + 1))}`;
    });
  }
  return result;
}

function linesOf({ triple, march, features, kernel }: Toolchain, folder: string): string[] {
  const executable = join(folder, 'kernel');
  const flags = [`--target=${triple}`, `-march=${march}`, '-fuse-ld=lld', '-O2', '-static'];
  build('clang-22', ...flags, inRepository(kernel), '-o', executable, '-lm');
  const dump = ['-d', '-j', '.text', '--no-show-raw-insn', `--mattr=${features}`, executable];
  const listing = execFileSync('llvm-objdump-22', dump, { encoding: 'utf8', maxBuffer: 2 ** 30 });

  const instructions = [...listing.matchAll(INSTRUCTION)].filter(([, , text]) => !LEFT_OUT.test(text));
  const addresses = new Set(instructions.map(([, address]) => address));
  const targets = new Set(instructions.map(([, , text]) => BRANCH_TARGET.exec(text)?.[1]));
  return instructions.map(([, address, text]) => {
    const target = BRANCH_TARGET.exec(text)?.[1];
    const staysInCode = target === undefined || addresses.has(target);
    const statement = staysInCode ? text.replace(BRANCH_TARGET, '.L_$1') : 'nop';
    return `${targets.has(address) ? `.L_${address}:\n` : ''}\t${statement}`;
  });
}
