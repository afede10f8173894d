import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { runTool, scratchFolder } from '../test/support/tools.ts';

const BIN = fileURLToPath(new URL('../bin/lanewise-arm-mm.js', import.meta.url));
const folder = scratchFolder();
const at = (name) => join(folder, name);

function cli(...argv) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...argv], {
    cwd: folder,
    input: 'typed\n',
    encoding: 'utf8',
    env: { ...process.env, PASSED: 'on', HIDDEN: 'seen' },
  });
  return { status, stdout, stderr };
}

function compile(name, source, ...flags) {
  runTool('aarch64-linux-gnu-gcc', ['-O1', ...flags, '-xc', '-', '-o', at(name)], source);
  return name;
}

const SCALE = 'long bias(void); long scale(long x) { return 3 * x + bias(); }';

test('an executable gets its arguments, input, environment and granted folders, and no more', () => {
  const source = `#include <stdio.h>
    #include <stdlib.h>
    int main(int argc, char **argv) {
      char line[16];
      printf("%s|%s|%s|%d|%s", argv[1], getenv("A"), getenv("PASSED"), !getenv("HIDDEN"), fgets(line, 16, stdin));
      return fopen("made.txt", "w") ? argc : 99;
    }`;
  const argv = ['run', compile('show', source, '-static'), '--env', 'A=b=c', '--env', 'PASSED'];
  const granted = cli(...argv, '--dir', '.', '--', '--help me');
  expect(granted).toEqual({ status: 2, stdout: '--help me|b=c|on|1|typed\n', stderr: '' });
  expect(cli(...argv, '--', 'x')).toMatchObject({ status: 99, stderr: expect.stringContaining('--dir') });
});

test('objects, archives and sources link with each other', () => {
  compile('scale.o', SCALE, '-c');
  compile('bias.o', 'long bias(void) { return 4; }', '-c');
  runTool('aarch64-linux-gnu-ar', ['rcs', at('libbias.a'), at('bias.o')]);
  expect(cli('run', 'scale.o').stderr).toContain('choose a function with --call: scale');
  expect(cli('run', 'scale.o', 'libbias.a', '--call', 'scale', '--dump', 'x0', '--', '2').stderr).toBe(
    'x0 = 0xa\n',
  );

  writeFileSync(at('main.s'), '.global main, bias\nbias: mov x0, #1; ret\nmain: mov x0, #10; b scale\n');
  expect(cli('run', 'main.s', 'scale.o').status).toBe(31);
  expect(cli('run', 'main.s', 'scale.o', 'bias.o').stderr).toContain(
    "both a source and an object define 'bias'",
  );
});

test("an object's plain disassembly assembles to what objcopy finds in it", () => {
  compile(
    'sum.o',
    'long sum(int *a, int n) { long s = 0; while (n--) s += *a++ & 0x55555555; return s; }',
    '-c',
  );
  runTool('aarch64-linux-gnu-objcopy', ['-Obinary', '-j.text', at('sum.o'), at('theirs.bin')]);
  writeFileSync(at('sum.s'), cli('disasm', '--plain', '--symbol', 'sum', 'sum.o').stdout);
  cli('asm', 'sum.s', '-o', 'ours.bin');
  expect(readFileSync(at('ours.bin'), 'hex')).toBe(readFileSync(at('theirs.bin'), 'hex'));
});

test("objcopy's Verilog images run", () => {
  compile('seven.o', 'int seven(void) { return 7; }', '-c');
  runTool('aarch64-linux-gnu-objcopy', ['-Overilog', '-j.text', at('seven.o'), at('seven.hex')]);
  expect(cli('run', 'seven.hex').stderr).toBe('x0 = 0x7\n');
});
