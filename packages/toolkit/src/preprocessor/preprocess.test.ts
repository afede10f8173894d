import { expect, test } from 'vitest';
import { preprocess, usesPreprocessor } from './preprocess.ts';

const FILES = {
  'once.h': '#pragma once\nonce',
  'sys/n.h': '#define N 4\n\n  from_header',
  'self.h': '#include "self.h"',
  'open.h': '#if 1',
};
const readInclude = (name) => (name in FILES ? { name, bytes: Buffer.from(FILES[name]) } : undefined);
const run = (text, options) => preprocess({ name: 'a.c', text }, { readInclude, ...options });
const texts = (text, options) => run(text, options).map((line) => line.text);

test('includes files, by macro too, and heeds #pragma once', () => {
  const source = `#include "once.h"\n#include "once.h"\n#define H <sys/n.h>\n#include H
    #if __has_include(<sys/n.h>) && !__has_include("none.h")\nN\n#endif`;
  expect(texts(source)).toEqual(['once', 'from_header', '4']);
});

test('starts with the given macros, and passes on warnings', () => {
  const warnings = [];
  const options = {
    defines: { N: 3, 'TWICE(x)': '2*x' },
    onWarning: ({ message }) => warnings.push(message),
  };
  expect(texts('#warning look out\nTWICE(N)', options)).toEqual(['2*3']);
  expect(warnings).toEqual(['#warning look out']);
});

test("every character maps to the user's file, line and column", () => {
  const [header, line] = run(
    '#include <sys/n.h>\n#define F(x) body + x\nfirst /* a\nb */ F(\n   arg) \\\n last',
  );
  const placeOf = (word) => line.locate(line.text.indexOf(word));
  expect(header.locate()).toEqual({ file: 'sys/n.h', line: 3, column: 3 });
  expect(['first', 'body', 'arg', 'last'].map(placeOf)).toEqual([
    { file: 'a.c', line: 3, column: 1 },
    { file: 'a.c', line: 4, column: 6 },
    { file: 'a.c', line: 5, column: 4 },
    { file: 'a.c', line: 6, column: 2 },
  ]);
});

test('in assembly, a line that is no directive is a comment', () => {
  expect(texts("# Don't load\n# 4 rows\nnop", { language: 'assembly' })).toEqual(['nop']);
});

test('tells directives from comments', () => {
  expect(['#define A 1', '  # include "a.h"', '#if A\n#endif'].map(usesPreprocessor)).toEqual([
    true,
    true,
    true,
  ]);
  expect(['# define the loop', '# if zero', '#include the bias'].some(usesPreprocessor)).toBe(false);
});

const doubling = Array.from({ length: 60 }, (_, i) => `#define a${i + 1} a${i} a${i}\n`).join('');

test.each([
  ['#defnie A', "a.c:1:2: unknown directive '#defnie'; did you mean '#define'?"],
  ['\n#error no  way', 'a.c:2:1: #error no way'],
  ['#include "none.h"', "a.c:1:10: cannot find the file 'none.h'"],
  ['#include "open.h"\n', 'open.h:1:2: this conditional has no #endif'],
  ['#endif', '#endif has no #if before it'],
  ['#if 1\n#else\n#elif 1\n#endif', 'a.c:3:1: #elif comes after #else'],
  ['#if 1 +\n#endif', "a.c:1:7: expected a value after '+'"],
  ['#if 1 / 0\n#endif', 'a.c:1:7: division by zero'],
  ['#if F(1)\n#endif', "'F' is not defined as a macro that takes arguments"],
  ['#define F(a, a)', "a.c:1:14: there is already a parameter 'a'"],
  ['#define F(a) #b', "expected a parameter, found 'b'"],
  ['#define F(a, b)\n F(1)', "a.c:2:2: 'F' takes 2 arguments, not 1"],
  ['#define F(a)\nF(1\n2', "a.c:2:1: the arguments of 'F' have no closing ')'"],
  ['#define F(a) a ## +\nF(x)', "pasting 'x' and '+' does not give one token"],
  ['#define\u00a0A', 'a.c:1:8: found a non-breaking space (U+00A0)'],
  ['a /* b\nc', "a.c:1:3: this comment has no closing '*/'"],
  ['#include "self.h"', 'includes nest more than 64 deep'],
  [`${doubling}a60`, 'more than 1,000,000 tokens in this line'],
  [`#define F(x) x\n${'F('.repeat(300)}${')'.repeat(300)}`, 'macro calls nest more than 256 deep'],
  [`#if ${'('.repeat(5000)}\n#endif`, 'nests more than 256 deep'],
  ['#if 1\n'.repeat(2000), 'conditionals nest more than 1,000 deep'],
])('refusal %#', (source, message) => {
  expect(() => run(source)).toThrow(message);
});
