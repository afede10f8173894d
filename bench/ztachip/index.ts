import { join } from 'node:path';
import type { Benchmark, StartUp } from '../benchmark.ts';
import { build, type Command, inRepository, lanewise } from '../measure.ts';

/** Each pass is 151 million multiply-accumulates. */
const PASSES = '20';

/** Runs a command once, so that its C is in the cache when it is timed. */
function compiled(command: Command): Command {
  build(...command);
  return command;
}

export const benchmarks: Benchmark[] = [
  {
    name: 'int8 3x3 convolution',
    peerName: 'native C, gcc -O2',
    goal: 0.1,
    prepare(folder) {
      const executable = join(folder, 'convolution');
      build('gcc', '-O2', inRepository('bench/ztachip/native.c'), '-o', executable);
      const run = lanewise('ztachip', 'run', inRepository('bench/ztachip/convolution.m'), '--');
      compiled([...run, '0']);
      return { ours: [...run, PASSES], peer: [executable, PASSES] };
    },
  },
];

export const startUps: StartUp[] = [
  {
    name: 'vector add, already compiled',
    prepare: () =>
      compiled(lanewise('ztachip', 'run', inRepository('packages/ztachip/examples/vector_add.m'))),
  },
];
