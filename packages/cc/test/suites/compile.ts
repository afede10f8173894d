import { SourceError } from '@lanewise/toolkit';
import { expect, test } from 'vitest';
import { compile } from '../../src/index.ts';

const sourcesOf = (files) => Object.entries(files).map(([name, text]) => ({ name, text }));

async function errorsOf(...args) {
  const error = await compile(...args).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(SourceError);
  return error.diagnostics.map((it) => [`${it.file}:${it.line}:${it.column}`, it.message, it.sourceLine]);
}

test('finds each include where a compiler would, and sees a header change', async () => {
  const files = {
    'app/config.h': '#define UPPER 1',
    'app/src/config.h': '#define LOWER 20',
    'app/src/math.h': '#error only a quoted include looks beside its file',
    'app/src/picked.h': '#define PICKED 300',
    'app/src/blob.h': new Uint8Array(64),
    'base/io.h': "#error the target's header comes first",
    'lib/dsp/once.h': Buffer.from('\ufeff#pragma once\r\nenum { ONCE = 4000 };', 'utf16le'),
    '/abs/dsp/once.h': '#pragma once\nenum { ONCE = 4000 };',
  };
  const main = String.raw`#include "../config.h"
    #include "config.h"
    #include <math.h>
    #include <dsp/once.h>
    #include "/abs/dsp/once.h"
    #include "..\..\base\io.h"
    #define WHICH "picked.h"
    #include WHICH
    #if __has_include("absent.h") || !__has_include("config.h")
    #include "blob.h"
    #endif
    const char text[] = "#include \"config.h\"" __FILE__;
    int sum(void) { return UPPER + LOWER + PICKED + ONCE + IO + TWICE(300000); }`;
  const target = { headers: { 'base/io.h': '#define IO 50000' } };
  const options = {
    readFile: (path) => files[path],
    includeFolders: ['lib'],
    defines: { 'TWICE(x)': '2 * x' },
  };
  const build = async () =>
    (await compile(target, [{ name: 'app/src/main.c', text: main }], options)).createMachine();

  const machine = await build();
  expect(machine.call('sum')).toBe(654321n);
  expect(machine.memory.readString(machine.addressOf('text'))).toBe('#include "config.h"app/src/main.c');
  files['app/src/picked.h'] = '#define PICKED 900';
  expect((await build()).call('sum')).toBe(654921n);
});

test('links C, old C and C++, keeping the bytes of literals', async () => {
  // 誠 is D5 5C in GBK, and the second byte is a backslash in ASCII.
  const gbk =
    '/* \xd6\xd0\xce\xc4 */ const char word[] = "\xd5\x5c\xd6\xd0"; int high(void) { return *word; }';
  const program = await compile(
    {},
    sourcesOf({
      'main.c': '#include "count.h"\nvoid main() { bump(2); bump(3); }',
      'count.h': 'extern int count;',
      'text.c': Buffer.from(gbk, 'latin1'),
      'count.cpp': `extern "C" { int count = 1; void bump(int n) { count *= n; } }
        namespace dsp { int get() { try { if (count > 6) throw 1; } catch (int) {} return count; } }
        int over(int) { return 1; } int over(float) { return 2; }`,
    }),
  );
  expect(program.warnings).toMatchObject([
    { file: 'main.c', line: 2, message: expect.stringContaining('bump') },
  ]);
  const machine = program.createMachine();
  expect(machine.run().status).toBe(0);
  expect(machine.call('dsp::get')).toBe(6n);
  expect([...machine.memory.range(machine.addressOf('word'), 5)]).toEqual([0xd5, 0x5c, 0xd6, 0xd0, 0]);
  expect(machine.call('high')).toBe(BigInt(0xd5 - 256));
  expect(() => machine.call('over', 1)).toThrow('overloaded; call one of _Z4overi, _Z4overf');
  machine.call('bump', 2);
  expect(() => machine.call('dsp::get')).toThrow(
    /^count.cpp:2:\d+: in 'dsp::get': a C\+\+ exception was thrown/,
  );
});

test("reports the errors of every source at the user's own lines", async () => {
  const target = {
    headers: { 'unit.h': '#define SHIFT(n) _Static_assert(n < 8, "too far")\nextern int taken;' },
  };
  const sources = [
    {
      name: 'a b.c',
      text: 'float taken;\n#include <unit.h>\n/* é */ int x = y;\n  SHIFT(9);\nint w;\n#include "blob.h"',
    },
    { name: 'blob.h', text: new Uint8Array(64) },
    {
      name: 'app.c',
      text: 'int unrelated;\n#line 2 "app.m"\nint z = nope;\n#include "gone.h"',
      generatedFrom: [{ name: 'app.m', text: 'first\n> the user wrote this;\nthird line' }],
    },
  ];
  expect(await errorsOf(target, sources)).toEqual([
    ['a b.c:1:7', expect.stringContaining("redeclaration of 'taken'"), 'float taken;'],
    ['a b.c:3:17', "use of undeclared identifier 'y'", '/* é */ int x = y;'],
    ['a b.c:4:9', expect.stringContaining('too far'), '  SHIFT(9);'],
    ['a b.c:6:2', expect.stringMatching(/^blob\.h: this is a binary file, not text/), '#include "blob.h"'],
    ['app.m:2:9', "use of undeclared identifier 'nope'", '> the user wrote this;'],
    ['app.m:3:10', "'gone.h' file not found", 'third line'],
  ]);
});

test('reports undefined functions and wrong types at the call', async () => {
  const sources = sourcesOf({
    'a.c': 'int hook(void);\nint (*p)(void) = hook;\nint f(void) {\n  return _sad(1)\n + half(4); }',
    'b.c': 'float half(float x) { return x / 2; }',
  });
  expect((await errorsOf({ imports: ['_sadd'] }, sources)).sort()).toEqual([
    ['a.c:2:18', "the function 'hook' is not defined", 'int (*p)(void) = hook;'],
    ['a.c:4:10', "the function '_sad' is not defined; did you mean '_sadd'?", '  return _sad(1)'],
    ['a.c:5:4', expect.stringContaining("'half' is called with other types"), ' + half(4); }'],
  ]);
});

test('reports undefined and duplicate variables', async () => {
  const user = {
    name: 'a.c',
    text: 'extern int gain; // gain\nint twice = 1;\nint f(void) { return gain; }',
  };
  expect(await errorsOf({}, [user])).toEqual([
    ['a.c:3:22', "'gain' is not defined in any source", 'int f(void) { return gain; }'],
  ]);
  expect(await errorsOf({}, [user, { name: 'b.c', text: 'int gain;\nint twice = 2;' }])).toEqual([
    ['b.c:2:5', "'twice' is also defined in a.c", 'int twice = 2;'],
  ]);
  expect(await errorsOf({}, 'void free(void *p) {}')).toEqual([
    ['source.c:1:6', "'free' is also defined in the C library", 'void free(void *p) {}'],
  ]);
});

test.each([
  [[], {}, 'no C or C++ source'],
  [[{ name: 'a.s', text: '' }], {}, 'a.s: this is not a C or C++ source'],
  [[{ name: 'a.c', text: Buffer.from('\x7fELF') }], {}, 'a.c: this is an ELF file, not text'],
  ['', { defines: { 'a b': '1' } }, "'a b' cannot be the name of a macro"],
  ['', { flags: ['--no-such-flag'] }, "unknown argument: '--no-such-flag'"],
  ['\n#include <setjmp.h>', {}, /^source.c:2:1: setjmp and longjmp are not supported/],
])('refuses %j with %j', async (sources, options, message) => {
  await expect(compile({}, sources, options)).rejects.toThrow(message);
});
