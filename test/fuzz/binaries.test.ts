import { describe, test } from 'vitest';
import { buildArchive, buildElf } from '../../packages/toolkit/test/elf-builder.ts';
import { readBytes } from '../support/tools.ts';
import { fuzz } from './harness.ts';
import { mutateBytes, mutateValue } from './mutate.ts';
import { fuzzObjects } from './objects.ts';
import { filesIn, LIBRARIES, vectorCases } from './seeds.ts';

/** Each is stopped part of the way, with memory written and, on the C66x, work in the pipeline. */
const PROGRAMS = {
  'arm-mm':
    'again: str x0, [sp, -16]!; mov x8, 64; mov x0, 1; mov x1, sp; mov x2, 1; svc 0; add v0.4s, v0.4s, v1.4s; b again',
  'rvv-ext':
    'vsetivli x0, 4, e8; again: sd a0, -8(sp); vadd.vv v1, v2, v3; li a7, 214; li a0, 0; ecall; vle8.v v1, (sp); j again',
  xuantie: 'again: push r4; addi r4, 1; pop r4; br again',
  c66x: ` MVK 40, B0\n MVC B0, ILC\n NOP 3\n SPLOOP 2\n LDW *B15, A4\n NOP 4\n MPYSP A4, A4, A5\n SPKERNEL 1, 0
again: B again\n ADDDP A1:A0, A1:A0, A3:A2\n NOP 4`,
  lapu128: 'again: cloadi s1, c(1, 2)\nvst v1, 0, 0, 0, 0\njrel again',
};

describe.each(Object.entries(LIBRARIES))('%s', (target, library) => {
  test('machine code', async () => {
    const cases = vectorCases(target).filter(({ code }) => code && code.length <= 128);
    await fuzz(`${target} code`, {
      seeds: cases.map(({ code, config }) => ({ code: new Uint8Array(Buffer.from(code, 'hex')), config })),
      count: 80,
      mutate: ({ code, config }, random) => ({
        code: random.chance(0.2) ? random.bytes(random.below(70)) : mutateBytes(code, random),
        config: { ...config, address: random.pick([undefined, undefined, 0, 28, 2 ** 32 - 4]) },
      }),
      read: ({ code, config }) => [library.decode(code, config), library.disassemble(code, config)],
    });
  });

  test('snapshots', async () => {
    const machine = library.createMachine({ engine: 'reference' });
    machine.load(library.assemble(PROGRAMS[target]));
    const seeds = [3, 5, 7, 200].map((maxSteps) => {
      machine.run({ maxSteps });
      return machine.snapshot();
    });
    await fuzz(`${target} snapshots`, {
      seeds,
      count: 50,
      mutate: mutateValue,
      read(snapshot) {
        machine.restore(snapshot);
        machine.run({ maxSteps: 20 });
        machine.snapshot();
      },
    });
  });
});

test('C-SKY objects and archives', async () => {
  const [callee, caller] = filesIn('xuantie/test/objects', /\.o$/).map(readBytes);
  const archive = buildArchive([['callee.o/', callee]]);
  await fuzzObjects(
    'xuantie',
    LIBRARIES.xuantie,
    [
      [caller, callee],
      [caller, archive],
    ],
    100,
  );
});

test('C6000 objects', async () => {
  const { code } = LIBRARIES.c66x.assemble(' MVKL 0, A5\n MVKH 0, A5\n LDW *+B14[100], A4\n B $\n NOP 5');
  const [ABS32, PCR_S21, ABS_L16, ABS_H16, SBR_U15_W] = [1, 4, 9, 10, 13];
  const relocations = [ABS_L16, ABS_H16, SBR_U15_W, PCR_S21].map((type, i) => [4 * i, type, 'word', 0]);
  const object = buildElf({
    machine: 140,
    wordBytes: 4,
    sections: [
      { name: '.text', flags: 'ax', align: 32, bytes: [...code], relocations },
      { name: '.neardata', flags: 'aw', align: 4, bytes: [0, 0, 0, 0], relocations: [[0, ABS32, 'main', 4]] },
      { name: '.bss', flags: 'aw', align: 4, zeros: 8 },
    ],
    symbols: [
      { name: 'main', section: '.text', binding: 'global' },
      { name: 'word', section: '.neardata', binding: 'global' },
    ],
  });
  await fuzzObjects('c66x', LIBRARIES.c66x, [[object]], 80);
});
