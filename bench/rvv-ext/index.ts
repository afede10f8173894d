import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Benchmark, StartUp } from '../benchmark.ts';
import { build, inRepository, lanewise } from '../measure.ts';
import { tensorBenchmarks } from './tensor.ts';
import { tileBenchmarks } from './tiles.ts';
import { zvwBenchmark } from './zvw.ts';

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
    goal: 1,
    prepare(folder) {
      const executable = compile(inRepository('bench/scalar.c'), folder, `-DWORK=${work}`);
      return { ours: lanewise('rvv-ext', 'run', executable), peer: ['qemu-riscv64', executable] };
    },
  };
}

function vectorC(name: string, goal: number, vlen: number, source: string, ...flags: string[]): Benchmark {
  return {
    name: `RVV ${name}, VLEN ${vlen}`,
    peerName: 'QEMU',
    goal,
    prepare(folder) {
      const executable = compile(inRepository(source), folder, '-march=rv64gcv', ...flags);
      return {
        ours: lanewise('rvv-ext', 'run', '--vlen', String(vlen), executable),
        peer: ['qemu-riscv64', '-cpu', `rv64,v=true,vlen=${vlen},vext_spec=v1.0`, executable],
      };
    },
  };
}

const GEMM = 'bench/rvv-ext/gemm.c';
const LOOPS = 'packages/rvv-ext/test/programs/vector-loops.c';

export const benchmarks: Benchmark[] = [
  vectorC('int8 GEMM', 10, 128, GEMM, '-DINT8', '-DREPEATS=128'),
  vectorC('int8 GEMM', 10, 1024, GEMM, '-DINT8', '-DREPEATS=128'),
  vectorC('f32 GEMM', 5, 256, GEMM, '-DREPEATS=48'),
  vectorC('auto-vectorised loops', 1, 256, LOOPS, '-fwrapv', '-fno-math-errno', '-DROUNDS=20000'),
  ...tileBenchmarks,
  ...tensorBenchmarks,
  zvwBenchmark,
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
