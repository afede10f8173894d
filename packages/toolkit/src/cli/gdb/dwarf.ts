// Just enough DWARF 4 to give gdb the source line of each instruction.

import type { Program, Segment } from '../../program.ts';
import { signedLeb, unsignedLeb } from '../../wasm/code.ts';
import { fixed, text } from './bytes.ts';

const VERSION = 4;
const TAG_COMPILE_UNIT = 0x11;
const AT = { name: 0x03, stmtList: 0x10, lowPc: 0x11, highPc: 0x12, language: 0x13, compDir: 0x1b } as const;
const FORM = { addr: 0x01, data2: 0x05, string: 0x08, secOffset: 0x17 } as const;
/** Every assembler uses the number that MIPS took. It keeps gdb from skipping a prologue. */
const LANGUAGE_ASSEMBLY = 0x8001;

const LINE = { extended: 0, copy: 1, advancePc: 2, advanceLine: 3, setFile: 4 } as const;
const EXTENDED = { endSequence: 1, setAddress: 2 } as const;
/** How many operands each standard opcode takes. No special opcodes are used. */
const OPERAND_COUNTS = [0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1];
const LINE_PARAMETERS = { instructionBytes: 1, operations: 1, isStatement: 1, lineBase: 0, lineRange: 1 };

export interface DwarfOptions {
  readonly wordBytes: number;
  /** Of instructions, in bytes. */
  readonly alignment: number;
  /** What the names of the sources are relative to. */
  readonly folder: string;
}

/** The debug sections by name. There are none if the program has no source lines. */
export function dwarfSections(program: Program, options: DwarfOptions): Record<string, Uint8Array> {
  const { wordBytes, folder } = options;
  const files: string[] = [];
  const sequences = program.segments
    .filter(({ executable }) => executable && program.sourceAt)
    .map((segment) => ({ segment, code: lineSequence(program, segment, files, options) }))
    .filter(({ code }) => code.length > 0);
  if (sequences.length === 0) return {};

  const start = Math.min(...sequences.map(({ segment }) => segment.address));
  const end = Math.max(...sequences.map(({ segment }) => segment.address + segment.size));
  const attributes: [attribute: number, form: number, value: number[]][] = [
    [AT.name, FORM.string, text(files[0])],
    [AT.compDir, FORM.string, text(folder)],
    [AT.language, FORM.data2, fixed(2, LANGUAGE_ASSEMBLY)],
    [AT.lowPc, FORM.addr, fixed(wordBytes, start)],
    [AT.highPc, FORM.addr, fixed(wordBytes, end)],
    [AT.stmtList, FORM.secOffset, fixed(4, 0)],
  ];
  const [abbreviation, hasChildren, endOfList] = [1, 0, 0];
  const shape = attributes.flatMap(([attribute, form, _value]) => [attribute, form]);
  const unit = [abbreviation, ...attributes.flatMap(([, , value]) => value)];
  const lineCode = sequences.flatMap(({ code }) => code);
  return {
    '.debug_abbrev': Uint8Array.of(
      abbreviation,
      TAG_COMPILE_UNIT,
      hasChildren,
      ...shape,
      endOfList,
      endOfList,
      endOfList,
    ),
    '.debug_info': Uint8Array.from(withLength([...fixed(2, VERSION), ...fixed(4, 0), wordBytes, ...unit])),
    '.debug_line': Uint8Array.from(
      withLength([...fixed(2, VERSION), ...withLength(lineHeader(files)), ...lineCode]),
    ),
  };
}

function lineHeader(files: readonly string[]): number[] {
  const [folder, time, size, endOfList] = [0, 0, 0, 0];
  return [
    ...Object.values(LINE_PARAMETERS),
    OPERAND_COUNTS.length + 1,
    ...OPERAND_COUNTS,
    endOfList,
    ...files.flatMap((file) => [...text(file), folder, time, size]),
    endOfList,
  ];
}

/** The program for one segment's rows. It adds to `files`. */
function lineSequence(program: Program, segment: Segment, files: string[], options: DwarfOptions): number[] {
  const { wordBytes, alignment } = options;
  const end = segment.address + segment.size;
  const code: number[] = [];
  let last = { address: segment.address, file: '', line: 1 };
  for (let address = segment.address; address < end; address += alignment) {
    const source = program.sourceAt?.(address);
    if (!source || (source.file === last.file && source.line === last.line)) continue;
    if (!files.includes(source.file)) files.push(source.file);
    code.push(LINE.setFile, ...unsignedLeb(files.indexOf(source.file) + 1));
    code.push(LINE.advancePc, ...unsignedLeb(address - last.address));
    code.push(LINE.advanceLine, ...signedLeb(BigInt(source.line - last.line)), LINE.copy);
    last = { address, file: source.file, line: source.line };
  }
  if (code.length === 0) return code;
  return [
    ...extended(EXTENDED.setAddress, fixed(wordBytes, segment.address)),
    ...code,
    LINE.advancePc,
    ...unsignedLeb(end - last.address),
    ...extended(EXTENDED.endSequence, []),
  ];
}

function extended(opcode: number, operand: readonly number[]): number[] {
  return [LINE.extended, operand.length + 1, opcode, ...operand];
}

function withLength(bytes: readonly number[]): number[] {
  return [...fixed(4, bytes.length), ...bytes];
}
