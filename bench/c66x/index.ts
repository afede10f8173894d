import { join } from 'node:path';
import type { Benchmark, StartUp } from '../benchmark.ts';
import { build, type Command, inRepository, lanewise } from '../measure.ts';

const REPEATS = 40_000;
const REFERENCE_REPEATS = 100;
const KERNEL = inRepository('bench/c66x/matmul.c');

function pipelinedLoop(repeats: number, ...flags: string[]): Command {
  const sources = ['bench/c66x/driver.asm', 'packages/c66x/examples/matmul.asm'].map(inRepository);
  return lanewise(
    'c66x',
    'run',
    ...sources,
    `-DREPEATS=${repeats}`,
    '--dump',
    'checksum:u32',
    '-o',
    '-',
    ...flags,
  );
}

function native(folder: string): Command {
  const executable = join(folder, 'native');
  build('gcc', '-O2', `-DREPEATS=${REPEATS}`, KERNEL, '-o', executable);
  return [executable];
}

export const benchmarks: Benchmark[] = [
  {
    name: 'pipelined CMATMPYR1 loop, jit',
    peerName: 'reference engine',
    goal: 10,
    prepare: () => ({
      ours: pipelinedLoop(REPEATS),
      peer: pipelinedLoop(REFERENCE_REPEATS, '--engine', 'reference'),
      scaled: { factor: REPEATS / REFERENCE_REPEATS, oursAtPeerSize: pipelinedLoop(REFERENCE_REPEATS) },
    }),
  },
  {
    name: 'pipelined CMATMPYR1 loop',
    peerName: 'gcc -O2',
    goal: 0.1,
    prepare: (folder) => ({ ours: pipelinedLoop(REPEATS), peer: native(folder) }),
  },
  {
    name: 'C with _cmatmpyr1',
    peerName: 'gcc -O2',
    goal: 0.1,
    prepare(folder) {
      const ours = lanewise('c66x', 'run', KERNEL, `-DREPEATS=${REPEATS}`);
      // Like the peer, it is compiled before it is timed: this run fills the cache.
      build(...ours);
      return { ours, peer: native(folder) };
    },
  },
];

export const startUps: StartUp[] = [
  {
    name: 'a short assembly file',
    prepare: () => lanewise('c66x', 'run', inRepository('packages/c66x/examples/complex-multiply.asm')),
  },
];
