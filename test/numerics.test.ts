// Plants an overflow in an example of each target, and finds its line from the library and the command.

import fs, { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import * as arm from '../packages/arm-mm/src/index.ts';
import { compile } from '../packages/cc/src/index.ts';
import { compileFiles } from '../packages/cc/src/node.ts';
import { compileApp, compilePcore, createMachine, mem, pcore } from '../packages/ztachip/src/index.ts';

const FAILED = 136;
const folder = mkdtempSync(join(tmpdir(), 'lanewise-numerics-'));
beforeAll(() => void vi.stubEnv('LANEWISE_CACHE', folder));
afterAll(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

const example = (target, name) =>
  readFileSync(new URL(`../packages/${target}/examples/${name}`, import.meta.url), 'utf8');
const lineOf = (text, part) =>
  text.split('\n').findIndex((line) => line.includes(part) && !/^\s*(\*|;|\/\/)/.test(line)) + 1;

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** Output is caught without a module mock, which would need a worker of its own, and the C compiler loaded again. */
async function command(target, ...args) {
  const { main } = await import(`../packages/${target}/src/cli.ts`);
  const printed = { 1: '', 2: '' };
  const { writeSync } = fs;
  fs.writeSync = (descriptor, bytes, ...rest) => {
    if (descriptor > 2) return writeSync(descriptor, bytes, ...rest);
    printed[descriptor] += Buffer.from(bytes);
    return bytes.length;
  };
  syncBuiltinESMExports();
  try {
    return { status: await main(['run', ...args]), stdout: printed[1], stderr: printed[2] };
  } finally {
    fs.writeSync = writeSync;
    syncBuiltinESMExports();
  }
}

const filled = (kind, length, value) => new kind(length).fill(value);
const sets = (...values) => values.flatMap((value) => ['--set', value]);

const ASSEMBLY = [
  {
    target: 'arm-mm',
    name: 'gemm.s',
    plant: ['movi    \\sums\\().4s, #0', 'mvni    \\sums\\().4s, #0x80, lsl #24'],
    kind: 'wrapped',
    at: 'usmmla  v16.4s, v0.16b',
    run: (machine) =>
      machine.call(
        'gemm',
        ...[Uint8Array, Int8Array, Int32Array].map((kind) => machine.alloc(filled(kind, 64, 1))),
        4,
        4,
        16,
      ),
    flags: ['--call', 'gemm', ...sets('x0:u8:64=1', 'x1:i8:64=1', 'x2:i32:16=0', 'x3=4', 'x4=4', 'x5=16')],
  },
  {
    target: 'rvv-ext',
    name: 'matmul-fp16.s',
    config: { isa: 'rv64gcv_zvfh_xmatrix' },
    plant: ['0x3c00, 0x4000, 0x4200', '0x3c00, 0x7bff, 0x4200'],
    kind: 'infinity',
    at: 'mfncvtc.f.fw.m',
    run: (machine) => machine.run(),
    flags: ['--isa', 'rv64gcv_zvfh_xmatrix'],
  },
  {
    target: 'c66x',
    name: 'complex-multiply.asm',
    plant: ['.float  2,1,', '.float  3e38,1,'],
    kind: 'infinity',
    at: 'CMPYSP  .M1X',
    run: (machine) => machine.run(),
    flags: [],
  },
  {
    target: 'xuantie',
    name: 'gemm.s',
    plant: ['vmovi.8 vr0, 0', 'vmovi.8 vr0, 127'],
    kind: 'wrapped',
    at: 'vmulacaa.s8',
    run: (machine) =>
      machine.call(
        'gemm',
        machine.alloc(new Int32Array(1)),
        ...[0, 1].map(() => machine.alloc(filled(Int8Array, 2400, 127))),
        1,
        1,
        2400,
      ),
    flags: [
      '--call',
      'gemm',
      ...sets('r0:i32:1=0', 'r1:i8:2400=127', 'r2:i8:2400=127'),
      '--',
      '0',
      '0',
      '0',
      '1',
      '1',
      '2400',
    ],
  },
  {
    target: 'lapu128',
    name: 'power.asm',
    plant: ['c(0.5, 0)', 'c(100000, 0)'],
    kind: 'saturated',
    at: 'dotc        s5',
    run(machine) {
      machine.banks.load('bank0', Buffer.from(example('lapu128', 'a.csv')), 'a.csv');
      machine.run();
    },
    flags: ['--load', `bank0=${file('a.csv', example('lapu128', 'a.csv'))}`],
  },
];

test.each(ASSEMBLY)('$target: $name', async ({ target, name, config, plant, kind, at, run, flags }) => {
  const library = await import(`../packages/${target}/src/index.ts`);
  const clean = example(target, name);
  const planted = clean.replace(...plant);
  const line = lineOf(planted, at);
  const findingsIn = (text) => {
    const machine = library.createMachine(config);
    machine.load(library.assemble([{ name, text }], config));
    const watch = machine.watchNumerics();
    run(machine);
    return watch.stop().findings;
  };
  expect(findingsIn(clean)).toEqual([]);
  expect(findingsIn(planted)[0]).toMatchObject({ kind, source: { file: name, line } });

  const passed = await command(target, file(name, clean), '--fail-on', kind, ...flags);
  expect(passed).toMatchObject({ status: 0, stderr: expect.stringContaining('numerics: no findings') });
  const failed = await command(target, file(name, planted), '--fail-on', kind, ...flags);
  expect(failed.status).toBe(FAILED);
  expect(failed.stderr).toMatch(new RegExp(`${name}:${line}\\b.*: ${kind} `));
});

/** Each calls its example's kernel, with loud data if it is given an argument. */
const C = [
  {
    target: 'c66x',
    name: 'matmul.c',
    driver: `#define main static example
      #include "matmul.c"
      #undef main
      int main(int argc, char **argv) {
        a[0].re = a[1].re = b[0].re = b[2].re = argc > 1 ? 30000 : 300;
        multiply(a, b, fast, 2, 2, 2);
        printf("%d %d", fast[0].re, (CSR >> 9) & 1);
      }`,
    outputs: ['5 0', '32767 1'],
    at: 'upper = _dsadd2',
    finding: {
      symbol: 'multiply',
      instruction: '_cmatmpyr1',
      count: 1,
      first: { lane: 1, laneBits: 16, result: 32767 },
    },
  },
  {
    target: 'xuantie',
    name: 'fir.c',
    driver: `#define NO_MAIN
      #include "fir.c"
      int main(int argc, char **argv) {
        int16_t in[16] = {0}, taps[8] = {30000, 30000}, out[8];
        in[5] = in[6] = argc > 1 ? 30000 : 300;
        fir_q15(out, in, taps, 8, 8);
        printf("%d", out[5]);
      }`,
    outputs: ['549', '32767'],
    at: 'vmov_s32_sl',
    finding: {
      symbol: 'fir_q15',
      instruction: 'vmov_s32_sl',
      count: 1,
      first: { lane: 5, laneBits: 16, result: 32767 },
    },
  },
];

test.each(C)('$target: $name', async ({ target, name, driver, outputs, at, finding }) => {
  const { cTarget, cImports } = await import(`../packages/${target}/src/c.ts`);
  const text = example(target, name);
  const line = lineOf(text, at);
  const [kernel, main] = [file(name, text), file('driver.c', driver)];
  // The same dialect as the command's, so that one compile serves both.
  const program = await compileFiles(cTarget({ only: `${driver} ${text}`.match(/\w+/g) }), [main], {
    numerics: true,
  });
  const [quiet, loud] = [['driver'], ['driver', 'loud']].map((args) => {
    const machine = program.createMachine({ imports: cImports });
    const watch = machine.watchNumerics();
    machine.run({ args });
    return [machine.stdout, watch.stop().findings];
  });
  expect(quiet).toEqual([outputs[0], []]);
  expect(loud).toMatchObject([
    outputs[1],
    [{ kind: 'saturated', source: { file: kernel, line }, ...finding }],
  ]);

  const args = [main, '--fail-on', 'saturated'];
  expect(await command(target, ...args)).toMatchObject({ status: 0, stderr: 'numerics: no findings\n' });
  const failed = await command(target, ...args, '--json', '--', 'loud');
  expect(failed).toMatchObject({ status: FAILED, stdout: outputs[1] });
  expect(JSON.parse(failed.stderr).numerics.findings).toMatchObject([
    { source: { file: kernel, line }, ...finding },
  ]);
});

test('ztachip: dual_hart.p', async () => {
  const [host, clean] = ['dual_hart.m', 'dual_hart.p'].map((name) => example('ztachip', name));
  const planted = clean.replace('total >> shift', 'total');
  const line = lineOf(planted, 'mean = total');
  const findingsIn = async (text) => {
    const app = await compileApp([
      { name: 'dual_hart.m', text: host },
      { name: 'dual_hart.p', text },
    ]);
    const system = app.createSystem();
    const watch = system.machine.watchNumerics();
    system.host.run();
    return watch.stop().findings;
  };
  expect(await findingsIn(clean)).toEqual([]);
  expect((await findingsIn(planted))[0]).toMatchObject({
    kind: 'saturated',
    symbol: 'energy::finish',
    source: { file: 'dual_hart.p', line },
  });

  const args = [file('dual_hart.m', host), '--fail-on', 'saturated'];
  file('dual_hart.p', clean);
  expect(await command('ztachip', ...args)).toMatchObject({ status: 0, stderr: 'numerics: no findings\n' });
  file('dual_hart.p', planted);
  const failed = await command('ztachip', ...args);
  // The example checks its own results, and its status comes first.
  expect(failed).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`dual_hart.p:${line} <energy::finish>: saturated`),
  });
});

test('a pcore accumulator saturates or wraps, and a masked lane does neither', () => {
  const machine = createMachine();
  machine.load(
    compilePcore(`vint16 k::x; vint32 k::sum;
    _kernel_ void k::double_some() { _VMASK = 0xf0; x = x + x; _VMASK = -1; }
    _kernel_ void k::square() { sum += x * x; }
    _kernel_ void k::shift() { sum = sum << 3; }`),
  );
  machine.transfer(pcore('k::x'), mem(Int16Array.of(2000, 0, 0, 0, 0, 2000)));
  const watch = machine.watchNumerics();
  const alone = { pcores: 1, threads: 1 };
  machine.execute('k::double_some', alone);
  for (let i = 0; i < 511; i++) machine.execute('k::square', alone);
  machine.execute('k::shift', alone);
  expect(watch.stop().findings).toMatchObject([
    {
      kind: 'saturated',
      count: 1,
      source: { line: 2 },
      first: { unit: 'pcore 0, thread 0', register: 'x', lane: 5, exact: 4000, result: 2047 },
    },
    {
      kind: 'saturated',
      count: 1,
      source: { line: 3 },
      first: { lane: 5, exact: 511 * 2047 ** 2, result: 0x7f80_0000 },
    },
    { kind: 'wrapped', count: 2, source: { line: 4 }, first: { lane: 0, exact: 8 * 511 * 2000 ** 2 } },
  ]);
});

describe('a watch', () => {
  const SOURCE = `start: movi v0.16b, #100
    sqadd v1.8b, v0.8b, v0.8b
    fmov s3, #1.0
    fdiv s4, s3, s5
    ldr x0, [x0]`;

  function watched(options, steps = 4) {
    const machine = arm.createMachine({ vl: 128, memory: 2 ** 24 });
    machine.load(arm.assemble([{ name: 'k.s', text: SOURCE }]), { bare: true });
    const watch = machine.watchNumerics(options);
    machine.run({ maxSteps: steps });
    return { machine, watch };
  }

  test('reads as text and as JSON', () => {
    const report = watched().watch.stop();
    expect(String(report).split('\n')).toEqual([
      'numerics: 2 findings',
      'k.s:2 <start+0x4>: saturated 8 times: sqadd v1.8b, v0.8b, v0.8b',
      '  first: v1 lane 0 (8-bit); operands 100, 100; 200 became 127',
      'k.s:4 <start+0xc>: infinity once: fdiv s4, s3, s5',
      '  first: v4; operands 1, 0; gave Infinity',
    ]);
    expect(JSON.parse(JSON.stringify(report))).toMatchObject({
      format: 1,
      findings: [{ count: 8 }, { first: { result: 'Infinity' } }],
    });
  });

  test('gives every event of the kinds asked for', () => {
    const lanes = [];
    const { watch } = watched({ kinds: ['saturated'], onEvent: ({ lane }) => lanes.push(lane) });
    expect(watch.stop().findings).toHaveLength(1);
    expect(lanes).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  });

  test('fails only on the kinds in failOn, and refuses one that it does not know', async () => {
    expect(watched({ failOn: ['nan'] }).watch.stop().findings).toHaveLength(2);
    const { watch } = watched({ failOn: ['infinity'], kinds: [] });
    expect(watch.stop).toThrow(arm.NumericsError);
    expect(watch.stop).toThrow('numerics: 1 finding\nk.s:4');
    expect(() => watched({ failOn: ['saturate'] })).toThrow("did you mean 'saturated'");
    const refused = await command('arm-mm', file('k.s', SOURCE), '--fail-on', 'nan,overflow');
    expect(refused).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("no kind of finding 'overflow'"),
    });
  });

  test('sees nothing of other machines, even after a trap', () => {
    const { machine, watch } = watched();
    expect(() => machine.run()).toThrow(arm.Trap);
    watched().watch.stop();
    expect(watch.stop().findings.map(({ count }) => count)).toEqual([8, 1]);
  });

  test('is reported by a run that traps, which keeps its own status', async () => {
    const { status, stderr } = await command(
      'arm-mm',
      file('k.s', SOURCE),
      '--fail-on',
      'saturated',
      '--json',
    );
    expect(status).toBe(139);
    expect(JSON.parse(stderr.trim().split('\n').at(-1)).numerics.findings).toHaveLength(2);
  });

  test('needs C to be compiled for it', async () => {
    const program = await compile({}, 'int main(void) { return 0; }');
    expect(() => program.createMachine().watchNumerics()).toThrow('compiled with { numerics: true }');
  });
});
