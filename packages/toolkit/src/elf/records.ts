// The records of an ELF file. Each parser reads its fields in file order.

/** Reads the fields of one record in turn. The caller has checked that the record is in the file. */
export class FieldReader {
  readonly is64Bit: boolean;
  private readonly view: DataView;
  private offset: number;

  constructor(view: DataView, offset: number, wordBytes: 4 | 8) {
    this.view = view;
    this.offset = offset;
    this.is64Bit = wordBytes === 8;
  }

  u8(): number {
    return this.view.getUint8(this.advance(1));
  }

  u16(): number {
    return this.view.getUint16(this.advance(2), true);
  }

  u32(): number {
    return this.view.getUint32(this.advance(4), true);
  }

  /** An address, offset or size. One too large to be exact is also too large to pass a bounds check. */
  word(): number {
    const low = this.u32();
    return this.is64Bit ? low + this.u32() * 2 ** 32 : low;
  }

  exactWord(): bigint {
    return this.is64Bit ? this.view.getBigUint64(this.advance(8), true) : BigInt(this.u32());
  }

  private advance(bytes: number): number {
    this.offset += bytes;
    return this.offset - bytes;
  }
}

export const IDENTIFICATION_BYTES = 16;

/** By word size. */
export const RECORD_BYTES = {
  4: { header: 52, programHeader: 32, sectionHeader: 40, symbol: 16, rel: 8, rela: 12 },
  8: { header: 64, programHeader: 56, sectionHeader: 64, symbol: 24, rel: 16, rela: 24 },
} as const;

export interface FileHeader {
  readonly type: number;
  readonly machine: number;
  readonly version: number;
  readonly entry: number;
  readonly programHeaderOffset: number;
  readonly sectionHeaderOffset: number;
  readonly flags: number;
  readonly headerSize: number;
  readonly programHeaderSize: number;
  readonly programHeaderCount: number;
  readonly sectionHeaderSize: number;
  readonly sectionHeaderCount: number;
  readonly sectionNamesIndex: number;
}

export function readFileHeader(fields: FieldReader): FileHeader {
  return {
    type: fields.u16(),
    machine: fields.u16(),
    version: fields.u32(),
    entry: fields.word(),
    programHeaderOffset: fields.word(),
    sectionHeaderOffset: fields.word(),
    flags: fields.u32(),
    headerSize: fields.u16(),
    programHeaderSize: fields.u16(),
    programHeaderCount: fields.u16(),
    sectionHeaderSize: fields.u16(),
    sectionHeaderCount: fields.u16(),
    sectionNamesIndex: fields.u16(),
  };
}

export interface ProgramHeader {
  readonly type: number;
  readonly flags: number;
  readonly offset: number;
  readonly address: number;
  readonly physicalAddress: number;
  readonly fileSize: number;
  readonly memorySize: number;
  readonly alignment: number;
}

export function readProgramHeader(fields: FieldReader): ProgramHeader {
  const type = fields.u32();
  const flags64 = fields.is64Bit ? fields.u32() : undefined;
  const offset = fields.word();
  const address = fields.word();
  const physicalAddress = fields.word();
  const fileSize = fields.word();
  const memorySize = fields.word();
  const flags = flags64 ?? fields.u32();
  return { type, flags, offset, address, physicalAddress, fileSize, memorySize, alignment: fields.word() };
}

export interface SectionHeader {
  readonly nameOffset: number;
  readonly type: number;
  readonly flags: number;
  readonly address: number;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
  readonly info: number;
  readonly alignment: number;
}

export function readSectionHeader(fields: FieldReader): SectionHeader {
  return {
    nameOffset: fields.u32(),
    type: fields.u32(),
    flags: fields.word(),
    address: fields.word(),
    offset: fields.word(),
    size: fields.word(),
    link: fields.u32(),
    info: fields.u32(),
    alignment: fields.word(),
  };
}

export interface SymbolRecord {
  readonly nameOffset: number;
  readonly value: bigint;
  readonly size: number;
  readonly binding: number;
  readonly type: number;
  readonly sectionIndex: number;
}

export function readSymbol(fields: FieldReader): SymbolRecord {
  const nameOffset = fields.u32();
  const extent32 = fields.is64Bit ? undefined : { value: fields.exactWord(), size: fields.word() };
  const info = fields.u8();
  fields.u8(); // Visibility, which a static link does not need.
  const sectionIndex = fields.u16();
  const { value, size } = extent32 ?? { value: fields.exactWord(), size: fields.word() };
  return { nameOffset, value, size, binding: info >> 4, type: info & 0xf, sectionIndex };
}

export interface RelocationRecord {
  readonly offset: number;
  readonly type: number;
  readonly symbolIndex: number;
  /** Undefined in a REL section, where the relocated field holds it. */
  readonly addend?: bigint;
}

export function readRelocation(fields: FieldReader, hasAddend: boolean): RelocationRecord {
  const offset = fields.word();
  const info = fields.u32();
  const type = fields.is64Bit ? info : info & 0xff;
  const symbolIndex = fields.is64Bit ? fields.u32() : info >>> 8;
  const addend = hasAddend ? BigInt.asIntN(fields.is64Bit ? 64 : 32, fields.exactWord()) : undefined;
  return { offset, type, symbolIndex, addend };
}
