import { expect, test } from 'vitest';
import { LanewiseError, SourceError } from '../errors.ts';
import { assembleProgram } from './assemble.ts';
import { C_SAMPLES, SAMPLES } from './fixtures/samples.ts';
import { toy } from './fixtures/toy-dialect.ts';

const FILES = { 'bad.inc': '\n  nopp', 'self.inc': '.include "self.inc"', 'empty.inc': '' };
const readInclude = (name) => (name in FILES ? { name, bytes: Buffer.from(FILES[name]) } : undefined);

function diagnosticsOf(source) {
  try {
    assembleProgram(toy, source, { fileName: 'a.s', readInclude });
  } catch (error) {
    if (error instanceof SourceError) return error.diagnostics;
    throw error;
  }
  return [];
}

const messagesOf = (source) =>
  diagnosticsOf(source).map((d) => `${d.file}:${d.line}:${d.column}: ${d.message}`);

test.each([
  ['a: nop;  mvoz x0, 1', "a.s:1:10: unknown instruction 'mvoz'; did you mean 'movz'?"],
  ['.macro tile\n.endm\n\ttiel', "a.s:3:2: unknown instruction 'tiel'; did you mean 'tile'?"],
  ['.wrod 1', "a.s:1:1: unknown directive '.wrod'; did you mean '.word'?"],
  ['loop: b /* back */ lopo', "a.s:1:20: undefined symbol 'lopo'; did you mean 'loop'?"],
  ['a = 1 + nowhere\n.long a, a', "a.s:1:9: undefined symbol 'nowhere'"],
  ['b 1f', "a.s:1:3: there is no label '1:' after this line"],
  ['a:\n a:', "a.s:2:2: 'a' is already defined at a.s:1"],
  ['a = 1\n.equiv a, 2', "a.s:2:8: 'a' is already defined at a.s:1"],
  ['a = c\nc = a\n.long a', "a.s:2:5: 'a' is defined in terms of itself"],
  ['movz x0, n\nn = 1 << 16', 'a.s:1:6: out of range'],
  ['.byte 1, 256', "a.s:1:10: '256' does not fit in 8 bits"],
  ['.byte 1 2', "a.s:1:9: expected the end of the statement, found '2'"],
  ['.byte 09', "a.s:1:7: expected an expression, found '09'"],
  ['.byte 1 / 0', 'a.s:1:9: division by zero'],
  ['.quad 1 << 99999999999', 'a.s:1:9: cannot shift by 99999999999: the count must be 0 to 63'],
  ['.float 1e39', 'a.s:1:8: this number is too large for f32'],
  ['.ascii "open', 'a.s:1:8: this string has no closing quote'],
  ['.bss\n.byte 1', "a.s:2:1: the section '.bss' can hold only zeros"],
  ['.section mine\na:\n.text\nb a', "a.s:4:3: 'a' is in the section 'mine', which is not loaded"],
  ['nop\n.org 2', 'a.s:2:6: cannot move back from offset 4 to 2'],
  ['size = 1\n.rept szie\n.endr', "a.s:2:7: 'szie' must be defined before this line; did you mean 'size'?"],
  ['.if 1\nnop', 'a.s:1:1: this conditional has no .endif'],
  ['nop\n.macro m\nnop', 'a.s:2:1: this block has no .endm'],
  ['.macro m a:req\n.endm\nm', "a.s:3:1: the macro 'm' needs a value for 'a'"],
  ['.macro m a\n.endm\nm 1, 2', "a.s:3:6: too many arguments: the macro 'm' takes 1"],
  ['.macro m rows\n.endm\nm row=1', "a.s:3:3: the macro 'm' has no parameter 'row'; did you mean 'rows'?"],
  ['.error "stop"', 'a.s:1:1: stop'],
  ['.include "bad.inc"', "bad.inc:2:3: unknown instruction 'nopp'; did you mean 'nop'?"],
  ['#define LONG_NAME 1\n.byte LONG_NAME, \\\n  300', "a.s:3:3: '300' does not fit in 8 bits"],
  ['movz\u00a0x0, 1', 'a.s:1:5: found a non-breaking space (U+00A0); use a plain space'],
  ['.ascii “a”', 'a.s:1:8: found a smart quote (U+201C); use "'],
  [Buffer.from('movz x0\xa3\xac1', 'latin1'), "a.s:1:8: found a full-width comma (U+FF0C); use ','"],
  [
    Buffer.from('movz x0\xa3\xac1 // \xc4\xe3', 'latin1'),
    "a.s:1:8: found a full-width comma (U+FF0C); use ','",
  ],
  ['movz x0, ＃1', "a.s:1:10: found a full-width '＃' (U+FF03); use '#'"],
])('%j', (source, message) => {
  expect(messagesOf(source)).toEqual([message]);
});

test('a mistake in a macro points into its body, and says where it was used', () => {
  const source =
    '#define CALL(v) outer v\n.macro inner a, b\n  .byte \\a, \\b\n.endm\n.macro outer v\ninner 1000-999, \\v\n.endm\nCALL(300)';
  expect(diagnosticsOf(source)).toMatchObject([
    {
      line: 3,
      column: 13,
      sourceLine: '  .byte \\a, \\b',
      notes: ["in macro 'inner', used at a.s:6", "in macro 'outer', used at a.s:8"],
    },
  ]);
});

test('mistakes come in source order, once each, and at most 20', () => {
  expect(diagnosticsOf('b nowhere\n.rept 3\nbad\n.endr\n.byte 999').map(({ line }) => line)).toEqual([
    1, 3, 5,
  ]);
  expect(diagnosticsOf('bad\n'.repeat(100))).toHaveLength(20);
});

test('mistakes between files name both', () => {
  const files = (a, b) => [
    { name: 'a.s', text: a },
    { name: 'b.s', text: b },
  ];
  expect(messagesOf(files('.global f\nf:', '.global f\n\nf:'))).toEqual([
    "b.s:3:1: 'f' is already defined at a.s:2",
  ]);
  expect(messagesOf(files('b f', 'f:'))).toEqual([
    "a.s:1:3: undefined symbol 'f'; the one at b.s:1 is not declared .global",
  ]);
});

test.each([
  ['.macro m\nm\n.endm\nm', 'nest more than 256 deep'],
  ['.include "self.inc"', 'includes nest more than 64 deep'],
  ['.rept 20000\n.include "empty.inc"\n.endr', 'included more than 10,000 times'],
  ['.rept 1 << 62\n.endr', 'more than 1,200,000 statements'],
  ['.rept 1 << 20\n.rept 1 << 20\n.endr\n.endr', 'more than 1,200,000 statements'],
  ['.macro m a\nm \\a\\a\n.endm\nm x', 'more than 32 MiB of text'],
  [`.byte ${'-('.repeat(5000)}`, 'nests more than 256 deep'],
  ['.if 1\n'.repeat(2000), 'nest more than 1,000 deep'],
  [`.octa ${'9'.repeat(3000)}`, 'at most 2000 characters'],
  ['.space 1 << 40', 'limit of 128 MiB'],
  ['.fill 1 << 30, 8, 1', 'limit of 128 MiB'],
  ['.org 0x80000000', 'limit of 128 MiB'],
  ['.comm huge, 1 << 40', 'limit of 2 GiB'],
  ['.align 64', 'must be 0 to 24'],
  ['1: .space 2f - 1b + 1\n2:', 'has not settled after 8 passes'],
])('limit %#', (source, message) => {
  expect(messagesOf(source)).toEqual([expect.stringContaining(message)]);
});

test('mutated sources give a program or one of our own errors', () => {
  let state = 1;
  const below = (limit) => {
    state = (state * 48271) % 0x7fffffff;
    return state % limit;
  };
  const samples = [...Object.values(SAMPLES), ...Object.values(C_SAMPLES)];
  const words = samples.join(' ').match(/[.#]?\w+|[^\w ]/g);
  const outcomes = new Set();
  for (let round = 0; round < 2000; round++) {
    let source = samples[round % samples.length];
    for (let edits = 1 + below(4); edits > 0; edits--) {
      const at = below(source.length);
      const inserted = [words[below(words.length)], String.fromCharCode(below(256)), ''][below(3)];
      source = source.slice(0, at) + inserted + source.slice(at + below(6));
    }
    try {
      assembleProgram(toy, Buffer.from(source, 'latin1'), { preprocess: round % 3 === 0 || undefined });
      outcomes.add('program');
    } catch (error) {
      expect(error, source).toBeInstanceOf(LanewiseError);
      for (const { column, sourceLine } of error.diagnostics ?? []) {
        expect(column, source).toBeLessThanOrEqual(sourceLine.length + 1);
      }
      outcomes.add('error');
    }
  }
  expect([...outcomes].sort()).toEqual(['error', 'program']);
});
