import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { bytesToHex } from '../format.ts';
import { assembleProgram } from './assemble.ts';
import { SAMPLES } from './fixtures/samples.ts';
import { toy } from './fixtures/toy-dialect.ts';

const folder = mkdtempSync(join(tmpdir(), 'lanewise-assembler-'));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (command, ...args) =>
  execFileSync(command, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
const save = (name, contents) => writeFileSync(join(folder, name), contents);

save(
  'layout.ld',
  `SECTIONS {
    .text 0x10000 : { *(.text .text.*) } =0x1f2003d5
    .rodata ALIGN(4096) : { *(.rodata .rodata.*) }
    .data ALIGN(4096) : { *(.data .data.*) }
    .bss ALIGN(4096) : { *(.bss .bss.*) *(COMMON) }
    /DISCARD/ : { *(.eh_frame) }
  }`,
);

const GNU = ['aarch64-linux-gnu-as'];
const LLVM = ['llvm-mc-22', '-triple=aarch64-linux-gnu', '-filetype=obj'];
const SECTIONS = ['.text', '.rodata', '.data'];

function peerSections(source, [assembler, ...flags] = GNU) {
  save('in.s', source);
  run(assembler, ...flags, 'in.s', '-o', 'in.o');
  run('aarch64-linux-gnu-ld', '-T', 'layout.ld', 'in.o', '-o', 'in.elf');
  return SECTIONS.map((name) => {
    run('aarch64-linux-gnu-objcopy', '-O', 'binary', '-j', name, 'in.elf', 'out.bin');
    return bytesToHex(readFileSync(join(folder, 'out.bin')));
  });
}

function ourSections(source, dialect = toy) {
  const { segments } = assembleProgram(dialect, source);
  return SECTIONS.map((name) => bytesToHex(segments.find((segment) => segment.name === name)?.bytes ?? []));
}

/** Seeded, so that a failure repeats. */
function randomSource(seed) {
  let state = seed;
  const below = (limit) => {
    state = (state * 48271) % 0x7fffffff;
    return state % limit;
  };
  return { below, pick: (items) => items[below(items.length)] };
}

test.each(Object.entries(SAMPLES))('%s, as GNU as', (_, source) => {
  expect(ourSections(source)).toEqual(peerSections(`${source}\n`));
});

test('bytes in strings reach the output as the file has them, as in GNU as', () => {
  for (const text of ['caf\xe9\\n \x93x\x94', '\xc4\xe3\xba\xc3\\n\x81\x40', '\xe4\xb8\x96']) {
    const source = Buffer.from(`.data\n.ascii "${text}"\n`, 'latin1');
    expect(ourSections(source)).toEqual(peerSections(source));
  }
});

test('random expressions, as GNU as', () => {
  const { below, pick } = randomSource(1);
  const operators = '* + - | & ^ ! == != < > <= >= && ||'.split(' ');
  const expression = (depth) => {
    if (depth === 0)
      return pick(['0', '1', '7', '0x80000000', '0xfffffffffffffff3', 'early', `${below(1000)}`]);
    const inner = () => expression(below(depth));
    return pick([
      () => `${inner()} ${pick(operators)} ${inner()} ${pick(operators)} ${inner()}`,
      () => `${inner()} ${pick(['<<', '>>', '/', '%'])} ${1 + below(63)}`,
      () => `${pick(['-', '~', ''])}(${inner()})`,
    ])();
  };
  const source = `.data\nearly = -5\n${Array.from({ length: 1500 }, () => `.quad ${expression(4)}\n`).join('')}`;
  expect(ourSections(source)).toEqual(peerSections(source));
});

test('reals round once, as in LLVM', () => {
  const { below } = randomSource(2);
  const real = (range) => `${below(10)}.${below(1e9)}${below(1e9)}e${below(2 * range) - range - 15}`;
  const lines = Array.from({ length: 500 }, () => `.float ${real(35)}\n.double ${real(315)}`);
  // Each lies just beside a tie, where rounding first to a double gives the wrong float.
  const ties = '1.000000059604644775390625, 1.0000000596046447753906251, 1.0000001788139343261718749';
  const source = `.data\n${lines.join('\n')}\n.float ${ties}, 0x1.8p1, 0x.1p-145\n.double 9007199254740993\n`;
  expect(ourSections(source)).toEqual(peerSections(source, LLVM));
});

const C_PROGRAM = String.raw`
  static const struct { const char *name; double weight; } table[] = { { "a\tb", 0.1 }, { "\377", -2 } };
  static int zeroed[100]; int counter = 7; const void *exposed = table; _Thread_local int mine;
  __attribute__((weak)) int hook(int x) { return x; }
  int main(int n, char **v) {
    for (int i = 0; i < n; i++) zeroed[i] += hook(v[i][0]) + mine;
    __asm__ volatile("nop // inline");
    switch (n) { case 0: return hook(3); case 1: counter++; case 2: return 9; case 3: return hook(n); }
    return zeroed[n];
  }`;

/** Stands in for a whole instruction set: every instruction is a word of zeros. */
const anyInstruction = {
  ...toy,
  encode: ({ mnemonic }) => (mnemonic[0] === '.' ? undefined : new Uint8Array(4)),
};

test.each([
  ['clang-22', '--target=aarch64-linux-gnu', LLVM],
  ['aarch64-linux-gnu-gcc', '-fcommon', GNU],
])('all that %s -S -g emits', (compiler, flag, assembler) => {
  save('program.c', C_PROGRAM);
  for (const level of ['-O0', '-O2']) {
    const source = run(compiler, flag, level, '-g', '-fno-pic', '-S', 'program.c', '-o', '-');
    const { symbols, code } = assembleProgram(anyInstruction, source);
    const [text] = peerSections(source, assembler);
    const listing = run('aarch64-linux-gnu-nm', '-S', 'in.elf');
    expect(code.length).toBe(text.length / 2);
    for (const name of ['main', 'hook']) {
      const [, address, size] = new RegExp(`(\\w+) (\\w+) . ${name}\n`).exec(listing);
      const expected = { name, address: Number(`0x${address}`), size: Number(`0x${size}`), global: true };
      expect(symbols).toContainEqual(expected);
    }
  }
});
