import { deflateSync, inflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeLink, encodeLink } from '../src/link.ts';
import { isSameProgram } from '../src/project.ts';
import { projectOf, VERSION_1_LINK, VERSION_1_PROJECT } from './project.ts';

const linkOf = (bytes) => `v1.${deflateSync(bytes).toString('base64url')}`;
const linkWith = (change) => linkOf(JSON.stringify({ ...VERSION_1_PROJECT, ...change }));

test('a version 1 link opens whole', async () => {
  expect(await decodeLink(VERSION_1_LINK)).toEqual(VERSION_1_PROJECT);
});

test('a new link is zlib and base64url, as documented', async () => {
  const link = await encodeLink(VERSION_1_PROJECT);
  expect(link).toMatch(/^v1\.[\w-]+$/);
  expect(JSON.parse(inflateSync(Buffer.from(link.slice(3), 'base64url')))).toEqual(VERSION_1_PROJECT);
});

test('only the target and files are needed, and a setting may be a number', async () => {
  const files = [{ name: 'a.asm', text: '' }];
  const link = linkOf(JSON.stringify({ target: 'lapu128', files, config: { vlen: 4 }, later: true }));
  expect(await decodeLink(link)).toEqual({ target: 'lapu128', files, config: { vlen: '4' }, views: {} });
});

test('a link that is cut short anywhere is refused', async () => {
  for (let length = 3; length < VERSION_1_LINK.length; length++) {
    await expect(decodeLink(VERSION_1_LINK.slice(0, length))).rejects.toThrow('it is damaged');
  }
});

test('a changed character never gives another program', async () => {
  for (let at = 3; at < VERSION_1_LINK.length; at++) {
    const other = VERSION_1_LINK[at] === 'A' ? 'B' : 'A';
    const link = VERSION_1_LINK.slice(0, at) + other + VERSION_1_LINK.slice(at + 1);
    const outcome = await decodeLink(link).catch((error) => error.message);
    // Some bits are only padding.
    if (typeof outcome === 'string') expect(outcome).toContain('it is damaged');
    else expect(outcome).toEqual(VERSION_1_PROJECT);
  }
});

const file = { name: 'a.s', text: '' };

test.each([
  ['it does not start as a playground link does', 'section-2'],
  ['it has format 2, and this page reads format 1', VERSION_1_LINK.replace('v1', 'v2')],
  ['it is damaged', 'v1.%%%'],
  ['it is damaged', linkOf('{"target":')],
  ['it is not an object', linkOf('null')],
  ['it holds more than 4 MiB', linkOf(Buffer.alloc(16 * 2 ** 20, ' '))],
  ['its target, "constructor", is not one', linkWith({ target: 'constructor' })],
  ['arm-mm has no setting "memory"', linkWith({ config: { memory: '1' } })],
  ['its setting vl is not text or a number', linkWith({ config: { vl: [] } })],
  ['it has no files', linkWith({ files: [] })],
  ['it has more than 64 files', linkWith({ files: Array(65).fill(file) })],
  ['a file lacks its name or text', linkWith({ files: [{ name: 'a.s' }] })],
  ['there is already a file called a.s', linkWith({ files: [file, file] })],
  ['the breakpoints of a.s are not line numbers', linkWith({ files: [{ ...file, breakpoints: [0] }] })],
])('refuses a link because %s', async (reason, link) => {
  await expect(decodeLink(link)).rejects.toThrow(reason);
});

test('a program that could not be opened gets no link', async () => {
  await expect(encodeLink(projectOf('c66x', { 'a.asm': ' '.repeat(4 * 2 ** 20) }))).rejects.toThrow('4 MiB');
});

test('views and breakpoints do not make another program, but settings do', () => {
  const files = VERSION_1_PROJECT.files.map(({ name, text }) => ({ name, text }));
  expect(isSameProgram(VERSION_1_PROJECT, { ...VERSION_1_PROJECT, files, views: {} })).toBe(true);
  expect(isSameProgram(VERSION_1_PROJECT, { ...VERSION_1_PROJECT, config: {} })).toBe(false);
});
