import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/node/package-path.ts';
import { bundledVectors } from '../src/node.ts';
import { cli, folder, json, vectorFile } from './support.ts';

const ADAPTER = `node ${JSON.stringify(packagePath('bin', 'lanewise-conformance.js'))} qemu`;
const onQemu = (...argv) =>
  json('run', '--dut', ADAPTER, '--timeout', '100', '--max-failures', '999', ...argv);

test('QEMU agrees with a sample of the Arm and RISC-V vectors', async () => {
  const names = [
    'arm-mm/kernel-base',
    'arm-mm/neon-requant',
    'rvv-ext/rvv-mem',
    'rvv-ext/rvv-fixed',
    'rvv-ext/scalar-rv32',
    'rvv-ext/scalar-fp',
  ];
  const report = await onQemu(
    '--shard',
    '1/60',
    '--vectors',
    ...names.map((name) => join(bundledVectors(), `${name}.jsonl.gz`)),
  );
  expect(report.failures).toEqual([]);
  for (const { passed } of report.files) expect(passed).toBeGreaterThan(0);
});

test('QEMU agrees with generated vectors, and reports traps and wrong values', async () => {
  const fresh = join(folder, 'fresh.jsonl');
  await cli('generate', 'arm-mm', 'sqrdmulh', 'stp', '--count', '5', '-o', fresh);
  const own = vectorFile('own.jsonl', [
    { id: 'udf/0', code: '00000000', after: { trap: 'illegal-instruction' } },
    { id: 'ldr/0', asm: 'ldr x0, [x1]', before: { regs: { x1: '0x40000' } }, after: { trap: 'memory' } },
    { id: 'mov/0', asm: 'mov x30, #1', after: { regs: { x30: '0x2' } } },
  ]);
  expect(await onQemu('--vectors', fresh, own)).toMatchObject({
    passed: 12,
    failures: [{ message: 'wrong x30' }],
  });
});

test("it finds QEMU 7.2's wrong int8 outer products, and no fault in the 16-bit ones", async () => {
  const isOld = /version 7\.2\./.test(execFileSync('qemu-aarch64', ['--version'], { encoding: 'utf8' }));
  const { passed, failures } = await onQemu('--vectors', packagePath('test', 'fixtures', 'mopa.jsonl'));
  expect(passed).toBeGreaterThanOrEqual(4);
  if (isOld) expect(failures).toHaveLength(4);
  for (const { instruction, message } of failures) {
    expect(instruction).toMatch(/mop[as] za\d\.s, .*\.b$/);
    expect(message).toMatch(/^wrong za/);
  }
});
