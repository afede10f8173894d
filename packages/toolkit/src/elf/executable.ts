import { hex } from '../format.ts';
import { alignUp, PAGE_BYTES } from '../memory/layout.ts';
import type { CodeSection, Program, ProgramSymbol, Segment } from '../program.ts';
import { dataField, type ElfArchitecture } from './architecture.ts';
import {
  ADDRESS_LIMIT,
  DF_1_PIE,
  DT_FLAGS_1,
  DT_NEEDED,
  DT_NULL,
  ET_DYN,
  PF_W,
  PF_X,
  PT_DYNAMIC,
  PT_INTERP,
  PT_LOAD,
  SHF_ALLOC,
  SHF_EXECINSTR,
  SHT_RELA,
  STB_LOCAL,
} from './constants.ts';
import { type ElfFile, isListed } from './elf-file.ts';
import type { ProgramHeader } from './records.ts';
import { segmentName } from './section-layout.ts';

/** Linux refuses more than fit in 64 KiB. */
const MAX_SEGMENTS = 1170;

/** Loads a static executable. One that is position-independent goes at `origin`. */
export function loadExecutable(file: ElfFile, architecture: ElfArchitecture, origin: number): Program {
  requireStatic(file);
  const loads = file.programHeaders.filter(({ type, memorySize }) => type === PT_LOAD && memorySize > 0);
  if (loads.length === 0) throw file.error('this executable has nothing to load');
  if (loads.length > MAX_SEGMENTS) throw file.corrupt(`it has ${loads.length} segments`);

  const isMovable = file.header.type === ET_DYN;
  const base = isMovable ? alignUp(origin, Math.max(PAGE_BYTES, ...loads.map((load) => load.alignment))) : 0;
  let segments = loads.map((load) => readSegment(file, load, base));
  if (isMovable) segments = movePointers(file, segments, base, architecture.relativeRelocation);
  const entry = base + file.header.entry;
  if (entry >= ADDRESS_LIMIT) throw file.corrupt(`its entry point, ${hex(entry)}, is outside the program`);

  let symbols: ProgramSymbol[] | undefined;
  return {
    segments,
    entry,
    code: segments.find((segment) => segment.executable)?.bytes ?? new Uint8Array(0),
    codeSections: findCodeSections(file, segments, base),
    elf: { type: 'executable', flags: file.header.flags },
    elfHeaders: locateProgramHeaders(file, loads, base),
    get symbols(): ProgramSymbol[] {
      symbols ??= listSymbols(file, base);
      return symbols;
    },
  };
}

function requireStatic(file: ElfFile): void {
  const tags = readDynamicTags(file);
  const hasInterpreter = file.programHeaders.some(({ type }) => type === PT_INTERP);
  const isPie = ((tags.get(DT_FLAGS_1) ?? 0) & DF_1_PIE) !== 0;
  if (file.header.type === ET_DYN && !isPie && !hasInterpreter) {
    throw file.error('this is a shared library; give its objects or its .a archive, or link with -static');
  }
  if (hasInterpreter || tags.has(DT_NEEDED)) {
    throw file.error('this executable is dynamically linked; link with -static');
  }
}

function readDynamicTags(file: ElfFile): Map<number, number> {
  const tags = new Map<number, number>();
  const dynamic = file.programHeaders.find(({ type }) => type === PT_DYNAMIC);
  if (!dynamic) return tags;
  const extent = { offset: dynamic.offset, size: dynamic.fileSize };
  const entries = file.table(extent, 2 * file.wordBytes, 'the dynamic section', (fields) => ({
    tag: fields.word(),
    value: fields.word(),
  }));
  for (const { tag, value } of entries) {
    if (tag === DT_NULL) break;
    tags.set(tag, value);
  }
  return tags;
}

function readSegment(file: ElfFile, load: ProgramHeader, base: number): Segment {
  const address = base + load.address;
  const what = `the segment at ${hex(address)}`;
  const bytes = file.slice(load.offset, load.fileSize, what);
  if (load.fileSize > load.memorySize) throw file.corrupt(`${what} is smaller than its contents`);
  if (address + load.memorySize > ADDRESS_LIMIT) {
    throw file.error(`${what} ends above 4 GiB, where there is no guest memory; link at a lower address`);
  }
  const permissions = { writable: (load.flags & PF_W) !== 0, executable: (load.flags & PF_X) !== 0 };
  const stored = load.physicalAddress === load.address ? {} : { storedAt: load.physicalAddress };
  return { name: segmentName(permissions), address, bytes, size: load.memorySize, ...permissions, ...stored };
}

/**
 * A C library's start-up code does this too, with the same result. Doing it here lets a function be
 * called without running that code first.
 */
function movePointers(file: ElfFile, segments: Segment[], base: number, relativeType?: number): Segment[] {
  const pointer = dataField(file.wordBytes);
  const copies = new Map<Segment, Uint8Array>();
  const tables = file.sections.filter(({ type, flags }) => type === SHT_RELA && flags & SHF_ALLOC);
  for (const { type, offset, addend = 0n } of tables.flatMap((table) => file.relocations(table))) {
    if (type !== relativeType) continue;
    const place = base + offset;
    const segment = segments.find(
      ({ address, bytes }) => address <= place && place + pointer.bytes <= address + bytes.length,
    );
    if (!segment) throw file.corrupt(`the relocation at ${hex(offset)} is outside the program`);
    const bytes = copies.get(segment) ?? segment.bytes.slice();
    copies.set(segment, bytes);
    pointer.write(bytes.subarray(place - segment.address), BigInt(base) + addend);
  }
  return segments.map((segment) => ({ ...segment, bytes: copies.get(segment) ?? segment.bytes }));
}

function findCodeSections(file: ElfFile, segments: readonly Segment[], base: number): CodeSection[] {
  if (file.sections.length === 0) return segments.filter((segment) => segment.executable);
  return file.sections
    .filter(({ flags, bytes }) => flags & SHF_ALLOC && flags & SHF_EXECINSTR && bytes.length > 0)
    .map(({ name, address, bytes }) => ({ name, address: base + address, bytes }));
}

function locateProgramHeaders(file: ElfFile, loads: ProgramHeader[], base: number): Program['elfHeaders'] {
  const { programHeaderOffset: start, programHeaderSize: entrySize, programHeaderCount: count } = file.header;
  const load = loads.find(({ offset, fileSize }) => offset <= start && start < offset + fileSize);
  return load && { address: base + load.address + start - load.offset, entrySize, count };
}

function listSymbols(file: ElfFile, base: number): ProgramSymbol[] {
  return file.symbols
    .filter((symbol) => isListed(symbol) && symbol.value < ADDRESS_LIMIT)
    .map(({ name, value, size, binding, home }) => ({
      name,
      address: Number(value) + (home === 'absolute' ? 0 : base),
      size,
      global: binding !== STB_LOCAL,
    }));
}
