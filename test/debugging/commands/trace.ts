import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { main as arm } from '../../../packages/arm-mm/src/cli.ts';
import { main as riscv } from '../../../packages/rvv-ext/src/cli.ts';
import { commandLine } from '../command.ts';

const { at, file, run } = commandLine();

describe('run --trace', () => {
  test('writes JSON Lines to a file, up to the instruction that traps', async () => {
    const source = file('k.s', 'f: ld1 {v0.h}[5], [x0]\nstr q0, [x0]\nstr q0, [x0, #16]');
    const flags = `--set x0:i16:8=-2048 --lanes q4.12 --trace-format jsonl --trace-file ${at('t.jsonl')}`;
    expect(await run(arm, source, flags)).toMatchObject({
      status: 139,
      err: expect.stringMatching(/^memory fault/),
    });
    const [load, store, last] = readFileSync(at('t.jsonl'), 'utf8').trimEnd().split('\n').map(JSON.parse);
    expect(load).toEqual({
      format: 1,
      step: 0,
      address: 0x10000,
      symbol: 'f',
      source: { file: source, line: 1 },
      instruction: 'ld1 { v0.h }[5], [x0]',
      finished: true,
      registers: [{ name: 'v0', value: '0xf80000000000000000000000', type: 'q4.12', lanes: { 5: '-0.5' } }],
      reads: [{ address: expect.any(Number), size: 2 }],
      writes: [],
    });
    expect(store.writes).toMatchObject([
      { address: load.reads[0].address, size: 16, bytes: `${'00'.repeat(11)}f800000000` },
    ]);
    expect(last).toMatchObject({ step: 2, finished: false, writes: [] });
  });

  test("writes Spike's format to standard output", async () => {
    const { out } = await run(
      riscv,
      file('k.s', 'addi t0, zero, 1000'),
      '--trace-format spike --trace-file - -q',
    );
    expect(out).toBe('core   0: 3 0x0000000000010000 (0x3e800293) x5  0x00000000000003e8\n');
  });

  test.each([
    ['--lanes q40.40', "--lanes: 'q40.40' is not a lane type"],
    ['--lanes vv3=i8', "there is no register 'vv3'"],
    ['--trace --max-lanes few', '--max-lanes must be a whole number'],
    ['--trace-format spike', 'Allowed choices are text, jsonl'],
    [`--trace-file ${at('k.s')}`, 'this would overwrite an input'],
    [`--trace-file ${at('none/t')}`, 'no such file or folder'],
  ])('refuses %s', async (flags, message) => {
    const { status, err } = await run(arm, file('k.s', 'nop'), flags);
    expect(err).toContain(message);
    expect(status).toBe(2);
  });
});

test('run --stats shows the mix, the hot lines and what ran by reference', async () => {
  const source = file('k.s', 'f: mov x0, #4\nloop: clz x1, x0; clz x2, x0\nsubs x0, x0, #1\nb.ne loop');
  const { err } = await run(arm, source, '--stats -q');
  expect(err).toMatch(/^by reference +17 \(100.0%\): clz 8, /m);
  expect(err).toMatch(/^instruction mix\n +47.1% +8 +clz$/m);
  expect(err).toMatch(/^hot symbols\n +94.1% +16 +loop$/m);
  expect(err).toMatch(/^hot lines\n +47.1% +8 +k.s:2 <loop> +clz x1, x0$/m);
  expect(JSON.parse((await run(arm, source, '--stats --json')).err).profile.mix[0]).toEqual({
    mnemonic: 'clz',
    count: 8,
  });
});
