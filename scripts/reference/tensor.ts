// Examples of each kind of command that a ztachip statement can be. Their results come from running them.

import { compileApp } from '../../packages/ztachip/src/index.ts';
import type { Command } from '../../packages/ztachip/src/statements/statement.ts';
import { code, table } from './markdown.ts';

type Example = readonly [summary: string, ...statements: string[]];

const PCORE =
  '_share vint16 k::x; _kernel_ void k::twice() { x = x * 2; } _kernel_ void k::up(_global int n) { x = x << n; }';
const LOAD = 'PCORE[0].k::x <= MEM(in, 8)[:]';
const STORE = 'MEM(out, 8)[:] <= PCORE[0].k::x';

const EXAMPLES: Record<Command['kind'], readonly Example[]> = {
  transfer: [
    ['Copy a range; the destination sets the length', 'MEM(out, 8)[0:3] <= MEM(in, 8)[2:5]'],
    ['Take a stride', 'MEM(out, 8)[0:3] <= MEM(in, 8)[0:2:6]'],
    ['Take a block of a matrix', 'MEM(out, 8)[0:3] <= MEM(in, 2, 4)[:][1:2]'],
    ['Reorder, with a loop', 'FOR(I=0:1) MEM(out, 4, 2)[:][I] <= MEM(in, 8)[:]'],
    ['Pad out of bounds', 'MEM(out, 8)[:] <= PAD(9) MEM(in, 4)[-2:5]'],
    ['Repeat a short source', 'MEM(out, 8)[:] <= REPEAT MEM(in, 8)[0:2]'],
    ['Fill', 'MEM(out, 8)[:] <= INT16(7)'],
    [
      'Go through the scratch pad',
      'SCRATCH(0, 8)[:] <= MEM(in, 8)[:]',
      'MEM(out, 8)[0:3] <= SCRATCH(0, 8)[4:7]',
    ],
    ['Write to every pcore', 'PCORE[*].k::x <= MEM(in, 8)[:]', 'MEM(out, 8)[:] <= PCORE[:].k::x[2]'],
    ['Widen bytes', 'DTYPE(UINT8) PCORE[0].k::x <= DTYPE(UINT8) MEM(in, 16)[0:7]', STORE],
    ['Apply a remap table, which here negates', LOAD, 'MEM(out, 8)[:] <= REMAP(0) PCORE[0].k::x'],
  ],
  define: [
    ['Name a tensor, and index it later', '$row := MEM(in, 2, 4)[$][:]', 'MEM(out, 8)[0:3] <= $row[1]'],
  ],
  launch: [['Run an operator on some pcores and threads', LOAD, 'EXE_LOCKSTEP(k::twice, 1, 1)', STORE]],
  word: [
    [
      'Run an operator that is chosen at run time',
      LOAD,
      'EXE_LOCKSTEP(ztaBuildKernelFunc($k::twice, 1, 1))',
      STORE,
    ],
  ],
  global: [['Set a global parameter', LOAD, 'k::up.n <= INT16(2)', 'EXE_LOCKSTEP(k::up, 1, 1)', STORE]],
  barrier: [
    [
      'Wait for all transfers',
      'MEM(out, 8)[0:3] <= INT16(7)',
      'BARRIER',
      'MEM(out, 8)[4:5] <= MEM(out, 8)[0:1]',
    ],
  ],
  notify: [
    ['Wait, and queue a response for `ztaReadResponse`', 'MEM(out, 8)[:] <= INT16(1)', 'CALLBACK(0, 42)'],
  ],
};

function hostProgram(examples: readonly Example[]): string {
  const blocks = examples.map(
    ([, ...statements]) => `{\n${statements.map((statement) => `> ${statement};`).join('\n')}\nshow(); }`,
  );
  return `
    #include <stdio.h>
    #include "k.p.img"
    static int16_t input[8] = {1, 2, 3, 4, 5, 6, 7, 8}, output[8];
    static int16_t negate(int16_t x, void *data, uint32_t a, uint32_t b) { return -x; }
    static void show(void) {
      for (int i = 0; i < 8; i++) printf(i < 7 ? "%d " : "%d\\n", output[i]), output[i] = 0;
    }
    int main(void) {
      uint32_t in = (uint32_t)input, out = (uint32_t)output;
      ztaInit();
      ztaInitPcore(zta_pcore_img);
      ztaInitStream((uint32_t)ztaBuildSpuBundle(1, negate, 0, 0, 0));
      ${blocks.join('\n')}
    }`;
}

export async function tensorOperations(): Promise<string[]> {
  const examples = Object.values(EXAMPLES).flat();
  const app = await compileApp([
    { name: 'k.m', text: hostProgram(examples) },
    { name: 'k.p', text: PCORE },
  ]);
  const { host } = app.createSystem();
  host.run();
  const results = host.stdout.split('\n');
  const rows = examples.map(([summary, ...statements], index) => [
    summary,
    statements.map((statement) => code(`> ${statement};`)).join('<br>'),
    code(results[index]),
  ]);
  return [
    '`in` is the address of the `int16_t` values 1 to 8, and `out` that of eight zeros. ' +
      `The pcore program is ${code(PCORE)}.`,
    table(['Operation', 'Example', '`out` is then'], rows),
  ];
}
