// Every reader, through its command, on files as editors, Windows and spreadsheets save them.

import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { scratchFolder } from '../support/tools.ts';

const written = vi.hoisted(() => []);
vi.mock('../../packages/toolkit/src/node/stdio.ts', async (original) => ({
  ...(await original()),
  writeAll: (_descriptor, bytes) => written.push(Buffer.from(bytes).toString()),
}));

const root = scratchFolder();
process.env.LANEWISE_CACHE = join(root, 'cache');

/** Writes files to a new folder, and gives a function that makes paths in it. */
function saved(files) {
  const folder = mkdtempSync(join(root, 'Größe 数据 (1) '));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return (name) => join(folder, name);
}

/** Both streams, and then the exit status unless it is 0. */
async function lanewise(command, ...args) {
  const { main } = await import(`../../packages/${command}/src/cli.ts`);
  written.length = 0;
  const status = await main(args);
  return written.join('') + (status === 0 ? '' : `[${status}]`);
}

const dos = (text) => text.replaceAll('\n', '\r\n');
const utf16 = (text) => Buffer.from(text, 'utf16le');

const SAVINGS = Object.entries({
  plain: (text) => text,
  'UTF-8 with a mark': (text) => `\ufeff${dos(text)}`,
  'UTF-16 with a mark': (text) => utf16(`\ufeff${dos(text)}`),
  'UTF-16BE with no mark': (text) => utf16(text).swap16(),
  'Windows-1252': (text) => Buffer.from(dos(text), 'latin1'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'CR CR LF': (text) => text.replaceAll('\n', '\r\r\n'),
  'no last line end': (text) => text.trimEnd(),
  'blank rows and trailing blanks': (text) => `\n \n${text.replaceAll('\n', ' \t\n\n')}`,
  'Ctrl-Z': (text) => `${dos(text)}\x1a`,
});

/** Each adds 2 to the 40 that an included file defines, so the listed register shows 42. */
const ASSEMBLY = {
  'arm-mm': [
    '// Größe\n.include "FILE"\nmov x3, #K\nadd x3, x3, #2\n',
    '.equ K, 40 // größer\n',
    /^x3 = 0x2a$/m,
  ],
  'rvv-ext': [
    '# Größe\n#include "FILE"\nli t0, K\naddi t0, t0, 2\n',
    '#define K 40 /* größer */\n',
    /^x5 = 0x2a$/m,
  ],
  xuantie: ['// Größe\n.include "FILE"\nmovi r3, K\naddi r3, 2\n', '.set K, 40\n', /^r3 = 0x2a$/m],
  c66x: ['* Größe\n .copy FILE\n MVK K, A3\n ADD A3, 2, A3\n', 'K .set 40 ; größer\n', /^a3 = 0x2a$/m],
  lapu128: [
    '# Größe\n.include "FILE"\ncloadi s1, c(K, 0)\ncadd_i s1, s1, c(2, 0)\n',
    '.equ K, 40\n',
    /^s1 = 42\b/,
  ],
};

describe.each(Object.entries(ASSEMBLY))('%s assembly', (target, [source, header, result]) => {
  test.each(SAVINGS)('%s', async (_, save) => {
    const path = saved({ 'a b.s': save(source.replace('FILE', 'größe.inc')), 'größe.inc': save(header) });
    expect(await lanewise(target, 'run', path('a b.s'))).toMatch(result);
  });

  test('capitals, and a Windows path in an include', async () => {
    const inCapitals = (text) => text.replace(/^(?!#\w).*/gm, (line) => line.toUpperCase());
    const text = inCapitals(source).replace('FILE', 'new\\table.inc');
    const path = saved({ 'MAIN.ASM': text, 'new/table.inc': inCapitals(header) });
    expect(await lanewise(target, 'run', path('MAIN.ASM'))).toMatch(result);
  });

  test('a hex image', async () => {
    const path = saved({ 'a.s': source.replace('FILE', 'k.inc'), 'k.inc': header });
    const hex = await lanewise(target, 'asm', path('a.s'));
    for (const [, save] of SAVINGS) {
      const image = saved({ 'A.HEX': save(`// Größe\n${hex.toUpperCase()}`) })('A.HEX');
      expect(await lanewise(target, 'run', image)).toMatch(result);
    }
  });

  test('a mistake is on the same line whatever the line ends', async () => {
    for (const end of ['\r', '\r\n']) {
      const path = saved({ 'a.s': utf16(`\ufeff${end}${end} frobnicate a1${end}`) });
      expect(await lanewise(target, 'run', path('a.s'))).toContain(`${path('a.s')}:3:2: `);
    }
  });
});

test.each(SAVINGS)('RISC-V assembly declares its own word size: %s', async (_, save) => {
  const licence = '# Größe, and the other terms of a long licence.\n'.repeat(100);
  for (const start of ['', licence]) {
    const path = saved({ 'a.s': save(`${start}.ATTRIBUTE arch, "rv32i"\nli t0, -1\nsrli t0, t0, 28\n`) });
    expect(await lanewise('rvv-ext', 'run', path('a.s'))).toBe('x5 = 0xf\n');
  }
});

describe('a file that is neither a program nor data is not taken as raw bytes', () => {
  const FOREIGN = [
    ['a.s.gz', gzipSync('nop'), 'a gzip archive'],
    ['a.xlsx', 'PK\x03\x04abcd', 'a zip archive or an office document'],
    ['a.xls', Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'an office document'],
    ['a.mat', 'MATLAB 5.0 MAT-file.', 'a MATLAB data file'],
  ];

  test.each(FOREIGN)('%s, as a program', async (name, contents, format) => {
    const path = saved({ [name]: contents })(name);
    expect(await lanewise('arm-mm', 'disasm', path)).toContain(`${path}: this is ${format}; `);
  });

  test('UTF-32, as a program', async () => {
    const path = saved({ kernel: Buffer.from('fffe00006e0000006f00000070000000', 'hex') })('kernel');
    expect(await lanewise('arm-mm', 'disasm', path)).toMatch(/'utf-32le'; save the file as UTF-8/);
  });

  test.each([...FOREIGN, ['a.dat', '1 2\n3 4\n', 'text']])('%s, as data', async (name, contents, format) => {
    const path = saved({ 'a.s': 'nop', 'b.s': 'jrel 1', [name]: contents, 'a.bin': contents });
    const load = (place, file) =>
      lanewise('arm-mm', 'run', path('a.s'), '-q', '--load', `${place}=${path(file)}`);
    const refusal = `${path(name)}: this is ${format}; `;
    expect(await load('x0:i8', name)).toContain(refusal);
    expect(await lanewise('lapu128', 'run', path('b.s'), '--load', `bank0=${path(name)}`)).toContain(refusal);
    // A guest may want the bytes themselves.
    expect(await load('x0', name)).toBe('');
    expect(await load('x0:i8', 'a.bin')).toBe('');
  });

  test('words for $readmemb', async () => {
    const path = saved({ 'a.mem': '11010101000000110010000000011111\n' })('a.mem');
    expect(await lanewise('arm-mm', 'disasm', path)).toContain(`${path}:1:1: these words look binary`);
  });
});

describe('data', () => {
  const shown = async (name, contents) => {
    const path = saved({ 'a.s': 'nop', [name]: contents });
    const flags = ['--load', `x0:f32=${path(name)}`, '--dump', 'x0'];
    return (await lanewise('arm-mm', 'run', path('a.s'), ...flags)).replace(/\s+/g, ' ');
  };
  const MATRIX = 'x0 = f32 x 2x3 1.5 2 3 4 5 -6.25 ';

  test.each(SAVINGS)('a table with a title, a header, semicolons and decimal commas: %s', async (_, save) => {
    expect(await shown('A=1.CSV', save('Größen 2024\na;b;c\n1,5;2;3\n;;\n4;5;-6,25\n'))).toBe(MATRIX);
  });

  test('a big-endian .npy file in Fortran order', async () => {
    const header = "{'descr': '>f8', 'fortran_order': True, 'shape': (2, 3), }\n";
    const values = Buffer.from(Float64Array.of(1.5, 4, 2, 5, 3, -6.25).buffer).swap64();
    const start = Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, 'latin1');
    expect(await shown('A.NPY', Buffer.concat([start, values]))).toBe(MATRIX);
  });
});

describe('ztachip', () => {
  const example = (name) =>
    `// Größe\n${readFileSync(new URL(`../../packages/ztachip/examples/${name}`, import.meta.url), 'utf8')}`;
  const [tensor, pcore] = [example('vector_add.m'), `#include "zta.h"\n${example('vector_add.p')}`];
  const SUMS = '7 + 100 = 107\n1999 + 100 = 2047\n499 + 100 = 599\n';

  test.each(SAVINGS)('a pcore program, with a mistake on a known line: %s', async (name, save) => {
    const path = saved({
      'a.p': save(pcore),
      'b.p': save('// Größe\nvint16 k::x;\n_kernel_ void k::f() { y = x; }\n'),
    });
    expect(await lanewise('ztachip', 'check', path('a.p'))).toMatch(/^errors: 0, unportable: 0/m);
    const line = name.startsWith('blank') ? 7 : 3;
    expect(await lanewise('ztachip', 'check', path('b.p'))).toContain(`b.p:${line}:24: error`);
  });

  test('--encoding applies to the files, and not to the built-in header', async () => {
    const path = saved({ 'a.p': utf16(pcore) });
    expect(await lanewise('ztachip', 'check', path('a.p'), '--encoding', 'utf-16le')).toMatch(/^errors: 0/m);
  });

  test('UTF-16, CR line ends and names in capitals', async () => {
    const path = saved({
      'ADD.M': utf16(`\ufeff${tensor.replace('vector_add.p.img', 'ADD.P.IMG').replaceAll('\n', '\r')}`),
      'ADD.P': Buffer.from(dos(pcore), 'latin1'),
      'EXPECTED.TXT': utf16(`\ufeff${dos(SUMS)}`),
    });
    expect(await lanewise('ztachip', 'run', path('ADD.M'))).toBe(SUMS);
    expect(await lanewise('conformance', 'run', '--vectors', path('.'), '--json')).toMatch(/"ok": ?true/);
  });
});

test('C and its headers, each saved in another way', async () => {
  const headers = SAVINGS.map(([, save], i) => [`inc/größe ${i}.h`, save(`// Größe\n#define N${i} ${i}\n`)]);
  const includes = SAVINGS.map((_, i) => `#include "inc\\größe ${i}.h"\n`).join('');
  const sum = SAVINGS.map((_, i) => `N${i}`).join(' + \\\n');
  const source = `${includes}#define SUM ${sum}\nint main() { return SUM; }\n`;
  const path = saved({ ...Object.fromEntries(headers), 'MAIN.C++': Buffer.from(dos(source), 'latin1') });
  expect(await lanewise('c66x', 'run', path('MAIN.C++'))).toBe('[45]');
});

describe('vector files', () => {
  const header = '{"format":1,"target":"arm-mm"}\n';
  const addition = (regs) =>
    `{"id":"add","note":"Größe","asm":"add x0, x1, #2","before":{"regs":{"X1":"0X1"}},"after":{"regs":${regs}}}\n`;
  const run = (name, contents) =>
    lanewise('conformance', 'run', '--vectors', saved({ [name]: contents })('.'));

  test.each(SAVINGS)('%s', async (_, save) => {
    const contents = save(header + addition('{"x0":"0x3"}') + addition('{"x0":"0x4"}'));
    expect(await run('A.JSONL', contents)).toMatch(/1 passed, 1 failed/);
    expect(await run('A.JSONL.GZ', gzipSync(contents))).toMatch(/1 passed, 1 failed/);
  });

  test('a line end that is split between two reads counts once', async () => {
    const firstLine = `${header.trim().padEnd(2 ** 16 - 1)}\r\n`;
    expect(await run('a.jsonl', `${firstLine}oops`)).toMatch(/a\.jsonl:2: not one JSON object/);
  });

  test('a register that is given in both letter cases', async () => {
    const contents = header + addition('{"X0":"0x4","x0":"0x3"}');
    expect(await run('a.jsonl', contents)).toMatch(/a\.jsonl:2: after\.regs has "x0" twice/);
  });

  test('generate compresses for .GZ too', async () => {
    const path = saved({})('A.JSONL.GZ');
    await lanewise('conformance', 'generate', 'arm-mm', 'udiv', '--count', '1', '-o', path);
    expect(gunzipSync(readFileSync(path)).toString()).toMatch(/^\{"format":1/);
  });
});
