import { expect, test } from 'vitest';
import { LanewiseError } from '../errors.ts';
import { decodeText } from './decode.ts';

const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(text, 'utf16le');
const TEXT = 'nop // größe\nret\n';

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE with a mark', utf16(`\ufeff${TEXT}`)],
  ['UTF-16BE with a mark', utf16(`\ufeff${TEXT}`).swap16()],
  ['UTF-16LE', utf16(TEXT)],
  ['UTF-16BE', utf16(TEXT).swap16()],
  ['Latin-1', latin1(TEXT)],
  ['Latin-1 after a UTF-8 mark', latin1(`\xef\xbb\xbf${TEXT}`)],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR CR LF', Buffer.from(TEXT.replaceAll('\n', '\r\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['Ctrl-Z', Buffer.from(`${TEXT}\x1a\x1a`)],
])('reads %s', (_, bytes) => {
  expect(decodeText(bytes, 'a.s')).toBe(TEXT);
});

test('an empty file is empty text', () => {
  expect(decodeText(new Uint8Array(0), 'a.s')).toBe('');
});

test('a GBK trail byte is not a backslash, but a backslash after a Latin-1 letter is', () => {
  expect(decodeText(latin1('// \xc4\xe3\xba\xc3\x9c\\\nnop'), 'a.s')).toBe('// 你好淺\nnop');
  expect(decodeText(latin1('// \x9c\\\nnop'), 'a.s')).toBe('// 淺\nnop');
  expect(decodeText(latin1('"caf\xe9\\n"'), 'a.s')).toBe('"café\\n"');
  expect(decodeText(latin1('\x93x\x94 '), 'a.s')).toBe('“x” ');
});

test('a stated encoding beats a guess, and a mark beats both', () => {
  expect(decodeText(latin1('\x95\\'), 'a.s', 'shift_jis')).toBe('表');
  expect(decodeText(utf16('\ufeffé'), 'a.s', 'gbk')).toBe('é');
});

test.each([
  [latin1('\x7fELF\x02\x01'), undefined, 'a.s: this is an ELF file, not text'],
  [Uint8Array.of(0x1f, 0x20, 0x03, 0xd5, 0, 0, 0x80, 0xd2), undefined, 'a.s: this is a binary file'],
  [utf16('\ufeffnop').subarray(0, 7), undefined, 'cut off'],
  [latin1('\xe9'), 'utf-8', 'is not utf-8 text'],
  [latin1('nop'), 'klingon', "cannot read the encoding 'klingon'"],
  [new Uint8Array(65 * 2 ** 20), undefined, 'larger than the limit of 64 MiB'],
])('refusal %#', (bytes, encoding, message) => {
  expect(() => decodeText(bytes, 'a.s', encoding)).toThrow(LanewiseError);
  expect(() => decodeText(bytes, 'a.s', encoding)).toThrow(message);
});
