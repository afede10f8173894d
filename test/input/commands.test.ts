// How the built commands end when something goes wrong: a full disk, Ctrl-C or a closed pipe.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { runTool, scratchFolder } from '../support/tools.ts';

const root = scratchFolder();

const binOf = (name) =>
  fileURLToPath(new URL(`../../packages/${name}/bin/lanewise-${name}.js`, import.meta.url));

/** Starts a command in a new folder that holds `files`. `prefix` is for the shell that starts it. */
function start(files, [name, ...args], prefix = '') {
  const cwd = mkdtempSync(join(root, 'run-'));
  for (const [file, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, file)), { recursive: true });
    writeFileSync(join(cwd, file), contents);
  }
  const env = { ...process.env, LANEWISE_CACHE: join(root, 'cache') };
  const child = spawn('sh', ['-c', `${prefix} exec "$@"`, 'sh', process.execPath, binOf(name), ...args], {
    cwd,
    env,
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { out: '', err: '' };
  child.stdout.on('data', (text) => {
    output.out += text;
  });
  child.stderr.on('data', (text) => {
    output.err += text;
  });
  const ended = once(child, 'close').then(([status]) => {
    const entries = readdirSync(cwd, { withFileTypes: true });
    const contentsOf = (it) => (it.isFile() ? readFileSync(join(cwd, it.name), 'utf8') : 'a folder');
    return { status, ...output, files: Object.fromEntries(entries.map((it) => [it.name, contentsOf(it)])) };
  });
  /** Gives the ending, after `action` has been done at the first output on `stream`. */
  const after = async (stream, action) => {
    await Promise.race([once(child[stream], 'data'), ended]);
    await action();
    return ended;
  };
  const interruptAfter = (stream, delay = 0) =>
    after(stream, () => setTimeout(() => child.kill('SIGINT'), delay));
  return { child, ended, after, interruptAfter };
}

const words = (text) => text.split(' ');

const PCORE = 'vint16 k::x[4];\n_kernel_ void k::up() { x[0] = x[0] + 1; }\n';
/** It launches for as many rounds as it is told to, and by default for ever. */
const TENSOR = `#include <stdio.h>
#include <stdlib.h>
#include "a.p.img"
int main(int argc, char **argv) {
  ztaInit();
  ztaInitPcore(zta_pcore_img);
  fputs("ready\\n", stderr);
  for (int left = argc > 1 ? atoi(argv[1]) : -1; left != 0; left -= left > 0) {
    > EXE_LOCKSTEP(k::up, NUM_PCORE);
  }
}`;
const ZTACHIP = { 'a.m': TENSOR, 'a.p': PCORE };

const C = `#include <stdio.h>
int main(int argc, char **argv) {
  printf("unfinished line");
  fputs("ready\\n", stderr);
  if (*argv[1] == 'r') return getchar();
  if (*argv[1] == 'p') for (;;) puts("again");
  for (;;) {}
}`;

const VECTORS = `{"format":1,"target":"lapu128"}\n${'{"id":"a","asm":"jrel 1","after":{"regs":{"s1":"0x1"}}}\n'.repeat(20)}`;

describe('a write that fails part of the way leaves every file as it was', () => {
  const ONE_BLOCK = 'ulimit -f 1;';
  const IDLE = { 'a.s': 'nop\n.data\nbig: .space 9000\n' };
  test.each([
    ['arm-mm asm a.s -o old', IDLE],
    ['arm-mm run a.s --dump x0=small --dump big=old', IDLE],
    ['arm-mm run a.s --dump big -o old', IDLE],
    ['rvv-ext macros --isa rv64gcv_xime -o old', {}],
    ['ztachip run a.m --dump _VMASK[0][0]=small --dump k::x=old -- 1', ZTACHIP],
    ['conformance run --vectors a.jsonl --junit new --html old', { 'a.jsonl': VECTORS }],
    ['conformance generate lapu128 cadd.c --count 20 -o old', {}],
    ['conformance generate lapu128 cadd.c --count 60 --format memh -o new/folder', {}],
  ])('%s', async (command, inputs) => {
    const files = { ...inputs, old: 'as it was' };
    // With the limit in force, the compiler's work could not be kept for the tests that follow.
    if (command.startsWith('ztachip')) await start(files, words(command)).ended;
    const ending = await start(files, words(command), ONE_BLOCK).ended;
    expect(ending.err).toMatch(/^(old|new\S*): file too large\n$/m);
    expect(ending.status).toBe(2);
    expect(ending.files).toEqual(files);
  });
});

describe('outputs', () => {
  test('a ztachip run that is cut short saves no dump', async () => {
    const files = { ...ZTACHIP, old: 'as it was' };
    const ending = await start(files, words('ztachip run a.m --max-steps 9000 --dump k::x=old')).ended;
    expect(ending).toMatchObject({ status: 124, files });
  });

  test('two may not share a name', async () => {
    const ending = await start({ 'a.s': 'nop' }, words('arm-mm run a.s --dump x0=a --dump x1=./a')).ended;
    expect(ending).toMatchObject({ status: 2, err: './a: this is the name of two outputs\n' });
  });

  test('a name may be as long as the system allows, and /dev/stdout is appended to', async () => {
    const name = 'n'.repeat(255);
    const command = words(`arm-mm run a.s --set x0=0x41 --dump x0:u8=/dev/stdout -o ${name}`);
    const { files } = await start({ 'a.s': 'nop', log: 'before ' }, command, 'exec >>log;').ended;
    expect(files).toEqual({ 'a.s': 'nop', log: 'before A\0\0\0\0\0\0\0', [name]: '' });
  });
});

describe('Ctrl-C says where the run was', () => {
  /** Long enough for a program to get from its message to the loop or the read that follows. */
  const SETTLING_MILLISECONDS = 700;

  test('the C66x, which has an engine of its own', async () => {
    const files = { 'a.asm': 'spin: B spin\n NOP 5\n NOP\n' };
    const { status, err } = await start(files, words('c66x run a.asm --trace')).interruptAfter('stderr');
    expect(err).toMatch(/^interrupted at 0x\w+ <spin.*> \(a\.asm:[123]\), after \d+/m);
    expect(status).toBe(130);
  });

  test('a guest that waits for input', async () => {
    const call = (number, descriptor) =>
      `mov x0, ${descriptor}; mov x1, sp; mov x2, 1; mov x8, ${number}; svc 0`;
    const run = start({ 'a.s': `${call(64, 1)}\nwait: ${call(63, 0)}` }, words('arm-mm run a.s'));
    expect(await run.interruptAfter('stdout', SETTLING_MILLISECONDS)).toMatchObject({
      status: 130,
      err: 'interrupted at 0x10024 <wait+0x10> (a.s:2), while it waited for input\n',
    });
  });

  test.each([
    ['spin', 7],
    ['read', 5],
  ])('C that is told to %s', async (mode, line) => {
    const run = start({ 'a.c': C }, words(`c66x run a.c -- ${mode}`));
    expect(await run.interruptAfter('stderr', SETTLING_MILLISECONDS)).toMatchObject({
      status: 130,
      out: 'unfinished line',
      err: `ready\ninterrupted near a.c:${line} in 'main'\n`,
    });
  });

  test('ztachip, which still shows its dumps, and saves none', async () => {
    const run = start(ZTACHIP, words('ztachip run a.m --dump k::x=new --dump k::x[0][0][1]'));
    const { status, err, files } = await run.interruptAfter('stderr', SETTLING_MILLISECONDS);
    expect(err).toMatch(/^ready\ninterrupted near a\.m:[89] in 'main'\nk::x\[0\]\[0\]\[1\] = 0 0 /);
    expect([status, files]).toEqual([130, ZTACHIP]);
  });

  test('conformance, in a program that never ends', async () => {
    const files = { 'a.jsonl': VECTORS, 'b/a.m': TENSOR, 'b/a.p': PCORE, 'b/expected.txt': '' };
    const run = start(files, words('conformance run --vectors a.jsonl b --jobs 1 --junit new'));
    const ending = await run.interruptAfter('stdout', 3 * SETTLING_MILLISECONDS);
    expect(ending.err).toMatch(/^interrupted in b, after \d+% of the vectors\n$/);
    expect([ending.status, Object.keys(ending.files)]).toEqual([130, ['a.jsonl', 'b']]);
  });

  test('conformance, which also stops its device', async () => {
    // The device holds a named pipe open for as long as it lives.
    const pipe = join(root, 'pipe');
    runTool('mkfifo', [pipe]);
    const command = [
      ...words('conformance run --vectors a.jsonl --timeout 999 --dut'),
      `sleep 999 > '${pipe}'`,
    ];
    const { child, ended } = start({ 'a.jsonl': VECTORS }, command);
    const reader = await open(pipe);
    child.kill('SIGINT');
    const { status, err } = await ended;
    expect(err).toMatch(/^interrupted in a\.jsonl, after \d+% of the vectors\n$/);
    expect(status).toBe(130);
    expect(await reader.readFile('utf8')).toBe('');
    await reader.close();
  });

  test('generate', async () => {
    const run = start({}, words('conformance generate lapu128 cadd.c --count 100000000'));
    const { status, err } = await run.interruptAfter('stdout', SETTLING_MILLISECONDS);
    expect(err).toMatch(/^interrupted after \d+ of 100000000 cases\n$/);
    expect(status).toBe(130);
  });
});

describe('a closed pipe is quiet', () => {
  test.each([
    ['xuantie asm a.s', { 'a.s': 'nop' }],
    ['xuantie disasm a.s', { 'a.s': 'nop' }],
    ['lapu128 explain', {}],
    ['lapu128 --help', {}],
    ['rvv-ext macros --isa rv64gcv_xime', {}],
    ['c66x run a.c -- print', { 'a.c': C }],
    ['ztachip check a.p', ZTACHIP],
    ['conformance run --vectors a.jsonl', { 'a.jsonl': VECTORS }],
    ['conformance generate lapu128 cadd.c --count 100000000', {}],
  ])('%s', async (command, files) => {
    const { child, ended } = start(files, words(command));
    child.stdout.destroy();
    const { status, err } = await ended;
    expect([status, err.replace('ready\n', '')]).toEqual([141, '']);
  });

  test.each([
    ['lapu128 run a.asm --trace', { 'a.asm': 'cloadi s1, c(1, 0)\nagain: jrel again' }],
    ['ztachip run a.m --trace', ZTACHIP],
  ])('%s, whose trace goes to standard error', async (command, files) => {
    const { child, after } = start(files, words(command));
    expect(await after('stderr', () => child.stderr.destroy())).toMatchObject({ status: 141, out: '' });
  });
});
