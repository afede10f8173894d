import { statSync } from 'node:fs';
import { dirname, extname, isAbsolute, join } from 'node:path';
import { type AssembleOptions, assembleProgram } from '../assembler/assemble.ts';
import { LIMITS } from '../assembler/limits.ts';
import { dataFormatOf } from '../data/data-file.ts';
import { readHexImage } from '../data/hex-image.ts';
import { DEFAULT_ORIGIN } from '../elf/constants.ts';
import { fileError, type InputFile, isObjectFile } from '../elf/identify.ts';
import { loadElf } from '../elf/load.ts';
import { LanewiseError, printable } from '../errors.ts';
import { imageProgram } from '../image.ts';
import type { Program } from '../program.ts';
import { withRuntime } from '../runtime.ts';
import type { Architecture } from '../target.ts';
import { decodeText, decodeWithEncoding, describeBinaryFormat, isMarkedAsText } from '../text/decode.ts';
import type { ReadInclude } from '../text/includes.ts';
import { C_EXTENSIONS } from './c-request.ts';
import { MOST_BINARY_BYTES, readInput } from './files.ts';
import { parseInteger, splitAssignment } from './flags.ts';
import { type Link, linkTogether } from './link-together.ts';
import { printError } from './output.ts';

type InputFormat = 'asm' | 'elf' | 'hex' | 'raw';

export interface InputFlags {
  readonly include?: readonly string[];
  readonly define?: readonly string[];
  readonly origin?: string;
  readonly encoding?: string;
  readonly inputFormat?: InputFormat;
  readonly wordBits?: string;
}

const EXTENSIONS = {
  asm: /^\.(s|sx|asm|inc)$/i,
  elf: /^\.(o|obj|a|so|elf)$/i,
  raw: /^\.(bin|raw|img)$/i,
};

/** The program in some files: sources and objects to link, or one executable or image. */
export function readProgram(
  architecture: Architecture,
  paths: readonly string[],
  flags: InputFlags,
  compileHint = 'compile it first',
): Program {
  const files = paths.map((path) => {
    const named = flags.inputFormat ?? formatOfName(path);
    const file = readInput(path, named === 'asm' || named === 'hex' ? LIMITS.fileBytes : MOST_BINARY_BYTES);
    if (!flags.inputFormat && C_EXTENSIONS.test(extname(path))) {
      throw fileError(path, `this is C or C++ source; ${compileHint}`);
    }
    const isObject = !flags.inputFormat && isObjectFile(file.bytes);
    return { ...file, format: isObject ? 'elf' : (named ?? formatOfContents(file)) };
  });

  const image = files.find(({ format }) => format === 'hex' || format === 'raw');
  if (image && files.length > 1) {
    throw fileError(image.name, "an image cannot be linked with other files; arguments go after '--'");
  }
  if (image) return readImage(architecture, image, image.format === 'hex', flags);

  const sources = files.filter(({ format }) => format === 'asm');
  const objects = files.filter(({ format }) => format === 'elf');
  const assemble = (options: AssembleOptions): Program => {
    const texts = sources.map(({ name, bytes }) => ({ name, text: bytes }));
    return assembleProgram(architecture.dialect, texts, { ...assembleOptions(flags), ...options });
  };
  const origin = originOf(flags) ?? (sources.length > 0 ? architecture.dialect.origin : DEFAULT_ORIGIN);
  return withRuntime(architecture, { origin }, (externals) => {
    if (objects.length === 0) return assemble({ externals });
    const { elf } = architecture;
    if (!elf) throw fileError(objects[0].name, 'this target has no object files');
    if (sources.length === 0) return loadElf(elf, objects, { origin, externals });
    const link: Link = (imports) => loadElf(elf, objects, { externals: imports });
    return linkTogether(objects[0].name, assemble, link, externals);
  });
}

export function originOf({ origin }: InputFlags): number | undefined {
  if (origin === undefined) return undefined;
  const address = parseInteger(origin);
  if (address !== undefined && address >= 0n) return Number(address);
  throw new LanewiseError(`--origin must be an address such as 0x10000, not '${printable(origin)}'`);
}

export function wordBitsOf({ wordBits }: InputFlags): number | undefined {
  if (wordBits === undefined) return undefined;
  if (/^\d+$/.test(wordBits)) return Number(wordBits);
  throw new LanewiseError(`--word-bits must be a number, not '${printable(wordBits)}'`);
}

function formatOfName(path: string): InputFormat | undefined {
  if (dataFormatOf(path) === 'hex') return 'hex';
  return (['asm', 'elf', 'raw'] as const).find((format) => EXTENSIONS[format].test(extname(path)));
}

/** A few bytes of code can pass for text in some code page, so such text must also have a line end. */
function formatOfContents({ name, bytes }: InputFile): InputFormat {
  const format = describeBinaryFormat(bytes);
  if (format) throw fileError(name, `this is ${format}; if it is a raw image, give --input-format raw`);
  if (isMarkedAsText(bytes)) return 'asm';
  try {
    const { text, encoding } = decodeWithEncoding(bytes, name);
    const hasControls = /[^\P{Cc}\t\n\f]/u.test(text);
    return !hasControls && (encoding === 'utf-8' || text.includes('\n')) ? 'asm' : 'raw';
  } catch {
    return 'raw';
  }
}

function readImage({ dialect }: Architecture, file: InputFile, isHex: boolean, flags: InputFlags): Program {
  const { name, bytes } = file;
  const origin = originOf(flags) ?? dialect.origin;
  const { addressUnit = 1 } = dialect;
  if (!isHex) return imageProgram([{ address: origin, bytes }], addressUnit);

  const text = decodeText(bytes, name, flags.encoding);
  const { runs, wordBits } = readHexImage({ name, text }, wordBitsOf(flags));
  if (flags.wordBits === undefined && addressUnit > 1 && wordBits !== 8 * addressUnit) {
    const advice = 'if that is meant, give their width with --word-bits';
    throw fileError(
      name,
      `its words have ${wordBits} bits, and an instruction has ${8 * addressUnit}; ${advice}`,
    );
  }
  if (flags.wordBits === undefined && wordBits % 8 !== 0) {
    throw fileError(name, `its ${wordBits}-bit words are not whole bytes; give their width with --word-bits`);
  }
  const shift = runs[0].address === 0 ? origin * addressUnit : 0;
  const parts: { address: number; size: number; pieces: Uint8Array[] }[] = [];
  for (const run of runs) {
    const address = run.address + shift;
    // Some tools write an address on every line, and the code does not end at the second.
    const last = parts.at(-1);
    const part = last && last.address + last.size === address ? last : { address, size: 0, pieces: [] };
    if (part !== last) parts.push(part);
    part.pieces.push(run.bytes);
    part.size += run.bytes.length;
  }
  return imageProgram(
    parts.map(({ address, pieces }) => ({
      address: address / addressUnit,
      bytes: new Uint8Array(Buffer.concat(pieces)),
    })),
    addressUnit,
  );
}

function assembleOptions(flags: InputFlags): AssembleOptions {
  const defines = (flags.define ?? []).map(splitAssignment).map(([name, value = '1']) => [name, value]);
  return {
    origin: originOf(flags),
    encoding: flags.encoding,
    defines: Object.fromEntries(defines),
    readInclude: includeReader(flags.include ?? []),
    onWarning: ({ file, line, column, message }) => {
      printError(printable(`${file}:${line}:${column}: warning: ${message}`));
    },
  };
}

/** Looks beside the including file, then in the `-I` folders, then in the working folder. `\` may stand for `/`. */
function includeReader(folders: readonly string[]): ReadInclude {
  const isFile = (path: string): boolean => {
    try {
      return statSync(path).isFile();
    } catch {
      return false;
    }
  };
  return (name, fromFile) => {
    const searched = [dirname(fromFile), ...folders, '.'];
    const spellings = new Set([name, name.replaceAll('\\', '/')]);
    const path = [...spellings]
      .flatMap((it) => (isAbsolute(it) ? it : searched.map((folder) => join(folder, it))))
      .find(isFile);
    return path === undefined ? undefined : readInput(path, LIMITS.programBytes);
  };
}
