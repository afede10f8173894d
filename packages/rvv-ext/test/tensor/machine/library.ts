import { readFileSync } from 'node:fs';
import { bytesToHex } from '@lanewise/toolkit/isa';
import { expect, test, vi } from 'vitest';
import * as helpers from '../../../src/extensions/xtensor/index.ts';
import * as library from '../../../src/index.ts';
import { DATA, isa, loaded, newMachine, set } from './support.ts';

const { assemble, decode, macroInclude } = library;
const { configure, convolutionWeights, padWord, roundingWord, scaleTable, stencilWord } = helpers;
const code = (text) => bytesToHex(assemble(text, { isa }).code);
const machine = newMachine();

test.each([
  ['cfgtr ta8, a0', '5b44150e'],
  ['ls.ld ta8, ga0', '5b3000005b30140a'],
  ['conv ta12, ta8, ta9, ta10, 1', 'db3415005b34e60a'],
  ['cmpeq ta8, ca1, ca2, ca3, ta31', '5bb1f103db30640a'],
  ['ls.hscatter ga1, ta8, ga2, 0, 1', '5b3120005bb4400a'],
  ['mma.nt ta8, ta9, ta10, ca0, 1', '5b356002db34f40a'],
  ['mov.dist.vv v2, v1, (a0)', 'db4025a6'],
])('%s is %s, bare or with the prefix', (text, bytes) => {
  expect([code(text), code(`sg.${text}`)]).toEqual([bytes, bytes]);
  expect(decode(Buffer.from(bytes, 'hex'), { isa }).text).toBe(`sg.${text}`);
});

test.each([
  ['cfggr.shape ga1, a0', 'sg.cfggt.shape ga1, a0'],
  ['hgather ta8, ta9, ta10, ca0', 'sg.hgatter ta8, ta9, ta10, ca0'],
  ['sg.mov.t.v v1, a0', 'sg.mov.t.v v1, (a0)'],
])('%s is %s', (other, usual) => expect(code(other)).toBe(code(usual)));

test('scalar instructions keep their names, in the assembler and under the macros', () => {
  expect(code('add a0, a1, a2; not a0, a1')).toBe('3385c50013c5f5ff');
  const macros = [...macroInclude({ isa }).matchAll(/^\.macro (\S+)/gm)].map(([, name]) => name);
  expect(macros.filter((name) => !/^(sg\.|lanewise_)/.test(name))).toEqual([]);
  expect(macros.length).toBeGreaterThan(149);
});

test.each(['cfgtr ta7, a0', 'cp ca1, ta8', 'ls.ld ta8, ta9', 'ls.cp ca1, ta8', 'ls.cpr ta8, ta9, 4'])(
  '%s is refused',
  (text) => {
    expect(() => code(text)).toThrow(library.SourceError);
  },
);

test.each(['5b300000', '5b30140a', '5b3010005b30140a', '5b3000005bb0100a'])('%s does not decode', (bytes) => {
  expect(decode(Buffer.from(bytes, 'hex'), { isa })).toBeUndefined();
});

test('RV32, and SiFive VCIX, are refused', () => {
  expect(() => assemble('nop', { isa: 'rv32gcv_xtensor' })).toThrow('only on RV64');
  expect(() => assemble('nop', { isa: `${isa}_xsfvcp` })).toThrow('collide');
});

test('the helpers pack the documented fields', () => {
  const strided = {
    type: 'bf16',
    shape: [1, 2, 3, 4],
    strides: [5, 6, 7, 8],
    address: helpers.localAddress(3, 16),
  };
  expect(helpers.localTensor(strided)).toEqual([
    0x1830_0000_0006_0010n,
    0x1_0002_0003_0004n,
    0x7_0000_0008n,
    0x5_0000_0006n,
  ]);
  expect(
    helpers.globalTensor({ type: 'int32', shape: [1, 2, 1, 2], address: 0x20c00, layout: 'compact' })[0],
  ).toBe(0xa810_0000_0002_0c00n);
  expect(helpers.constantWord('f16', -2)).toBe(0x1000_0000_0000_c000n);
  expect(helpers.scaleWord({ multiplier: -1, shift: -2, zeroPoint: -3 })).toBe(0xa8ff_fdfe_ffff_ffffn);
  expect(helpers.scaleWord({ factor: -0.5, zeroPoint: 3 })).toBe(0xa800_0300_bf00_0000n);
  expect(padWord({ value: -1, top: 1, bottom: 2, left: 3, right: 4, mode: 'circular' })).toBe(
    0x3_4321_ffff_ffffn,
  );
  expect(
    helpers.insertWord({ value: 9, inputColumnGap: 1, inputRowGap: 2, kernelColumnGap: 3, kernelRowGap: 4 }),
  ).toBe(0x4321_0000_0009n);
  expect(stencilWord({ kernel: [1, 2], step: [3, 4], rotate: true })).toBe(0x4000_0304_0001_0002n);
  expect(helpers.dmaIndexWord({ defaultValue: 7, startIndex: 9 })).toBe(0x9_0000_0007n);
  expect(helpers.saturationWord({ symmetric: true })).toBe(2n);
  expect(helpers.laneBytes({ type: 'int16', shape: [2, 33, 1, 3], address: 0 })).toBe(3 * 16 + 6);
});

test.each([
  [
    () => configure('ta8', { type: 'int8', shape: [1, 65536, 1, 1], address: 0 }),
    'dimension C must be a whole number in 1..65535',
  ],
  [
    () => configure('ta8', { type: 'f32', shape: [1, 1, 256, 129], address: 0 }),
    'takes 132096 bytes of a lane',
  ],
  [() => configure('ta8', { type: 'i8', shape: [1, 1, 1, 1], address: 0 }), "not 'i8'"],
  [
    () => configure('ta8', { type: 'int8', shape: [1, 1, 1, 1], address: 0, layout: 'free' }),
    'needs strides',
  ],
  [() => configure('ta8', { type: 'int8', shape: [4, 4], address: 0 }), 'four numbers'],
  [() => configure('ca1', { type: 'int8', shape: [1, 1, 1, 1], address: 0 }), "not 'ca1'"],
  [() => helpers.constantWord('int8', 128), '-128..127'],
  [() => padWord({ top: 16 }), 'top must be a whole number in 0..15'],
  [() => padWord({ tpo: 1 }), "not 'tpo'"],
  [() => convolutionWeights('int8', [1, 2], [1, 1, 1, 3]), 'there are 2 weights'],
])('the helpers refuse what does not fit (%#)', (build, message) => expect(build).toThrow(message));

test('a worked convolution layer gives its known bytes', () => {
  const weights = Array.from({ length: 16 }, (_, i) => (i < 8 ? i + 1 : 7 - i));
  const { shape, elements } = convolutionWeights('int8', weights, [2, 2, 2, 2]);
  const scales = [
    { multiplier: 0x3000_0000, shift: -30, zeroPoint: -5 },
    { multiplier: 0x5000_0000, shift: -31, zeroPoint: -5 },
  ];
  const tensors = [
    ['int8', [1, 2, 3, 3], Int8Array.from({ length: 18 }, (_, i) => i - 8)],
    ['int8', shape, Int8Array.from(elements)],
    ['int32', [1, 2, 1, 1], Int32Array.of(10, 100)],
    ['int32', [1, 2, 1, 2], scaleTable(scales)],
    ['int8', [1, 2, 3, 3], new Int8Array(18)],
  ];
  loaded(
    machine,
    ...tensors.flatMap(([type, shape], i) => [
      configure(`ga${i}`, { type, shape, address: DATA + 0x400 * i }),
      configure(`ta${8 + i}`, { type, shape, address: 0x400 * i }),
      `ls.ld ta${8 + i}, ga${i}`,
    ]),
    set('cfg.stencil', stencilWord({ kernel: [2, 2], relu: true })),
    set('cfg.pad', padWord({ top: 1, left: 1, value: -1 })),
    set('cfg.round_mode', roundingWord('half-up')),
    'cfg.quant ta11; conv ta12, ta8, ta9, ta10, 1; ls.st ga4, ta12',
  );
  for (const [i, [, , data]] of tensors.entries())
    machine.memory.write(DATA + 0x400 * i, new Uint8Array(data.buffer));
  machine.run();
  expect(bytesToHex(machine.memory.read(DATA + 0x1000, 18))).toBe('fbfbfbfb1b36256c7f58544742260f1dfbfb');
  expect(machine.registers.format('ta9')).toBe('int8 (1, 2, 4, 32) at 0x400, aligned');
});

test('sources are read before a destination that overlaps them is written, and snapshots hold local memory', () => {
  const row = (register, address) => configure(register, { type: 'int8', shape: [1, 1, 1, 4], address });
  loaded(machine, row('ta8', 0), row('ta9', 1), 'add ta9, ta8, ta8, ca0, 0');
  machine.registers.set('lane0', Uint8Array.of(1, 2, 3, 4));
  const start = machine.snapshot();
  machine.run();
  machine.restore(start);
  machine.run();
  expect([...machine.registers.bytes('lane0').subarray(0, 5)]).toEqual([1, 2, 4, 6, 8]);
});

test('for every binary32, the double 1 / sqrt is on the right side of each 25-bit rounding boundary', () => {
  // Two binades hold every case. The double is within 2 of its last place, which is 2^-28 once scaled.
  const close = [];
  for (const step of [1, 2]) {
    for (let units = step * 2 ** 23; units < step * 2 ** 24; units += step) {
      const scaled = 2 ** 25 * (1 / Math.sqrt(units / 2 ** 23));
      const boundary = Math.floor(scaled + 0.5);
      if (Math.abs(scaled - boundary) < 2 ** -24) close.push({ units, scaled, boundary });
    }
  }
  const exactSide = ({ units, boundary }) =>
    Math.sign(Number(2n ** 73n - BigInt(boundary) ** 2n * BigInt(units)));
  expect(close.length).toBeGreaterThan(1);
  expect(close.map(({ scaled, boundary }) => Math.sign(scaled - boundary))).toEqual(close.map(exactSide));
});

test('the network example equals its plain loops', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await import('../../../examples/tensor-network.js');
  const [tensor, plain] = log.mock.calls.map(([line]) => line.match(/-?\d+/g));
  log.mockRestore();
  expect(tensor).toEqual(plain);
  expect(new Set(plain).size).toBeGreaterThan(7);
});

test('the example in docs/tensor.md prints what it says', () => {
  const [, source] = /```js\n(.*?)```/s.exec(
    readFileSync(new URL('../../../docs/tensor.md', import.meta.url), 'utf8'),
  );
  const printed = [];
  const scope = { ...library, ...helpers, console: { log: (value) => printed.push(value) } };
  new Function(...Object.keys(scope), source.replace(/^import .*/gm, ''))(...Object.values(scope));
  expect(printed).toEqual([/\/\/ (.*)\n$/.exec(source)[1]]);
});

test.each([
  ['fadd', 1 + 2 ** -11, 2 ** -40, 0x3c01],
  ['fsub', 1 + 3 * 2 ** -11, 2 ** -40, 0x3c01],
  ['fsub', -1 - 3 * 2 ** -11, -(2 ** -40), 0xbc01],
  ['fsub', 1, 1, 0x0000],
])('%s of the binary32s %d and %d rounds only once, to f16', (mnemonic, a, b, expected) => {
  loaded(
    machine,
    configure('ta8', { type: 'f16', shape: [1, 1, 1, 1], address: 0 }),
    set('cfgcr ca1,', helpers.constantWord('f32', a)),
    set('cfgcr ca2,', helpers.constantWord('f32', b)),
    `${mnemonic} ta8, ca1, ca2`,
  ).run();
  expect(machine.registers.lanes('lane0', Uint16Array)[0]).toBe(expected);
});
