import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Benchmark, StartUp } from '../benchmark.ts';
import { build, type Command, inRepository, lanewise } from '../measure.ts';

const NATIVE = { peerName: 'native C, gcc -O2', goal: 0.1 };
const FIR = inRepository('bench/xuantie/fir.c');
const FIR_PASSES = '10000';
const GEMM_PASSES = '1000';

function native(folder: string, source: string, passes: string): Command {
  const executable = join(folder, 'native');
  build('gcc', '-O2', source, '-o', executable);
  return [executable, passes];
}

const fir: Benchmark = {
  name: 'Q15 FIR in C intrinsics',
  ...NATIVE,
  prepare(folder) {
    // Like the peer, it is compiled before the race: this run fills the cache.
    build(...lanewise('xuantie', 'run', FIR, '--', '1'));
    return { ours: lanewise('xuantie', 'run', FIR, '--', FIR_PASSES), peer: native(folder, FIR, FIR_PASSES) };
  },
};

function gemm(name: string, kernel: string): Benchmark {
  const sources = ['bench/xuantie/kernels.s', 'packages/xuantie/examples/gemm.s'].map(inRepository);
  return {
    name,
    ...NATIVE,
    prepare: (folder) => ({
      ours: lanewise('xuantie', 'run', ...sources, '--call', 'bench', '--', kernel, GEMM_PASSES),
      peer: native(folder, inRepository('bench/xuantie/kernels.c'), GEMM_PASSES),
    }),
  };
}

export const benchmarks: Benchmark[] = [
  fir,
  gemm('int8 GEMM in VDSPv2 assembly', 'gemm'),
  gemm('int8 GEMM in DSPv2 assembly', 'gemm_dsp'),
];

export const startUps: StartUp[] = [
  {
    name: 'one line of assembly',
    prepare(folder) {
      const source = join(folder, 'one.s');
      writeFileSync(source, 'vmovi.8 vr0, 1\n');
      return lanewise('xuantie', 'run', source);
    },
  },
  {
    name: 'the FIR example, compiled before',
    prepare: () => lanewise('xuantie', 'run', inRepository('packages/xuantie/examples/fir.c')),
  },
];
