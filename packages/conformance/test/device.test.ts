import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { DeviceProcess } from '../src/dut/process.ts';
import { addCase, cli, json, vectorFile } from './support.ts';

const DEVICE = `node ${JSON.stringify(fileURLToPath(new URL('fixtures/device.js', import.meta.url)))}`;
const run = (cases) =>
  json('run', '--dut', DEVICE, '--timeout', '100', '--vectors', vectorFile('v.jsonl', cases));

test('each way of going wrong fails that case alone', async () => {
  const messages = {
    'good/wrong': 'wrong x0',
    'clobber/0': 'wrong x1',
    'forget/0': "the device's reply lacks x1",
    'trap/0': 'expected no trap',
    'stranger/0': "the device answered 'another'",
    'garble/0': 'reply is malformed',
    'crash/0': 'exited with status 7\nlast words',
  };
  const cases = Object.keys(messages).flatMap((id) => [
    addCase(id, id === 'good/wrong' ? '0x4' : '0x3'),
    addCase('good/0'),
  ]);
  const { failures, ...report } = await run(cases);
  expect(report).toMatchObject({ status: 1, passed: 7, failed: 7, engines: [] });
  expect(failures).toMatchObject(
    Object.entries(messages).map(([id, text]) => ({ id, message: expect.stringContaining(text) })),
  );
});

test('a request has the code and the places to read, and no expected value', async () => {
  const { failures } = await run([
    { ...addCase('echo/0'), after: { regs: { x0: '0x3' }, mem: { '0x20000': 'abcd' } } },
  ]);
  expect(JSON.parse(failures[0].message.replace('the device says: ', ''))).toEqual({
    protocol: 1,
    id: 'echo/0',
    target: 'arm-mm',
    config: {},
    kind: 'execute',
    asm: 'add x0, x1, x2',
    code: '2000028b',
    before: { regs: { x1: '0x1', x2: '0x2' }, mem: {} },
    read: { regs: ['x1', 'x2', 'x0'], mem: { '0x20000': 2 } },
  });
});

test('encodings, calls, traps and refusals', async () => {
  const report = await run([
    { id: 'assemble/0', asm: 'nop', code: '1f2003d5' },
    { id: 'assemble/1', asm: 'ret', code: 'c0035fd6' },
    { id: 'decode/0', code: 'ffffffff', illegal: true },
    { id: 'call/0', call: 'f', args: ['0x5'], result: '0x5' },
    { id: 'call/1', call: 'f', args: ['0x5'], result: '0x6' },
    { id: 'trap/0', asm: 'nop', after: { trap: 'memory' } },
    addCase('decline/0'),
  ]);
  expect(report).toMatchObject({ passed: 3, skipped: 1, files: [{ skipReason: 'it is Sunday' }] });
  expect(report.failures.map(({ id }) => id)).toEqual(['assemble/1', 'decode/0', 'call/1']);
});

test('a device that hangs is stopped, and started again for the next case', async () => {
  const device = new DeviceProcess(DEVICE, 0.2);
  await expect(device.ask({ id: 'hang/0' })).rejects.toThrow('no reply in 0.2 s');
  device.timeoutSeconds = 100;
  expect(JSON.parse(await device.ask({ id: 'trap/0' }))).toEqual({ id: 'trap/0', trap: 'memory' });
  await device.close();
});

test('a command that is not there is bad usage', async () => {
  const { status, err } = await cli(
    'run',
    '--dut',
    './no-such-device',
    '--vectors',
    vectorFile('v.jsonl', [addCase('good/0')]),
  );
  expect(err).toContain("--dut: cannot run './no-such-device'");
  expect(status).toBe(2);
});
