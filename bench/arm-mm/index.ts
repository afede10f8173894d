import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Benchmark, StartUp } from '../benchmark.ts';
import { build, inRepository, lanewise } from '../measure.ts';
import { gemmInWebAssembly } from '../wasm-gemm.ts';

function compile(source: string, folder: string, ...flags: string[]): string {
  const executable = join(folder, 'program');
  const target = ['--target=aarch64-linux-gnu', '-march=armv8.6-a+fp16', '-fuse-ld=lld'];
  build('clang-22', ...target, '-O2', '-static', ...flags, source, '-o', executable, '-lm');
  return executable;
}

function againstQemu(name: string, goal: number, source: string, ...flags: string[]): Benchmark {
  return {
    name,
    peerName: 'QEMU',
    goal,
    prepare(folder) {
      const executable = compile(inRepository(`bench/${source}`), folder, ...flags);
      // With SVE off, QEMU has no upper vector halves to clear, which is its best case.
      const peer = ['qemu-aarch64', '-cpu', 'max,sve=off,sme=off', executable] as const;
      return { ours: lanewise('arm-mm', 'run', executable), peer };
    },
  };
}

/** Both sides get the same vector length, in and out of streaming mode. */
function scalable(name: string, source: string, bits: number): Benchmark {
  return {
    name: `${name}, ${bits}-bit vectors`,
    peerName: 'QEMU',
    goal: 5,
    prepare(folder) {
      const executable = compile(inRepository(`bench/${source}`), folder, '-march=armv9-a+sme');
      const cpu = `max,sve-default-vector-length=${bits / 8},sme-default-vector-length=${bits / 8}`;
      return {
        ours: lanewise('arm-mm', 'run', '--vl', `${bits}`, '--svl', `${bits}`, executable),
        peer: ['qemu-aarch64', '-cpu', cpu, executable],
      };
    },
  };
}

const SME2_REPEATS = 1024;

/** QEMU 7.2 has no SME2, and its int8 outer products are wrong. */
function sme2AgainstWebAssembly(bits: number): Benchmark {
  return {
    name: `int8 GEMM, SME2, ${bits}-bit vectors, beside WebAssembly`,
    peerName: 'WebAssembly SIMD',
    goal: 0.33,
    prepare(folder) {
      const executable = compile(inRepository('bench/gemm-tiles.c'), folder, '-march=armv9-a+sme2', '-DSME2');
      return {
        ours: lanewise('arm-mm', 'run', '--svl', `${bits}`, executable, '--', `${SME2_REPEATS}`),
        peer: gemmInWebAssembly(folder, SME2_REPEATS),
      };
    },
  };
}

export const benchmarks: Benchmark[] = [
  againstQemu('int8 GEMM, USMMLA', 5, 'arm-mm/gemm-usmmla.c'),
  scalable('int8 GEMM, SVE SDOT', 'arm-mm/gemm-sve.c', 256),
  scalable('f32 GEMM, SME FMOPA', 'arm-mm/gemm-sme.c', 512),
  sme2AgainstWebAssembly(512),
  sme2AgainstWebAssembly(2048),
  againstQemu('f32 GEMM, NEON FMLA', 3, 'arm-mm/gemm-float.c', '-DF32'),
  againstQemu('f16 GEMM, NEON FMLA', 3, 'arm-mm/gemm-float.c', '-DF16'),
  againstQemu('bf16 GEMM, NEON BFMMLA', 3, 'arm-mm/gemm-float.c', '-DBF16'),
  againstQemu('scalar C: sorting', 1, 'scalar.c', '-DWORK=sorting'),
  againstQemu('scalar C: sieve', 1, 'scalar.c', '-DWORK=sieve'),
  againstQemu('scalar C: hashing', 1, 'scalar.c', '-DWORK=hashing'),
  againstQemu('scalar C: libm', 1, 'scalar.c', '-DWORK=mathematics'),
];

function oneLiner(name: string, file: string, text: string, compiled: boolean): StartUp {
  return {
    name,
    prepare(folder) {
      const source = join(folder, file);
      writeFileSync(source, text);
      return lanewise('arm-mm', 'run', compiled ? compile(source, folder) : source);
    },
  };
}

export const startUps: StartUp[] = [
  oneLiner('one line of assembly', 'one.s', 'usmmla v0.4s, v1.16b, v2.16b\n', false),
  oneLiner(
    'one line of C, static glibc',
    'one.c',
    'int puts(const char *); int main(void) { puts("hi"); }\n',
    true,
  ),
];
