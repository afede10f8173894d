import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Benchmark, StartUp } from '../benchmark.ts';
import { build, inRepository, lanewise } from '../measure.ts';

function compile(source: string, folder: string, ...flags: string[]): string {
  const executable = join(folder, 'program');
  const target = ['--target=riscv64-linux-gnu', '-march=rv64gc', '-fuse-ld=lld'];
  build('clang-22', ...target, '-O2', '-static', ...flags, source, '-o', executable, '-lm');
  return executable;
}

function scalarC(name: string, work: string): Benchmark {
  return {
    name: `scalar C: ${name}`,
    peerName: 'QEMU',
    goal: 0.5,
    prepare(folder) {
      const executable = compile(inRepository('bench/scalar.c'), folder, `-DWORK=${work}`);
      return { ours: lanewise('rvv-ext', 'run', executable), peer: ['qemu-riscv64', executable] };
    },
  };
}

export const benchmarks: Benchmark[] = [
  scalarC('sorting', 'sorting'),
  scalarC('sieve', 'sieve'),
  scalarC('hashing', 'hashing'),
  scalarC('libm', 'mathematics'),
];

function oneLiner(name: string, file: string, text: string): StartUp {
  return {
    name,
    prepare(folder) {
      const source = join(folder, file);
      writeFileSync(source, text);
      return lanewise('rvv-ext', 'run', file.endsWith('.c') ? compile(source, folder) : source);
    },
  };
}

export const startUps: StartUp[] = [
  oneLiner('one line of assembly', 'one.s', 'li a0, 1\n'),
  oneLiner(
    'one line of C, static glibc',
    'one.c',
    'int puts(const char *); int main(void) { puts("hi"); }\n',
  ),
];
