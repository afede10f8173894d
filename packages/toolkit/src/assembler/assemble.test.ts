import { expect, test } from 'vitest';
import { bytesToHex, valueToBytes } from '../format.ts';
import { assembleProgram } from './assemble.ts';
import { toy } from './fixtures/toy-dialect.ts';

const hexOf = (source, options, dialect = toy) => bytesToHex(assembleProgram(dialect, source, options).code);
const files = (sources) => Object.entries(sources).map(([name, text]) => ({ name, text }));
const addressOf = (program, name) => program.symbols.find((symbol) => symbol.name === name)?.address;
const includes = (sources) => ({
  readInclude: (name) =>
    name in sources ? { name, bytes: Buffer.from(sources[name], 'latin1') } : undefined,
});

test('an empty source is a program', () => {
  for (const source of ['', new Uint8Array(0), [], '// nothing']) {
    const expected = { segments: [], entry: 0x10000, end: 0x10000, code: new Uint8Array(0), symbols: [] };
    expect(assembleProgram(toy, source)).toMatchObject(expected);
  }
});

test('each kind of section is a segment on its own page', () => {
  const source = '.bss\n.zero 9\n.data\n.byte 1\n.rodata\n.byte 2, 3\n.section .comment\n.byte 4\n.text\nnop';
  const { segments, end } = assembleProgram(toy, source, { origin: 0x2000 });
  expect(
    segments.map((s) => [s.name, s.address, s.size, bytesToHex(s.bytes), s.writable, s.executable]),
  ).toEqual([
    ['.text', 0x2000, 4, '1f2003d5', false, true],
    ['.rodata', 0x3000, 2, '0203', false, false],
    ['.data', 0x4000, 1, '01', true, false],
    ['.bss', 0x5000, 9, '', true, false],
  ]);
  expect(end).toBe(0x2004);
});

test('the entry is _start, else main, else the start of the code', () => {
  const entries = ['nop; main: nop; _start: nop', 'nop; main: nop', 'nop; f: nop'];
  expect(entries.map((source) => assembleProgram(toy, source).entry)).toEqual([0x10008, 0x10004, 0x10000]);
});

test('a fragment ends before the literals that follow it', () => {
  const { end, code } = assembleProgram(toy, 'ldr x0, =1');
  expect([end, code.length]).toEqual([0x10004, 16]);
});

test('lists the addresses that have names', () => {
  const { symbols } = assembleProgram(
    toy,
    'n = 4; a: .L1: 1: nop; .global f; f: ret; .size f, . - f; g = h; h = f',
  );
  expect(symbols.map(({ name, address, size, global }) => [name, address, size, global])).toEqual([
    ['f', 0x10004, 4, true],
    ['a', 0x10000, 0, false],
    ['g', 0x10004, 0, false],
    ['h', 0x10004, 0, false],
  ]);
});

test('files share global symbols and keep local ones', () => {
  const program = assembleProgram(
    toy,
    files({
      'a.s': '.weak hook; .comm shared, 4, 4; own: hook: .long own, hook, N, shared',
      'b.s': '.global hook, N; .comm shared, 32, 8; N = 7; own: .long own; hook: .long shared',
    }),
  );
  expect([...new Uint32Array(program.code.buffer)]).toEqual([0x10000, 0x10014, 7, 0x11000, 0x10010, 0x11000]);
  expect(addressOf(program, 'hook')).toBe(0x10014);
  expect(program.segments.at(-1).size).toBe(32);
});

test('externals stand in for symbols that no file defines', () => {
  const externals = (name) => ({ puts: 0x1234, own: 1 })[name];
  expect(hexOf('own: .long puts, own', { externals })).toBe('3412000000000100');
});

test('sourceAt names the line that holds each instruction', () => {
  const source = '#include "m.h"\nnop\n\nTWO\nm\n.inst 0';
  const options = { fileName: 'a.S', ...includes({ 'm.h': '#define TWO nop; nop\n.macro m\nret\n.endm' }) };
  const program = assembleProgram(toy, source, options);
  const places = [-4, 0, 4, 8, 12, 16, 20].map((offset) => program.sourceAt(0x10000 + offset));
  expect(places.map((place) => place && `${place.file}:${place.line}`)).toEqual([
    undefined,
    'a.S:2',
    'a.S:4',
    'a.S:4',
    'm.h:3',
    'a.S:6',
    undefined,
  ]);
});

test('the preprocessor runs for .S files and for text that plainly needs it', () => {
  expect(hexOf('.byte __ASSEMBLER__, __toy__, N', { fileName: 'a.S', defines: { N: '1+2' } })).toBe('010103');
  expect(hexOf('#define N 5\n.byte N')).toBe('05');
  expect(hexOf('#define N 5\nN = 6\n.byte N', { preprocess: false })).toBe('06');
  expect(hexOf('# if zero, skip\n.ifdef N\n.byte N\n.endif', { defines: { N: '7' } })).toBe('07');
});

test('.include and .incbin read through readInclude', () => {
  const options = includes({ 'a.inc': '.byte 1\r\nn = 2', 'a.bin': '\x00\xff\x10\x20' });
  expect(hexOf('.include "a.inc"; .byte n; .incbin "a.bin"; .incbin "a.bin", 1, 2', options)).toBe(
    '010200ff1020ff10',
  );
});

test('a GBK character that ends in a backslash neither continues a line nor escapes a quote', () => {
  const source = Buffer.from('// \xc4\xe3\x9c\\\n.ascii "\xba\xc3\x9c\\"', 'latin1');
  expect(hexOf(source, { fileName: 'a.S' })).toBe('bac39c5c');
});

test("a macro leaves \\() for an inner block's parameter", () => {
  expect(hexOf('.macro m a\n.irp i, 1, 2\n.byte 0x\\i\\()\\a\\()\n.byte 0x\\i\\()f\n.endr\n.endm\nm 3')).toBe(
    '131f232f',
  );
});

test('a long chain of forward definitions resolves', () => {
  const chain = Array.from({ length: 20_000 }, (_, i) => `a${i} = a${i + 1} + 1\n`).join('');
  expect(hexOf(`.short a0\n${chain}a20000 = 0`)).toBe('204e');
});

test('a statement is encoded again only if it used something unknown', () => {
  const seen = [];
  const encode = (statement) => {
    seen.push(statement.operands);
    return toy.encode(statement);
  };
  assembleProgram({ ...toy, encode }, 'n = 1; a: movz x0, n; c: movz x1, c - a; movz x2, m; m = 2');
  expect(seen).toEqual(['x0, n', 'x1, c - a', 'x2, m', 'x2, m']);
});

test('warnings are passed on once, even when a second pass is needed', () => {
  const warnings = [];
  hexOf('.space n\n.warning "odd"\nn = 3', {
    onWarning: ({ line, message }) => warnings.push([line, message]),
  });
  expect(warnings).toEqual([[2, 'odd']]);
});

test('a dialect may have # comments and 16-byte instructions', () => {
  const encode = (statement) => {
    const { value } = statement.expression(0);
    return valueToBytes(value.isAddress ? (value.value - statement.here().value) / 16n : value.value, 16);
  };
  const wide = { ...toy, lineComments: ['#'], wordBytes: 16, instructionAlignment: 16, origin: 0, encode };
  const { code } = assembleProgram(wide, "top: JREL end # it's /* far; away\njrel 5\nend: jrel top");
  expect([code.length, code[0], code[16], code[32], code[47]]).toEqual([48, 2, 5, 0xfe, 0xff]);
});

test('a dialect may have modes, sizes that vary, and references to other statements', () => {
  const encode = (statement) => {
    let { value } = statement.expression(0);
    if (statement.mnemonic === 'low') value = statement.statementAt(value)?.expression(0).value ?? value;
    const isShort = statement.state === 'short' && value.isKnown;
    return valueToBytes(value.value, statement.reservedBytes ?? (isShort ? 2 : 4));
  };
  const directives = { '.option': (statement) => statement.operands };
  const source = 'li 1; .option short; li 2; 1: li n; low 1b; n = 3';
  expect(hexOf(source, {}, { ...toy, instructionAlignment: 2, directives, encode })).toBe(
    '0100000002000300000003000000',
  );
});
