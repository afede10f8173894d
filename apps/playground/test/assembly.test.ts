// The worker's side of assembly programs, without a browser.

import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { laneTexts } from '../src/lanes.ts';
import { TARGETS } from '../src/targets.ts';
import { cellsOf } from '../src/ui/cells.ts';
import { projectOf } from './project.ts';

async function open(target, files, config = {}, breakpoints = []) {
  const { backend } = await import(`../src/worker/targets/${target}.ts`);
  const session = backend.open(projectOf(target, files, config), true);
  const places = breakpoints.map((line) => ({ file: Object.keys(files)[0], line }));
  const controls = { signal: new AbortController().signal, breakpoints: () => places };
  return {
    first: session.start(controls),
    run: () => session.run(controls),
    step: () => session.step(controls),
  };
}

async function exampleOf(target, name) {
  return (await TARGETS[target].examples()).EXAMPLES.find((it) => it.name === name);
}

const panelOf = (frame, name) => frame.panels.find((panel) => panel.name === name);
const rowOf = (frame, label) => frame.panels.flatMap(({ rows }) => rows).find((row) => row.label === label);
const markedLanes = (frame, label, type) =>
  cellsOf(rowOf(frame, label), new Uint8Array(), type).flatMap(({ event }, lane) =>
    event ? `${lane} ${event}` : [],
  );
const table = (rows, columns, value) =>
  Array.from({ length: rows * columns }, (_, i) => value(Math.floor(i / columns), i % columns));

const MIXED = [
  ...[100, 3200, 6300, 3400, 500, -2400, -5300, -2200],
  ...[9000, 21000, 32767, 21000, -9000, -21000, -32768, -21000],
];

// Each result is worked out from the inputs that its example describes.
test.each([
  ['arm-mm', 'mix', 'mixed', MIXED],
  ['arm-mm', 'gemm', 'c', table(4, 4, (i, j) => 16 * 50 * (i + 1) * (j - 2))],
  ['arm-mm', 'gemm-sve', 'c', [10, -1, 12, -5, 25, 11, -3.5, 7, 0, 31.625]],
  ['arm-mm', 'gemm-sme2', 'c', table(6, 6, (i, j) => 8 * (i + 1) * (10 * j - 20))],
  ['rvv-ext', 'mix', 'mixed', MIXED],
  ['rvv-ext', 'matmul-fp16', 'product', [6.5, -3, -1, 4.5]],
  ['rvv-ext', 'dgemm', 'c', [120, 98, 124, 90, 222, 193, 214, 200]],
  ['rvv-ext', 'fft', 'signal', table(16, 2, (bin, part) => (bin % 8 === 4 && part === 0 ? 0.25 : 0))],
  ['c66x', 'mix', 'mixed', [21000, 32767, -21000, -32768]],
  ['c66x', 'complex-multiply', 'z', [10, -5, 0, -1, 0, 2.5]],
  ['c66x', 'matmul', 'c', table(4, 8, (row, i) => ((row + 1) / 8) * [0, 1, 1, 0, 0, -1, -1, 0][i])],
  ['xuantie', 'mix', 'mixed', MIXED],
  ['xuantie', 'gemm', 'c', table(3, 4, (i, j) => 20 * (i + 1) * (10 * j - 20))],
])('the %s example %s', async (target, name, result, expected) => {
  const { files, config, views } = await exampleOf(target, name);
  const frame = await (await open(target, files, config)).run();
  expect(frame.summary).toMatch(/^Finished/);
  expect(laneTexts(panelOf(frame, result).rows[0].bytes, views[result].type).map(Number)).toEqual(expected);
});

describe('marks', () => {
  test.each([
    ['arm-mm', { vl: '128' }, 'v4', [2, 6]],
    ['arm-mm', { vl: '512' }, 'z4', [2, 6]],
    ['rvv-ext', { vlen: '256' }, 'v4', [10, 14]],
    ['xuantie', {}, 'vr4', [2, 6]],
    ['c66x', {}, 'a17', [1]],
  ])('fall on the saturated lanes of the %s mix with %o', async (target, config, register, lanes) => {
    const { files } = await exampleOf(target, 'mix');
    const frame = await (await open(target, files, config)).run();
    expect(markedLanes(frame, register, 'i16')).toEqual(lanes.map((lane) => `${lane} saturated`));
  });

  test('reach the later registers of a group', async () => {
    const source = 'vsetivli zero, 16, e16, m2\nvid.v v2\nli a0, 32753\nvsadd.vx v4, v2, a0';
    const frame = await (await open('rvv-ext', { 'a.s': source })).run();
    expect([markedLanes(frame, 'v4', 'i16'), markedLanes(frame, 'v5', 'i16')]).toEqual([[], ['7 saturated']]);
  });

  test('go when the lane is overwritten, while the warning stays and counts every step', async () => {
    const source = 'movi v0.8b, #100\n.rept 2\nsqadd v1.8b, v0.8b, v0.8b\n.endr\nmov v1.b[0], wzr';
    const session = await open('arm-mm', { 'a.s': source });
    for (let i = 0; i < 3; i++) await session.step();
    const frame = await session.step();
    expect(markedLanes(frame, 'v1', 'i8')).toEqual([1, 2, 3, 4, 5, 6, 7].map((lane) => `${lane} saturated`));
    expect(frame.problems).toMatchObject([
      { place: { line: 3 }, message: expect.stringMatching(/^saturated 16 times/) },
    ]);
  });

  test('wait for a result that has delay slots', async () => {
    const session = await open('c66x', { 'a.asm': ' MVK -32768,A0\n SMPY A0,A0,A1\n NOP\n NOP' });
    await session.step();
    expect(markedLanes(await session.step(), 'a1', 'i32')).toEqual([]);
    expect(markedLanes(await session.step(), 'a1', 'i32')).toEqual(['0 saturated']);
  });

  test('fall on both parts of a complex lane', async () => {
    const source = 'cloadi s1, c(2000000, 0)\ncadd.vs v1, v0, s1\ncmul.v v2, v1, v1';
    const frame = await (await open('lapu128', { 'a.asm': source }, { vlen: '2' })).run();
    expect(markedLanes(frame, 'v2', 'q32.32')).toEqual([0, 1, 2, 3].map((part) => `${part} saturated`));
  });

  test('name other events', async () => {
    const frame = await (await open('arm-mm', { 'a.s': 'fmov s0, #1\nfdiv v2.2s, v0.2s, v1.2s' })).run();
    expect(markedLanes(frame, 'v2', 'f32')).toEqual(['0 infinity', '1 nan']);
  });
});

describe('breakpoints', () => {
  const MACRO = '.macro bump\nadd x0, x0, #1\n.endm\nnop\nbump\nagain:\n// once more\nmov x1, #1\nbump\nnop';

  async function stops(session) {
    const lines = [];
    for (let frame = await session.run(); frame.state === 'paused'; frame = await session.run()) {
      lines.push(frame.line.line);
    }
    return lines;
  }

  test('stop at each use of a macro, and at the code after a label', async () => {
    expect(await stops(await open('arm-mm', { 'a.s': MACRO }, {}, [2, 6]))).toEqual([2, 8, 2]);
  });

  test('say so where there is no instruction', async () => {
    const { first } = await open('arm-mm', { 'a.s': MACRO }, {}, [5]);
    expect(first.problems).toMatchObject([{ severity: 'warning', place: { line: 5 } }]);
  });

  test('do not hold back a run that starts on one', async () => {
    const session = await open('arm-mm', { 'a.s': 'nop\nnop\nnop' }, {}, [2]);
    expect((await session.step()).line.line).toBe(2);
    expect((await session.run()).summary).toBe('Finished after 3 instructions');
  });

  test('inside a packet stop at its start', async () => {
    const source = ' NOP\n MVK 1,A0\n; and\n|| MVK 2,B0\n NOP';
    expect(await stops(await open('c66x', { 'a.asm': source }, {}, [4]))).toEqual([2]);
  });

  test('work where addresses count instructions', async () => {
    const source = 'cloadi s1, c(2, 0)\nloop: csub_i s1, s1, c(1, 0)\njrel loop';
    expect(await stops(await open('lapu128', { 'a.asm': source }, {}, [3]))).toEqual([3, 3]);
  });
});

test.each([
  [{}, 4, 16],
  [{ mlen: '128' }, 2, 8],
  [{ mlen: '2048', rlen: '256' }, 8, 32],
])('with %o, a tile register has %i rows of %i bytes', async (config, rows, bytes) => {
  const { first } = await open('rvv-ext', { 'a.s': 'nop' }, { isa: 'rv64gc_xmatrix', ...config });
  expect(panelOf(first, 'tr0').rows.map((row) => row.bytes.length)).toEqual(Array(rows).fill(bytes));
});

test.each([
  ['rvv-ext', (n, name) => `li ${name}, ${n}`, ['t2', 's1', 'a7', 's11', 't6']],
  ['xuantie', (n, name) => `movi ${name}, ${n}`, ['a3', 'l7', 't1', 'l9', 't9']],
])('%s registers have the names that its assembler gives them', async (target, set, names) => {
  const frame = await (
    await open(target, { 'a.s': names.map((name, i) => set(i + 1, name)).join('\n') })
  ).run();
  const { rows } = panelOf(frame, 'General registers');
  expect(names.map((name) => rows.find(({ label }) => label.endsWith(name)).bytes[0])).toEqual([
    1, 2, 3, 4, 5,
  ]);
});

test('huge registers and data are cut, and say so', async () => {
  const { first } = await open('rvv-ext', { 'a.s': 'nop\n.bss\nbig: .zero 1000000' }, { vlen: '65536' });
  expect(rowOf(first, 'v0').bytes).toHaveLength(1024);
  expect(panelOf(first, 'Vector registers').note).toContain('cut');
  expect(panelOf(first, 'big').note).toContain('the first 4096 of 1000000 bytes');
});

test('endless printing is cut off', async () => {
  const printed = [];
  vi.stubGlobal('postMessage', ({ text }) => printed.push(text));
  const print = 'mov x0, #1; adr x1, text; mov x2, #30000; mov x8, #64; svc #0';
  await (await open('arm-mm', { 'a.s': `.rept 9\n${print}\n.endr\n.data\ntext: .fill 30000, 1, 'x'` })).run();
  vi.unstubAllGlobals();
  expect(printed.join('')).toBe(`${'x'.repeat(100_000)}\n[cut off after 100,000 characters]\n`);
});

test('bytes that do not fill a lane are not dropped', () => {
  expect(laneTexts(Uint8Array.of(0x00, 0x40, 0xff), 'q15')).toEqual(['0.5', '0xff']);
  expect(laneTexts(Uint8Array.of(1, 2, 3, 4), 'x16')).toEqual(['0201', '0403']);
});

test('the page downloads the very compiler that cc uses', () => {
  const compilerOf = (path) =>
    JSON.parse(readFileSync(new URL(path, import.meta.url))).dependencies['@yowasp/clang'];
  expect(compilerOf('../package.json')).toBe(compilerOf('../../../packages/cc/package.json'));
});
