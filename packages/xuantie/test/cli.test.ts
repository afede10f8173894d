import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runScript } from './support/command.ts';

const lanewise = (...args) => runScript('test/support/main.ts', args);

test('gemm.js matches plain JavaScript', () => {
  expect(runScript('examples/gemm.js').stdout).toBe('35 of 35 elements match\n');
});

test('explain draws the high halfword first, as the manual does', () => {
  expect(lanewise('explain', 'padd.8').stdout).toMatch(
    /31:26 .*\n.*\| 111110 \| y +\| x +\| 11000000010 \| z/,
  );
});

test('call evaluates an intrinsic, and knows the misprints', () => {
  expect(lanewise('call', 'padd_s8_s', '100,-100,1,2', '100,-100,3,4').stdout).toContain('[127, -128, 4, 6]');
  expect(lanewise('call', 'plqlt_s16', '1', '1')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("misprint for 'plsl_s16'"),
  });
});

test('run compiles C, and suggests the intrinsic that was meant', ({ onTestFinished }) => {
  const folder = mkdtempSync(join(tmpdir(), 'lanewise-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'typo.c');
  writeFileSync(file, '#include <csky_vdsp.h>\nint main(void) { vdupgg_s8(1); }\n');
  expect(lanewise('run', file)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/typo\.c:2:18: .*did you mean 'vdupg_s8'/),
  });
});
