import { LIMITS } from '../assembler/limits.ts';
import { LanewiseError } from '../errors.ts';
import { byteSize } from '../format.ts';

export interface DecodedText {
  readonly text: string;
  /** The name that `TextDecoder` gives the file's encoding. */
  readonly encoding: string;
}

/**
 * A user's file as text, with `\n` line ends and no byte-order mark. A mark decides the encoding,
 * then `encoding`, then the bytes: UTF-16, UTF-8, GBK or Latin-1.
 */
export function decodeText(bytes: Uint8Array, fileName: string, encoding?: string): string {
  return decodeWithEncoding(bytes, fileName, encoding).text;
}

export function decodeWithEncoding(bytes: Uint8Array, fileName: string, encoding?: string): DecodedText {
  checkFileSize(bytes.length, fileName);
  const format = describeBinaryFormat(bytes);
  if (format) throw new LanewiseError(`${fileName}: this is ${format}, not text`);

  const [mark = '', marked] = BYTE_ORDER_MARKS.find(([magic]) => startsWith(bytes, magic)) ?? [];
  const body = bytes.subarray(mark.length);
  const label = marked ?? (mark ? undefined : (encoding ?? guessUtf16(body)));
  const decoded = label === undefined ? decodeUnmarked(body) : decodeAs(body, label, fileName);
  const text = normalizeText(decoded.text);
  rejectBinary(text, fileName);
  return { text, encoding: decoded.encoding };
}

export function checkFileSize(size: number, fileName: string): void {
  if (size <= LIMITS.fileBytes) return;
  throw new LanewiseError(`${fileName}: the file is larger than the limit of ${byteSize(LIMITS.fileBytes)}`);
}

const CTRL_Z = '\x1a';

/** Drops a byte-order mark and the DOS end-of-file mark, and makes every line end in `\n`. */
export function normalizeText(text: string): string {
  let end = text.length;
  for (let i = end - 1; i >= 0 && `${CTRL_Z}\r\n`.includes(text[i]); i--) {
    if (text[i] === CTRL_Z) end = i;
  }
  // CR CR LF is what a second conversion to DOS line ends leaves.
  return text.slice(text.startsWith('\ufeff') ? 1 : 0, end).replace(/\r\r?\n|\r/g, '\n');
}

const BINARY_FORMATS = [
  ['\x7fELF', 'an ELF file'],
  ['\xcf\xfa\xed\xfe', 'a Mach-O file'],
  ['!<arch>\n', 'an archive of object files'],
  ['BC\xc0\xde', 'LLVM bitcode'],
  ['PK\x03\x04', 'a zip archive or an office document'],
  ['\xd0\xcf\x11\xe0', 'an office document'],
  ['\x1f\x8b', 'a gzip archive'],
  ['\xfd7zXZ', 'an xz archive'],
  ['\x93NUMPY', 'a .npy file'],
  ['MATLAB 5.0 MAT', 'a MATLAB data file'],
  ['MATLAB 7.3 MAT', 'a MATLAB data file'],
  ['%PDF-', 'a PDF document'],
  ['{\\rtf', 'a rich-text document'],
];

/** What a file is, if it starts as one of the formats that people give by mistake. */
export function describeBinaryFormat(bytes: Uint8Array): string | undefined {
  return BINARY_FORMATS.find(([magic]) => startsWith(bytes, magic))?.[1];
}

/** Whether a file starts with a byte-order mark that is too long to be chance. */
export function isMarkedAsText(bytes: Uint8Array): boolean {
  return BYTE_ORDER_MARKS.some(([magic]) => magic.length > 2 && startsWith(bytes, magic));
}

/** The UTF-8 mark names no encoding: editors add it to files whose comments stay in a code page. */
const BYTE_ORDER_MARKS = [
  ['\xef\xbb\xbf'],
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];

function startsWith(bytes: Uint8Array, magic: string): boolean {
  return [...magic].every((character, i) => bytes[i] === character.charCodeAt(0));
}

/** How much of a file is looked at to tell text from other data. */
const SAMPLE_LENGTH = 4096;

/** Source text is largely ASCII, so in UTF-16 the zero bytes crowd on one side of each pair. */
function guessUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, SAMPLE_LENGTH);
  let little = 0;
  let big = 0;
  for (let i = 0; i + 1 < sample.length; i += 2) {
    if (sample[i + 1] === 0 && isAsciiText(sample[i])) little++;
    if (sample[i] === 0 && isAsciiText(sample[i + 1])) big++;
  }
  const pairs = sample.length / 2;
  if (Math.max(little, big) <= pairs / 4) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

function isAsciiText(byte: number): boolean {
  return byte < 0x80 && /[ -~\t\r\n]/.test(String.fromCharCode(byte));
}

function decodeAs(bytes: Uint8Array, label: string, fileName: string): DecodedText {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(label, { fatal: true });
  } catch {
    throw new LanewiseError(`${fileName}: cannot read the encoding '${label}'; save the file as UTF-8`);
  }
  try {
    return { text: decoder.decode(bytes), encoding: decoder.encoding };
  } catch {
    throw new LanewiseError(`${fileName}: the file is cut off, or is not ${decoder.encoding} text`);
  }
}

function decodeUnmarked(bytes: Uint8Array): DecodedText {
  return (
    tryDecode(bytes, 'utf-8') ??
    (looksLikeGbk(bytes) ? tryDecode(bytes, 'gbk') : undefined) ?? {
      text: decodeWindows1252(bytes),
      encoding: 'windows-1252',
    }
  );
}

function tryDecode(bytes: Uint8Array, encoding: string): DecodedText | undefined {
  try {
    return { text: new TextDecoder(encoding, { fatal: true }).decode(bytes), encoding };
  } catch {
    return undefined;
  }
}

/** Streaming avoids a short cut in some Node versions that turns smart quotes into control codes. */
function decodeWindows1252(bytes: Uint8Array): string {
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

/**
 * Latin-1 is often valid GBK too, and the choice decides whether a backslash after a high byte is
 * one. Accented letters stand alone within ASCII words; Chinese comes in pairs of high bytes.
 */
function looksLikeGbk(bytes: Uint8Array): boolean {
  const characterAt = (index: number): string => String.fromCharCode(bytes[index] ?? 0x0a);
  let evidence = 0;
  let pairEnd = -1;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] < 0x80) continue;
    const followsLetter = i !== pairEnd && /[a-z]/i.test(characterAt(i - 1));
    const endsLineInBackslash = characterAt(i + 1) === '\\' && /[\r\n]/.test(characterAt(i + 2));
    if (followsLetter) evidence += bytes[i + 1] >= 0x80 ? 0 : -1;
    else if (bytes[i + 1] >= 0x80 || endsLineInBackslash) evidence++;
    pairEnd = ++i + 1;
  }
  return evidence > 0;
}

function rejectBinary(text: string, fileName: string): void {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const controls = sample.match(/[^\P{Cc}\s\x80-\x9f]/gu)?.length ?? 0;
  // With -g, clang puts a zero byte that it emits into the comment beside it too.
  const nul = text.includes('\0') ? text.search(/(?<![#/] )\0/) : -1;
  if (nul < 0 && controls <= Math.max(2, sample.length / 20)) return;
  const place = nul < 0 ? '' : `; line ${text.slice(0, nul).split('\n').length} has a zero byte`;
  throw new LanewiseError(`${fileName}: this is a binary file, not text${place}`);
}
