import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import {
  ET_EXEC,
  SHF_ALLOC,
  SHF_EXECINSTR,
  SHF_WRITE,
  SHN_ABS,
  SHT_NOBITS,
  SHT_NULL,
  SHT_SYMTAB,
} from '../../elf/constants.ts';
import { bytesToValue } from '../../format.ts';
import { alignUp } from '../../memory/layout.ts';
import type { Program, Segment } from '../../program.ts';
import { MOST_BINARY_BYTES, readInput } from '../files.ts';
import type { Session } from '../run/session.ts';
import { fixed, text } from './bytes.ts';
import { dwarfSections } from './dwarf.ts';
import { ServedFile } from './served-file.ts';
import type { GdbTarget } from './target.ts';

const SHT_PROGBITS = 1;
const SHT_STRTAB = 3;
/** In `st_info`, for a symbol of no type. */
const GLOBAL_BINDING = 0x10;
const ENTRY_OFFSET = 24;
const IDENTITY_BYTES = 16;
const SIZES = { 4: { header: 52, section: 40, symbol: 16 }, 8: { header: 64, section: 64, symbol: 24 } };

interface Section {
  readonly name: string;
  readonly type: number;
  readonly bytes: Uint8Array;
  readonly size?: number;
  readonly flags?: number;
  readonly address?: number;
  readonly link?: number;
  readonly info?: number;
  readonly entryBytes?: number;
}

interface Header {
  readonly wordBytes: 4 | 8;
  readonly machine: number;
  readonly flags: number;
  readonly entry: number;
}

/** An executable as it is, with its own debug information, or else a file made for what was linked here. */
export function fileForGdb({ program, files, architecture, isCall }: Session, target: GdbTarget): ServedFile {
  const { wordBytes, elfFlags = 0 } = target;
  const path = resolve(files[0]);
  if (program.elf?.type === 'executable' && statSync(path, { throwIfNoEntry: false })?.isFile()) {
    const { bytes } = readInput(path, MOST_BINARY_BYTES);
    const entry = Number(bytesToValue(bytes.subarray(ENTRY_OFFSET, ENTRY_OFFSET + wordBytes)));
    return new ServedFile(path, bytes, program.entry - entry);
  }
  const { alignment } = architecture.instructionSet;
  const debug = dwarfSections(program, { wordBytes, alignment, folder: process.cwd() });
  const sections: Section[] = [
    { name: '', type: SHT_NULL, bytes: new Uint8Array(0) },
    ...program.segments.map(sectionOf),
    ...Object.entries(debug).map(([name, bytes]) => ({ name, type: SHT_PROGBITS, bytes })),
  ];
  sections.push(...symbolSections(program, wordBytes, sections.length));
  const machine = architecture.elf?.machine ?? 0;
  // gdb refuses to `finish` the function at the entry point.
  const entry = isCall ? 0 : program.entry;
  const header = { wordBytes, machine, flags: program.elf?.flags ?? elfFlags, entry };
  return new ServedFile(`/lanewise/${basename(path)}.elf`, elfFile(header, sections));
}

/** gdb reads data from the machine, so only code needs its bytes. */
function sectionOf({ address, bytes, size, writable, executable }: Segment): Section {
  const flags = SHF_ALLOC | (writable ? SHF_WRITE : 0) | (executable ? SHF_EXECINSTR : 0);
  if (executable) return { name: '.text', type: SHT_PROGBITS, flags, address, bytes };
  return {
    name: writable ? '.data' : '.rodata',
    type: SHT_NOBITS,
    flags,
    address,
    size,
    bytes: new Uint8Array(0),
  };
}

/** The symbol table, which will be section number `index`, and its names. */
function symbolSections({ symbols, segments }: Program, wordBytes: 4 | 8, index: number): Section[] {
  const entryBytes = SIZES[wordBytes].symbol;
  const locals = symbols.filter(({ global }) => !global);
  const ordered = [...locals, ...symbols.filter(({ global }) => global)];
  const names = stringTable(ordered.map(({ name }) => name));
  const entries = ordered.flatMap(({ address, size, global }, i) => {
    const segment = segments.findIndex((it) => address >= it.address && address < it.address + it.size);
    const kind = [global ? GLOBAL_BINDING : 0, 0, ...fixed(2, segment < 0 ? SHN_ABS : segment + 1)];
    const extent = [...fixed(wordBytes, address), ...fixed(wordBytes, size)];
    return [
      ...fixed(4, names.offsets[i]),
      ...(wordBytes === 8 ? [...kind, ...extent] : [...extent, ...kind]),
    ];
  });
  const bytes = Uint8Array.from([...fixed(entryBytes, 0), ...entries]);
  return [
    { name: '.symtab', type: SHT_SYMTAB, bytes, link: index + 1, info: locals.length + 1, entryBytes },
    { name: '.strtab', type: SHT_STRTAB, bytes: names.bytes },
  ];
}

function stringTable(strings: readonly string[]): { bytes: Uint8Array; offsets: number[] } {
  const bytes = text('');
  const offsets = strings.map((string) => {
    const offset = bytes.length;
    for (const byte of text(string)) bytes.push(byte);
    return offset;
  });
  return { bytes: Uint8Array.from(bytes), offsets };
}

/** The file's header, then the table of sections, then their contents. */
function elfFile(header: Header, given: readonly Section[]): Uint8Array {
  const { wordBytes } = header;
  const sizes = SIZES[wordBytes];
  const names = stringTable([...given.map(({ name }) => name), '.shstrtab']);
  const sections: Section[] = [...given, { name: '.shstrtab', type: SHT_STRTAB, bytes: names.bytes }];
  const word = (value: number): number[] => fixed(wordBytes, value);

  let end = sizes.header + sections.length * sizes.section;
  const offsets = sections.map(({ bytes }) => {
    const offset = alignUp(end, wordBytes);
    end = offset + bytes.length;
    return offset;
  });
  const file = new Uint8Array(end);
  file.set(fileHeader(header, sections.length));
  for (const [i, section] of sections.entries()) {
    const {
      type,
      bytes,
      size = bytes.length,
      flags = 0,
      address = 0,
      link = 0,
      info = 0,
      entryBytes = 0,
    } = section;
    if (type === SHT_NULL) continue;
    const alignment = 1;
    const record = [
      ...[names.offsets[i], type].flatMap((it) => fixed(4, it)),
      ...[flags, address, offsets[i], size].flatMap(word),
      ...[link, info].flatMap((it) => fixed(4, it)),
      ...[alignment, entryBytes].flatMap(word),
    ];
    file.set(record, sizes.header + i * sizes.section);
    file.set(bytes, offsets[i]);
  }
  return file;
}

function fileHeader({ wordBytes, machine, flags, entry }: Header, sectionCount: number): number[] {
  const sizes = SIZES[wordBytes];
  const [isLittleEndian, version, noSegments] = [1, 1, 0];
  const identity = [...new TextEncoder().encode('\x7fELF'), wordBytes / 4, isLittleEndian, version];
  return [
    ...identity,
    ...fixed(IDENTITY_BYTES - identity.length, 0),
    ...[ET_EXEC, machine].flatMap((it) => fixed(2, it)),
    ...fixed(4, version),
    ...[entry, noSegments, sizes.header].flatMap((it) => fixed(wordBytes, it)),
    ...fixed(4, flags),
    ...[sizes.header, noSegments, noSegments, sizes.section, sectionCount, sectionCount - 1].flatMap((it) =>
      fixed(2, it),
    ),
  ];
}
