import type { LanewiseError } from '../errors.ts';
import type { ElfArchitecture } from './architecture.ts';
import {
  SHN_ABS,
  SHN_COMMON,
  SHN_UNDEF,
  SHN_XINDEX,
  SHT_NOBITS,
  SHT_NULL,
  SHT_RELA,
  SHT_SYMTAB,
  SHT_SYMTAB_SHNDX,
  STB_LOCAL,
  STT_FILE,
  STT_GNU_IFUNC,
  STT_NOTYPE,
  STT_SECTION,
  STT_TLS,
} from './constants.ts';
import { describeForeignFormat, fileError, type InputFile, isElf, machineName, viewOf } from './identify.ts';
import {
  FieldReader,
  type FileHeader,
  IDENTIFICATION_BYTES,
  type ProgramHeader,
  RECORD_BYTES,
  type RelocationRecord,
  readFileHeader,
  readProgramHeader,
  readRelocation,
  readSectionHeader,
  readSymbol,
  type SectionHeader,
  type SymbolRecord,
} from './records.ts';

export interface Section extends SectionHeader {
  readonly name: string;
  /** Empty for a section that takes no room in the file. */
  readonly bytes: Uint8Array;
}

export interface ElfSymbol extends Pick<SymbolRecord, 'value' | 'size' | 'binding' | 'type'> {
  readonly name: string;
  readonly home: Section | 'undefined' | 'absolute' | 'common';
}

const EI_CLASS = 4;
const EI_DATA = 5;
const E_MACHINE = 18;
const WORD_BYTES_BY_CLASS: Readonly<Record<number, 4 | 8>> = { 1: 4, 2: 8 };
const ELFDATA2LSB = 1;
const ELFDATA2MSB = 2;

/** Names may share their tails, but a real file's names never add up to this many times its size. */
const NAME_SHARING_LIMIT = 64;

/** A little-endian ELF32 or ELF64 file. Every offset and size is checked against the file before use. */
export class ElfFile {
  readonly name: string;
  readonly wordBytes: 4 | 8;
  readonly header: FileHeader;
  readonly programHeaders: readonly ProgramHeader[];
  readonly sections: readonly Section[];

  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private readonly decoder = new TextDecoder();
  private nameBytesLeft: number;
  private symbolTable?: readonly ElfSymbol[];

  constructor({ name, bytes }: InputFile, architecture: ElfArchitecture) {
    this.name = name;
    // A Node Buffer's `slice` does not copy, so keep a plain view.
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.view = viewOf(bytes);
    this.nameBytesLeft = NAME_SHARING_LIMIT * bytes.length;
    this.wordBytes = this.identify(architecture);
    this.slice(0, RECORD_BYTES[this.wordBytes].header, 'the ELF header');
    this.header = readFileHeader(new FieldReader(this.view, IDENTIFICATION_BYTES, this.wordBytes));
    this.programHeaders = this.readProgramHeaders();
    this.sections = this.readSections();
  }

  /** Read on first use, since most runs of an executable need none. */
  get symbols(): readonly ElfSymbol[] {
    this.symbolTable ??= this.readSymbols();
    return this.symbolTable;
  }

  symbol(index: number): ElfSymbol {
    if (index >= this.symbols.length) throw this.corrupt(`there is no symbol number ${index}`);
    return this.symbols[index];
  }

  section(index: number): Section {
    if (index >= this.sections.length) throw this.corrupt(`there is no section number ${index}`);
    return this.sections[index];
  }

  relocations(section: Section): RelocationRecord[] {
    const hasAddends = section.type === SHT_RELA;
    const recordBytes = RECORD_BYTES[this.wordBytes][hasAddends ? 'rela' : 'rel'];
    return this.table(section, recordBytes, section.name, (fields) => readRelocation(fields, hasAddends));
  }

  /** A section's contents as 32-bit words. */
  words(section: Section): number[] {
    return this.table(section, 4, section.name, (fields) => fields.u32());
  }

  table<Row>(
    { offset, size }: { offset: number; size: number },
    recordBytes: number,
    what: string,
    readRow: (fields: FieldReader) => Row,
  ): Row[] {
    this.slice(offset, size, what);
    if (size % recordBytes !== 0) throw this.corrupt(`${what} does not hold a whole number of entries`);
    return Array.from({ length: size / recordBytes }, (_, i) =>
      readRow(new FieldReader(this.view, offset + i * recordBytes, this.wordBytes)),
    );
  }

  slice(offset: number, size: number, what: string): Uint8Array {
    const [end, length] = [offset + size, this.bytes.length];
    if (size > 0 && end > length) {
      throw this.error(`the file is cut off: it has ${length} bytes, and needs ${end} to hold ${what}`);
    }
    return this.bytes.subarray(offset, end);
  }

  error(message: string): LanewiseError {
    return fileError(this.name, message);
  }

  corrupt(detail: string): LanewiseError {
    return this.error(`the ELF file is corrupt: ${detail}`);
  }

  private identify(architecture: ElfArchitecture): 4 | 8 {
    const { bytes } = this;
    if (bytes.length === 0) throw this.error('the file is empty');
    if (!isElf(bytes)) throw this.error(`this is ${describeForeignFormat(bytes) ?? 'not an ELF file'}`);
    this.slice(0, E_MACHINE + 2, 'the start of the ELF header');
    const wordBytes = WORD_BYTES_BY_CLASS[bytes[EI_CLASS]];
    const isBigEndian = bytes[EI_DATA] === ELFDATA2MSB;
    if (!wordBytes) throw this.corrupt('it is neither 32-bit nor 64-bit');
    if (!isBigEndian && bytes[EI_DATA] !== ELFDATA2LSB) throw this.corrupt('it names no byte order');

    const machine = this.view.getUint16(E_MACHINE, !isBigEndian);
    if (machine !== architecture.machine) {
      throw this.error(`this ELF file is for ${machineName(machine)}, not ${architecture.name}`);
    }
    if (isBigEndian) {
      throw this.error(`this ELF file is big-endian; only little-endian ${architecture.name} is supported`);
    }
    if (!architecture.wordBytes.includes(wordBytes)) {
      const wanted = 8 * architecture.wordBytes[0];
      throw this.error(`this ELF file is ${8 * wordBytes}-bit; ${architecture.name} needs ${wanted}-bit`);
    }
    return wordBytes;
  }

  private readProgramHeaders(): ProgramHeader[] {
    const { programHeaderOffset: offset, programHeaderSize, programHeaderCount } = this.header;
    if (programHeaderCount === 0) return [];
    if (programHeaderSize !== RECORD_BYTES[this.wordBytes].programHeader) {
      throw this.corrupt(`a program header cannot be ${programHeaderSize} bytes`);
    }
    const size = programHeaderCount * programHeaderSize;
    return this.table({ offset, size }, programHeaderSize, 'the program headers', readProgramHeader);
  }

  private readSectionHeaders(count: number): SectionHeader[] {
    const { sectionHeaderOffset: offset, sectionHeaderSize } = this.header;
    if (sectionHeaderSize !== RECORD_BYTES[this.wordBytes].sectionHeader) {
      throw this.corrupt(`a section header cannot be ${sectionHeaderSize} bytes`);
    }
    const size = count * sectionHeaderSize;
    return this.table({ offset, size }, sectionHeaderSize, 'the section headers', readSectionHeader);
  }

  private readSections(): Section[] {
    const { sectionHeaderOffset, sectionHeaderCount, sectionNamesIndex } = this.header;
    if (sectionHeaderOffset === 0) return [];
    // A count or an index that overflows the file header is kept in section 0.
    const headers = this.readSectionHeaders(sectionHeaderCount || this.readSectionHeaders(1)[0].size);
    if (headers.length === 0) return [];
    const namesIndex = sectionNamesIndex === SHN_XINDEX ? headers[0].link : sectionNamesIndex;

    const contents = headers.map(({ type, offset, size }, index) =>
      this.slice(offset, type === SHT_NOBITS || type === SHT_NULL ? 0 : size, `section ${index}`),
    );
    // This bounds all later work by the size of the file.
    const total = contents.reduce((sum, bytes) => sum + bytes.length, 0);
    if (total > this.bytes.length) throw this.corrupt('its sections overlap');
    if (namesIndex >= headers.length) throw this.corrupt('the table of section names is missing');
    return headers.map((header, index) => ({
      ...header,
      name: this.string(contents[namesIndex], header.nameOffset),
      bytes: contents[index],
    }));
  }

  private readSymbols(): ElfSymbol[] {
    const table = this.sections.find(({ type }) => type === SHT_SYMTAB);
    if (!table) return [];
    const names = this.section(table.link).bytes;
    const extension = this.sections.find(({ type }) => type === SHT_SYMTAB_SHNDX);
    const largeIndices = extension ? this.words(extension) : [];
    const records = this.table(table, RECORD_BYTES[this.wordBytes].symbol, 'the symbol table', readSymbol);
    return records.map(({ nameOffset, value, size, binding, type, sectionIndex }, index) => {
      const home = this.symbolHome(sectionIndex, largeIndices[index]);
      const namesSection = type === STT_SECTION && typeof home === 'object';
      const name = namesSection ? home.name : this.string(names, nameOffset);
      return { name, value, size, binding, type, home };
    });
  }

  private symbolHome(index: number, largeIndex = SHN_XINDEX): ElfSymbol['home'] {
    if (index === SHN_UNDEF) return 'undefined';
    if (index === SHN_ABS) return 'absolute';
    if (index === SHN_COMMON) return 'common';
    return this.section(index === SHN_XINDEX ? largeIndex : index);
  }

  private string(table: Uint8Array, offset: number): string {
    if (offset === 0) return '';
    const end = table.indexOf(0, offset);
    if (end < 0) throw this.corrupt('a name lies outside its string table');
    this.nameBytesLeft -= end - offset;
    if (this.nameBytesLeft < 0) throw this.corrupt('its names overlap');
    return this.decoder.decode(table.subarray(offset, end));
  }
}

/** An indirect function's address is that of its resolver, so calling it by name would mislead. */
const UNLISTED_TYPES = [STT_SECTION, STT_FILE, STT_TLS, STT_GNU_IFUNC];

/** False for symbols that name no code or data to a reader: `$x`, `$d`, `.L5`, files and constants. */
export function isListed({ name, type, binding, home }: ElfSymbol): boolean {
  if (name === '' || home === 'undefined' || UNLISTED_TYPES.includes(type)) return false;
  if (binding !== STB_LOCAL) return true;
  const isMappingSymbol = type === STT_NOTYPE && name.startsWith('$');
  return !isMappingSymbol && !name.startsWith('.L') && home !== 'absolute';
}
