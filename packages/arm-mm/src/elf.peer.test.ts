import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadElf, type Program } from '@lanewise/toolkit/isa';
import { afterAll, describe, expect, test } from 'vitest';
import { aarch64Elf } from './elf.ts';

const folder = mkdtempSync(join(tmpdir(), 'lanewise-elf-'));
afterAll(() => rmSync(folder, { recursive: true }));

const CLANG = 'clang-22 --target=aarch64-linux-gnu';
const GCC = 'aarch64-linux-gnu-gcc';

function run(command: string, input?: string) {
  const [tool, ...args] = command.split(' ');
  return execFileSync(tool, args, {
    cwd: folder,
    input,
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 2 ** 24,
  });
}

function load(...names: string[]) {
  return loadElf(
    aarch64Elf,
    names.map((name) => ({ name, bytes: readFileSync(join(folder, name)) })),
  );
}

/** The layout that Lanewise uses, in the linker's own language. */
writeFileSync(
  join(folder, 'layout.ld'),
  `SECTIONS {
    . = 0x400000;
    .text : { *(.text .text.*) } =0
    . = ALIGN(4096);
    .rodata : { *(.rodata .rodata.*) }
    .got : { *(.got) }
    . = ALIGN(4096);
    .data : { *(.data .data.*) }
    .init_array : { *(.init_array) }
    .bss : { *(.bss .bss.*) *(COMMON) }
    /DISCARD/ : { *(.eh_frame .gcc_except_table* .note.*) }
  }`,
);

function flatImage({ segments }: Program) {
  const last = segments.findLast(({ bytes }) => bytes.length > 0) ?? segments[0];
  const image = Buffer.alloc(last.address + last.bytes.length - 0x400000);
  for (const { address, bytes } of segments) if (bytes.length > 0) image.set(bytes, address - 0x400000);
  return image;
}

function expectSameAsLld(...names: string[]) {
  // -O0 keeps equal constants apart, as Lanewise does.
  run(`ld.lld-22 -O0 --no-relax -e 0 -T layout.ld --oformat=binary -o lld.bin ${names.join(' ')}`);
  const [ours, theirs] = [flatImage(load(...names)), readFileSync(join(folder, 'lld.bin'))];
  expect(ours.findIndex((byte, offset) => byte !== theirs[offset])).toBe(-1);
  expect(ours.length).toBe(theirs.length);
}

const USER = `
  typedef int lanes __attribute__((vector_size(16)));
  extern char byte; extern short half; extern int word; extern long wide; extern lanes quad;
  int helper(int), shared;
  static int counter, table[40] = { 1, 2 };
  const char *const names[] = { "first", "second" };
  int (*pointer)(int) = helper;
  __attribute__((constructor)) static void prepare(void) { counter = word; }
  double scale(double x) { return x * 1.2345 + 6.789f; }
  lanes bias(void) { return quad + (lanes){ 1, 2, 3, 4 }; }
  int pick(int n) {
    switch (n) {
      case 0: return byte; case 1: return half; case 2: return word + shared; case 3: return wide;
      case 4: return table[counter++]; case 5: return names[counter][1]; case 6: return pointer(n) + 1;
      default: return helper(n);
    }
  }`;

const PROVIDER = `
  typedef int lanes __attribute__((vector_size(16)));
  char byte = 1; short half = 2; int word = 3; long wide = 4; lanes quad = { 5 };
  int shared;
  int helper(int n) { return n + shared; }`;

describe('objects link to the bytes that ld.lld gives', () => {
  const models = [
    '-fno-pic',
    '-fpic',
    '-fPIC',
    '-fno-pic -mcmodel=tiny',
    '-fPIC -mcmodel=tiny',
    '-fno-pic -mcmodel=large',
  ];
  const builds = [CLANG, GCC].flatMap((compiler) =>
    models.flatMap((model) =>
      ['-O0', '-O3 -g -ffunction-sections -fdata-sections'].map((level) => `${compiler} ${model} ${level}`),
    ),
  );

  test.each(builds)('%s', (compile) => {
    run(`${compile} -fcommon -xc -c -o user.o -`, USER);
    run(`${compile} -fcommon -xc -c -o provider.o -`, PROVIDER);
    expectSameAsLld('user.o', 'provider.o');
  });

  test('C++ inline functions and templates', () => {
    const shared = 'template <int N> int count() { static int calls = N; return calls++; }';
    run(`${CLANG} -xc++ -c -o a.o -`, `${shared} int a() { return count<1>() + count<2>(); }`);
    run(`${CLANG} -xc++ -c -o b.o -`, `${shared} int b() { return count<2>() + count<3>(); }`);
    expectSameAsLld('a.o', 'b.o');
  });

  test('members of libgcc', () => {
    run(`${GCC} -O2 -xc -c -o divide.o -`, '__int128 f(__int128 a, __int128 b) { return a / b; }');
    run(`cp ${run(`${GCC} -print-libgcc-file-name`).trim()} libgcc.a`);
    expectSameAsLld('divide.o', 'libgcc.a');
  });

  test('relocations that only assembly reaches', () => {
    const moves = [
      'abs_g0_s:minus',
      'abs_g1_s:minus',
      'abs_g2_s:minus',
      'abs_g0:small',
      'abs_g1:f',
      'abs_g2:f',
    ];
    const relative = ['prel_g0', 'prel_g1', 'prel_g2'].flatMap((group) => [`${group}:f`, `${group}:g`]);
    // For a negative prel_g3, ld.lld writes MOVZ where the ABI and GNU ld write MOVN.
    relative.push('prel_g3:g');
    const lines = [
      '.weak absent',
      ...[...moves, ...relative].map((operand) => `movz x0, #:${operand}`),
      ...['prel_g0_nc', 'prel_g1_nc', 'prel_g2_nc'].map((group) => `movk x0, #:${group}:f`),
      ...['f', 'g'].flatMap((name) => [
        `tbz x0, #3, ${name}`,
        `b.ne ${name}`,
        `ldr x0, ${name}`,
        `adr x0, ${name} + 1`,
      ]),
      'bl absent; b absent; adrp x0, :pg_hi21_nc:g; adrp x0, :got:absent; ldr x0, [x0, :got_lo12:absent]',
      '.hword small, g - .; .word f + 4, f - .; .xword g - ., absent',
      '.reloc ., R_AARCH64_PLT32, g; .word 0; .reloc ., R_AARCH64_GOTPCREL32, g + 4; .word 0',
    ];
    run(
      `${CLANG} -xassembler -c -o before.o -`,
      '.globl f, minus, small; f: ret; minus = -0x1234; small = 0xfedc',
    );
    run(`${CLANG} -xassembler -c -o middle.o -`, lines.join('\n'));
    run(`${CLANG} -xassembler -c -o after.o -`, '.globl g; g: ret');
    expectSameAsLld('before.o', 'middle.o', 'after.o');
  });
});

describe('executables', () => {
  const HELLO = 'int puts(const char *); const char *text = "hello"; int main(void) { return puts(text); }';
  const find = (program: Program, name: string) =>
    program.symbols.find((symbol) => symbol.name === name)?.address ?? 0;

  test.each([
    ['-static', 0],
    ['-static-pie', 0x400000],
  ])('%s has the symbols that llvm-nm lists', (flag, base) => {
    run(`${GCC} -O2 ${flag} -xc -o hello -`, HELLO);
    const program = load('hello');
    const listed = [...run('llvm-nm-22 hello').matchAll(/^(\w+) T (.+)$/gm)];
    const ours = new Map(program.symbols.map(({ name, address }) => [name, address]));
    expect(listed.length).toBeGreaterThan(100);
    expect(
      listed.filter(([, address, name]) => ours.get(name) !== base + Number.parseInt(address, 16)),
    ).toEqual([]);
    expect(program.entry).toBe(find(program, '_start'));
    expect(program.codeSections?.map(({ name }) => name)).toContain('.text');
    expect(program.elfHeaders).toMatchObject({ address: 0x400040, entrySize: 56 });

    const image = flatImage(program);
    const text = Number(image.readBigUInt64LE(find(program, 'text') - 0x400000)) - 0x400000;
    expect(image.toString('latin1', text, text + 6)).toBe('hello\0');
  });

  test.each([
    [GCC, HELLO, 'dynamically linked; link with -static'],
    [`${GCC} -no-pie`, HELLO, 'dynamically linked; link with -static'],
    [`${GCC} -shared -fPIC`, HELLO, 'a shared library'],
    [`${GCC} -c -flto`, HELLO, 'compile without -flto'],
    [`${CLANG} -c -flto`, HELLO, 'compile without -flto'],
    [`${GCC} -c -mbig-endian`, HELLO, 'big-endian'],
    [`${GCC} -c -mabi=ilp32`, HELLO, 'this ELF file is 32-bit; AArch64 needs 64-bit'],
    ['clang-22 -c --target=arm64-apple-macos', HELLO, 'a Mach-O'],
    ['clang-22 -c --target=aarch64-windows-msvc', HELLO, 'a COFF (Windows) object'],
    ['clang-22 -c --target=x86_64-linux-gnu', HELLO, 'for x86-64, not AArch64'],
    [
      `${GCC} -c`,
      '__thread int n; int f(void) { return n; }',
      "(in f): R_AARCH64_TLSLE_ADD_TPREL_HI12 against 'n'",
    ],
    [
      `${CLANG} -c -fPIC`,
      '__thread int n; int f(void) { return n; }',
      'thread-local variables need a C library',
    ],
  ])('%s is refused by name', (compile, source, message) => {
    run(`${compile} -xc -o refused -`, source);
    expect(() => load('refused')).toThrow(message);
  });
});
