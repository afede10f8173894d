import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { assemble, createMachine, link } from '../src/index.ts';
import { readBytes, runTool, scratchFolder, tryTool } from './support/tools.ts';

const folder = scratchFolder();
const [object, assembly] = ['streaming.o', 'streaming.s'].map((name) => join(folder, name));

beforeAll(() => {
  const source = fileURLToPath(new URL('programs/streaming.c', import.meta.url));
  const flags = ['--target=aarch64-linux-gnu', '-march=armv9-a+sme2', '-O2', source];
  runTool('clang-22', [...flags, '-c', '-o', object]);
  runTool('clang-22', [...flags, '-S', '-o', assembly]);
});

test.each([
  ['an object', () => readBytes(object)],
  ['a linked object', () => link([{ name: object, bytes: readBytes(object) }])],
  ['assembly', () => assemble(readBytes(assembly))],
])("clang's streaming functions run from %s with no library", (_, program) => {
  const machine = createMachine();
  machine.load(program());
  const out = machine.alloc(new Float32Array(4));
  machine.call('outer', machine.alloc(Float32Array.of(2, 3)), machine.alloc(Float32Array.of(5, 7)), out, 2);
  expect([...out.read()]).toEqual([10, 14, 15, 21]);

  const bytes = machine.alloc(new Uint8Array(5));
  machine.call('copy', bytes, machine.alloc(Uint8Array.of(1, 2, 3, 4, 5)), 5);
  machine.call('shift_in_zeros', bytes, 5, 2);
  expect([...bytes.read()]).toEqual([0, 0, 1, 2, 3]);
  expect(machine.call('is_streaming')).toBe(0n);
});

test.each([
  ['an object', object],
  ['a source', assembly],
])('the command line links the routines to a source and %s', (_, other) => {
  const bin = fileURLToPath(new URL('../bin/lanewise-arm-mm.js', import.meta.url));
  const caller = join(folder, 'caller.s');
  const body = 'bl __arm_za_disable; smstart; bl is_streaming; smstop; add x0, x0, #40';
  writeFileSync(caller, `main: mov x19, lr; ${body}; ret x19\n`);
  expect(tryTool(process.execPath, [bin, 'run', caller, other]).status).toBe(41);
});
