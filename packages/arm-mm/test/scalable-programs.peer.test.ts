import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { createMachine } from '../src/index.ts';
import { COMPILERS, readBytes, runTool, scratchFolder } from './support/tools.ts';

const folder = scratchFolder();

const FLAGS = ['-w', '-O3', '-march=armv9-a', '-fno-math-errno', '-fno-strict-aliasing', '-static'];

describe.each(Object.keys(COMPILERS))('built with %s', (compiler) => {
  describe.each(['vectorised', 'intrinsics'])('%s.c', (name) => {
    const executable = join(folder, `${compiler}-${name}`);

    beforeAll(() => {
      const [command, ...own] = COMPILERS[compiler];
      const source = fileURLToPath(new URL(`programs/${name}.c`, import.meta.url));
      runTool(command, [...own, ...FLAGS, source, '-lm', '-o', executable]);
    }, 120_000);

    test.each([128, 256, 2048])("gives QEMU's output at vl %i", (vl) => {
      const cpu = `max,sve-default-vector-length=${vl / 8}`;
      const expected = runTool('qemu-aarch64', ['-cpu', cpu, executable]).toString().split('\n');
      expect(expected.length).toBeGreaterThan(30);

      // The loops are short, so a low threshold is needed for both engines to get some of each.
      const machine = createMachine({ vl, jitThreshold: vl === 256 ? 10 : 200 });
      machine.load(readBytes(executable));
      expect(machine.run().status).toBe(0);
      expect(machine.stdout.split('\n')).toEqual(expected);
    });
  });
});
