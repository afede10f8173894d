import { assembleProgram } from '../../assembler/assemble.ts';
import { asData, type DisassembledLine, disassembleLines } from '../../disassembler.ts';
import { LanewiseError, printable } from '../../errors.ts';
import { hex, hexToBytes } from '../../format.ts';
import { imageProgram } from '../../image.ts';
import { Symbols } from '../../machine/symbols.ts';
import { alignUp } from '../../memory/layout.ts';
import type { CodeSection, Program } from '../../program.ts';
import type { Architecture } from '../../target.ts';
import { about } from '../flags.ts';
import { printLines } from '../output.ts';
import { type InputFlags, originOf, readProgram } from '../read-program.ts';
import { extentOf } from '../symbol-extent.ts';
import type { CommandContext } from '../target-command.ts';

interface DisasmFlags extends InputFlags {
  readonly hex?: readonly string[];
  readonly symbol?: string;
  readonly plain?: boolean;
}

const ADDRESS_COLUMNS = 8;
const INSTRUCTION_COLUMNS = 32;
const BYTE_DIGITS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

export function disasm(context: CommandContext, files: readonly string[], flags: DisasmFlags): void {
  if (files.length > 0 === (flags.hex !== undefined)) {
    throw new LanewiseError('disasm takes either files or --hex BYTES');
  }
  const architecture = context.target.configure(context.config());
  const origin = originOf(flags) ?? architecture.dialect.origin;
  const { addressUnit = 1 } = architecture.dialect;
  const program = flags.hex
    ? imageProgram([{ address: origin, bytes: parseBytes(architecture, flags.hex) }], addressUnit)
    : readProgram(architecture, files, flags, context.compileHint);
  const sections =
    flags.symbol === undefined ? codeOf(program) : [functionIn(program, flags.symbol, architecture)];
  if (sections.length === 0) throw new LanewiseError('there is no code to disassemble');
  printLines((flags.plain ? plainText : listing)(architecture, program, sections));
}

/** Bare hex is bytes in address order. With `0x` it is one number, so a word as a listing shows it. */
function parseBytes(architecture: Architecture, args: readonly string[]): Uint8Array {
  const tokens = args.flatMap((arg) => arg.split(/[\s,[\]]+/));
  const pieces = tokens.map((token) =>
    about(`--hex ${token}`, () =>
      /^0x/i.test(token) ? reordered(architecture, hexToBytes(token.slice(2))) : hexToBytes(token),
    ),
  );
  return new Uint8Array(Buffer.concat(pieces));
}

/** From an instruction's bytes in memory to those of its number, most significant first, or back. */
function reordered(architecture: Architecture, bytes: Uint8Array): Uint8Array {
  return bytes.map((_, i) => bytes[placeInMemory(architecture, i, bytes.length)]);
}

function placeInMemory({ dialect }: Architecture, index: number, length: number): number {
  return dialect.highHalfwordFirst && length % 2 === 0 ? index ^ 1 : length - 1 - index;
}

/** The same digits as `reordered` would give, without a copy for each line of a long listing. */
function wordInHex(architecture: Architecture, bytes: Uint8Array): string {
  let digits = '';
  for (let i = 0; i < bytes.length; i++)
    digits += BYTE_DIGITS[bytes[placeInMemory(architecture, i, bytes.length)]];
  return digits;
}

function codeOf({ codeSections, segments }: Program): CodeSection[] {
  const sections = codeSections ?? segments.filter(({ executable }) => executable);
  return sections.filter(({ bytes }) => bytes.length > 0).sort((a, b) => a.address - b.address);
}

function functionIn(program: Program, name: string, { instructionSet }: Architecture): CodeSection {
  const { addressUnit = 1, blocks } = instructionSet;
  const address = new Symbols(program).addressOf(name);
  const section = codeOf(program).find(
    (it) => address >= it.address && address < it.address + it.bytes.length / addressUnit,
  );
  if (!section) throw new LanewiseError(`'${printable(name)}' is not in the program's code`);
  const start = (address - section.address) * addressUnit;
  const end = start + extentOf(program, name, 'function', addressUnit);
  const blockEnd = blocks ? alignUp(section.address + end, blocks.bytes) - section.address : end;
  return { name, address, bytes: section.bytes.subarray(start, blockEnd) };
}

function linesOf(
  { instructionSet, dialect }: Architecture,
  section: CodeSection,
): Iterable<DisassembledLine> {
  return disassembleLines(instructionSet, dialect.wordBytes, section.bytes, section.address);
}

function labelsByAddress({ symbols }: Program): Map<number, string[]> {
  const labels = new Map<number, string[]>();
  for (const { name, address } of symbols) {
    const names = labels.get(address);
    if (names) names.push(name);
    else labels.set(address, [name]);
  }
  return labels;
}

function* listing(
  architecture: Architecture,
  program: Program,
  sections: readonly CodeSection[],
): Generator<string> {
  const { lineComments, wordBytes } = architecture.dialect;
  const symbols = new Symbols(program);
  const labels = labelsByAddress(program);
  for (const section of sections) {
    if (sections.length > 1) yield `${lineComments[0]} ${printable(section.name)}`;
    for (const { address, bytes, text, instruction } of linesOf(architecture, section)) {
      for (const label of labels.get(address) ?? []) yield `${printable(label)}:`;
      const word = wordInHex(architecture, bytes).padEnd(2 * wordBytes);
      const start = `${address.toString(16).padStart(ADDRESS_COLUMNS)}:  ${word}  `;
      const target = instruction?.target;
      if (target === undefined) {
        yield start + text;
        continue;
      }
      const symbol = symbols.describe(target) ?? program.unresolved?.get(target);
      const isBeforeCode = architecture.hasCodeMemory && target < 0;
      const number = isBeforeCode ? `-${hex(-target)}` : hex(BigInt.asUintN(64, BigInt(target)));
      const place = number + (symbol ? ` <${printable(symbol)}>` : '');
      yield `${start}${text.padEnd(INSTRUCTION_COLUMNS)} ${lineComments[0]} ${place}`;
    }
  }
}

/** Branches are printed as offsets, so the labels are only for the reader and awkward ones can go. */
function* plainText(
  architecture: Architecture,
  program: Program,
  sections: readonly CodeSection[],
): Generator<string> {
  const labels = labelsByAddress(program);
  const { addressUnit = 1 } = architecture.dialect;
  const used = new Set<string>();
  // Lines that repeat a word share its instruction, so it is assembled only once.
  const exactTexts = new WeakMap<object, string>();
  const textOf = (line: DisassembledLine): string => {
    if (!line.instruction) return line.text;
    const text = exactTexts.get(line.instruction) ?? exactText(architecture, line);
    exactTexts.set(line.instruction, text);
    return text;
  };
  const origin = sections[0].address;
  let next = origin;
  for (const section of sections) {
    if (section.address !== next) yield `\t.org ${hex((section.address - origin) * addressUnit)}`;
    for (const line of linesOf(architecture, section)) {
      for (const label of labels.get(line.address) ?? []) {
        if (/^[a-z_][\w.$]*$/i.test(label) && !used.has(label)) yield `${label}:`;
        used.add(label);
      }
      yield `\t${line.exactText ?? textOf(line)}`;
    }
    next = section.address + section.bytes.length / addressUnit;
  }
}

/** Several words can share one text, as when an instruction ignores some bits. The odd ones become data. */
function exactText({ dialect }: Architecture, { address, bytes, text }: DisassembledLine): string {
  try {
    const { code } = assembleProgram(dialect, text, { origin: address, preprocess: false });
    if (Buffer.compare(code, bytes) === 0) return text;
  } catch (error) {
    if (!(error instanceof LanewiseError)) throw error;
  }
  return `${asData(bytes, dialect.wordBytes)} ${dialect.lineComments[0]} ${text}`;
}
