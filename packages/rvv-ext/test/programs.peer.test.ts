import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeHost } from '@lanewise/toolkit/node';
import { describe, expect, test } from 'vitest';
import { assemble, createMachine, link } from '../src/index.ts';
import { compile, inPackage, machineFor, readBytes, scratchFolder, tryTool } from './support/tools.ts';

const folder = scratchFolder();
const ENGINES = [{ engine: 'reference' }, { jitThreshold: 20 }];

test.each([
  ['gcc', '-march=rv64gc', ENGINES],
  ['clang', '-march=rv64gc_zba_zbb_zbs_zfh', [{}]],
])("a static program from %s %s gives QEMU's output and status", (compiler, march, engines) => {
  const path = compile(compiler, 'libc.c', folder, [march, '-O2', '-static', '-lm']);
  const { stdout, stderr, status } = tryTool('qemu-riscv64', [path, 'two words']);
  expect(`${stderr}`).toBe('done\n');
  for (const engine of engines) {
    const machine = machineFor(path, engine, ['program', 'two words']);
    expect(machine.run()).toMatchObject({ reason: 'exit', status });
    expect([machine.stdout, machine.stderr]).toEqual([`${stdout}`, `${stderr}`]);
  }
});

const ARCHES = { 32: ['-march=rv32imafc', '-mabi=ilp32f'], 64: ['-march=rv64gc', '-mabi=lp64d'] };
const FREESTANDING = ['-O2', '-static', '-nostdlib', '-ffreestanding', '-fno-pie', '-Wl,--no-relax'];

describe.each([32, 64])('RV%i', (xlen) => {
  test('semihosting does what it does on QEMU', () => {
    const path = compile('gcc', 'semihosting.c', folder, [
      ...ARCHES[xlen],
      ...FREESTANDING,
      `-DPATH="${join(folder, 'f')}"`,
    ]);
    const { stdout, status } = tryTool(`qemu-riscv${xlen}`, [path]);
    let printed = '';
    const host = {
      ...nodeHost({ folders: [folder] }),
      stdout: (bytes) => (printed += Buffer.from(bytes)),
    };
    expect(machineFor(path, { host }).run()).toMatchObject({ reason: 'exit', status });
    expect([status, printed]).toEqual([42, `${stdout}`]);
  });

  test.each(['gcc', 'clang'])(
    'a bare-metal program from %s starts up, traps, and talks through tohost',
    (compiler) => {
      const flags = [
        ...ARCHES[xlen],
        ...FREESTANDING,
        '-mcmodel=medany',
        '-Wl,--build-id=none',
        '-T',
        inPackage('test/programs/bare-metal.ld'),
      ];
      const path = compile(compiler, 'bare-metal.c', folder, flags);
      for (const engine of ENGINES) {
        const machine = machineFor(path, engine);
        // Nine bytes written, plus the cause of a call from user mode, which is 8, times 1.5 times 2.
        expect(machine.run()).toMatchObject({ reason: 'exit', status: 51 });
        expect(machine.stdout).toBe(`${'abcdefghijklmnopqrstuvwxyz'.repeat(12).slice(0, 300)}\nproxied\n`);
      }
    },
  );
});

function checkFunctions(machine) {
  expect([0, 1, 2, 2, 3, 4, 5, 6, 7].map((which) => machine.callAs('i32', 'choose', which))).toEqual([
    42,
    2,
    8,
    9,
    1,
    'n'.charCodeAt(0),
    1,
    4_200_000,
    -1,
  ]);
  expect(machine.call('choose', 9)).toBe(-1n);
  expect(machine.callAs('i64', 'widen', -(2 ** 31), 3)).toBe(0x123456789abcdefn - 3n * 2n ** 31n);
  expect(machine.call('many', 1, 1, 1, 1, 1, 1, 1, 1, 100, -1)).toBe(926n);
  const doubles = [1.1, 2.2, 3.3, 4.4, 5.5, 6.6, 7.7, 8.8, 9.9, -0.1];
  const passed = doubles.map((f64) => ({ f64 }));
  const pick = (i) =>
    machine.callAs('f64', 'pick_double', i - 5, { f32: 0 }, ...passed.slice(0, 9), 5, passed[9]);
  expect(doubles.map((_, i) => pick(i))).toEqual(doubles);
  const floats = [0, 1].map((which) =>
    machine.callAs('f32', 'pick_float', which, { f32: 0.5 }, { f64: 3 }, { f32: -2 }),
  );
  expect(floats).toEqual([0.5, -2]);
}

const BUILDS = [
  ['gcc', 'rv64gc', 'lp64d', '-O2 -fpie'],
  ['gcc', 'rv64imac', 'lp64', '-O0 -fno-pie -mcmodel=medany'],
  ['gcc', 'rv32imafc', 'ilp32f', '-Os -fno-pie -mcmodel=medlow -g'],
  ['gcc', 'rv32emc', 'ilp32e', '-O2 -fno-pie'],
  ['clang', 'rv64gc_zba_zbb_zbs', 'lp64d', '-O2 -fpic -ftls-model=initial-exec -g'],
  ['clang', 'rv64imaf', 'lp64f', '-O1 -fno-pie -ffunction-sections'],
  ['clang', 'rv32gc', 'ilp32d', '-O2 -fpie'],
  ['clang', 'rv32gc', 'ilp32', '-O2 -fno-pie'],
];

describe.each(BUILDS)('%s for %s, %s, %s', (compiler, isa, abi, more) => {
  const flags = [`-march=${isa}`, `-mabi=${abi}`, '-ffreestanding', ...more.split(' ')];

  test('functions in an object can be called', () => {
    checkFunctions(machineFor(compile(compiler, 'functions.c', folder, [...flags, '-c'])));
  });

  test('functions in its assembly can be called', () => {
    const machine = createMachine({ isa, abi });
    machine.load(assemble(readFileSync(compile(compiler, 'functions.c', folder, [...flags, '-S'])), { isa }));
    checkFunctions(machine);
  });
});

test('a file that does not suit the hart is refused, with the ISA that it needs', () => {
  const object = (name, flags) => ({
    name,
    bytes: readBytes(compile('gcc', name, folder, [...flags, '-ffreestanding', '-DPATH=""', '-c'])),
  });
  const [narrow, hard] = [32, 64].map((xlen) => object('functions.c', ARCHES[xlen]));
  const soft = object('semihosting.c', ['-march=rv64gc', '-mabi=lp64']);
  expect(() => createMachine().load(narrow.bytes)).toThrow(/this is an RV32 file, .*; set isa to rv32imafc$/);
  expect(() => createMachine({ isa: 'rv64imac' }).load(hard.bytes)).toThrow(
    /ABI lp64d, .*; set isa to rv64gc$/,
  );
  expect(link([narrow]).symbols.map(({ name }) => name)).toContain('choose');
  expect(() => link([hard, soft])).toThrow(
    'semihosting.c: it was built for the ABI lp64, but functions.c for lp64d',
  );
});
