import { PAGE_BYTES } from '../memory/layout.ts';
import type { Program, ProgramSymbol } from '../program.ts';
import { dataField, type ElfArchitecture } from './architecture.ts';
import { boundarySymbol } from './boundary-symbols.ts';
import {
  ADDRESS_LIMIT,
  SHF_ALLOC,
  SHF_EXECINSTR,
  SHF_TLS,
  SHF_WRITE,
  SHT_NOTE,
  SHT_NULL,
  STB_LOCAL,
  STT_GNU_IFUNC,
} from './constants.ts';
import { type ElfFile, type ElfSymbol, isListed, type Section } from './elf-file.ts';
import { GlobalOffsetTable } from './got.ts';
import {
  applyRelocations,
  type Relocation,
  readRelocations,
  relocationError,
  type SymbolTerms,
} from './relocations.ts';
import { type Chunk, type Placement, SectionLayout } from './section-layout.ts';
import type { SymbolTable } from './symbol-table.ts';

export interface LinkOptions {
  readonly origin: number;
  readonly externals?: (name: string) => number | undefined;
}

/** The spacing of unresolved symbols: aligned for any access, and with room for a field's offset. */
const UNRESOLVED_BYTES = 256;

const NEAR_SECTION = '.neardata';

/** Only an unwinder reads these, and they may refer to COMDAT copies that were discarded. */
const UNWIND_SECTION = /^\.(eh_frame|sframe|gcc_except_table)(\.|$)/;

/** Links the files that `symbols` chose. */
export function link(symbols: SymbolTable, architecture: ElfArchitecture, options: LinkOptions): Program {
  return new Linker(symbols, architecture, options).finish();
}

class Linker {
  private readonly symbols: SymbolTable;
  private readonly wordBytes: number;
  private readonly nearData: ElfArchitecture['nearData'];
  /** By section, or by common symbol. */
  private readonly chunks = new Map<Section | ElfSymbol, Chunk>();
  private readonly relocations = new Map<Section, Relocation[]>();
  /** How to find each name that is used but that no file defines. Absent weak names have no entry. */
  private readonly imports = new Map<string, (layout: SectionLayout) => number>();
  private readonly unresolved: string[] = [];
  private readonly got: GlobalOffsetTable;
  private readonly layout: SectionLayout;

  constructor(symbols: SymbolTable, architecture: ElfArchitecture, { origin, externals }: LinkOptions) {
    this.symbols = symbols;
    this.nearData = architecture.nearData;
    this.wordBytes = symbols.files[0].wordBytes;
    for (const file of symbols.files) this.addSections(file, architecture);
    this.addCommonSymbols();

    const relocations = [...this.relocations.values()].flat();
    this.findImports(relocations, externals);
    this.got = new GlobalOffsetTable(symbols.files, relocations, this.wordBytes);
    const gapBytes = this.unresolved.length > 0 ? this.unresolved.length * UNRESOLVED_BYTES + PAGE_BYTES : 0;
    this.layout = new SectionLayout([...this.chunks.values(), this.got.chunk], origin, gapBytes);
  }

  finish(): Program {
    for (const [section, relocations] of this.relocations) {
      const placement = this.placementOf(section);
      if (placement) applyRelocations(relocations, placement, (relocation) => this.termsFor(relocation));
    }
    const { segments, sections, gap, end } = this.layout;
    const code = segments.find((segment) => segment.executable);
    const symbols = this.listSymbols();
    if (this.nearData && this.layout.section(NEAR_SECTION)) {
      symbols.push({ name: this.nearData.symbol, address: staticBase(this.layout), size: 0, global: false });
    }
    const start = findSymbol(symbols, '_start') ?? findSymbol(symbols, 'main');
    return {
      segments,
      entry: start?.address ?? code?.address ?? end,
      code: code?.bytes ?? new Uint8Array(0),
      codeSections: sections
        .filter(({ executable, bytes }) => executable && bytes.length > 0)
        .map(({ name, address, bytes }) => ({ name, address, bytes })),
      symbols,
      unresolved: new Map(this.unresolved.map((name, index) => [gap + index * UNRESOLVED_BYTES, name])),
      constructors: [...this.readPointers('.preinit_array'), ...this.readPointers('.init_array')],
    };
  }

  private addSections(file: ElfFile, architecture: ElfArchitecture): void {
    for (const section of file.sections) {
      if (!isLoadable(section, architecture) || this.symbols.discarded.has(section)) continue;
      const { name, size, bytes, flags } = section;
      const isNear = !!this.nearData?.sections.test(name);
      this.chunks.set(section, {
        name: isNear ? NEAR_SECTION : name,
        owner: file.name,
        size,
        alignment: section.alignment || 1,
        bytes,
        writable: isNear || (flags & SHF_WRITE) !== 0,
        executable: (flags & SHF_EXECINSTR) !== 0,
      });
    }
    const bySection = readRelocations(file, architecture, (section) => this.chunks.has(section));
    for (const [section, relocations] of bySection) this.relocations.set(section, relocations);
  }

  private addCommonSymbols(): void {
    for (const { file, symbol } of this.symbols.definitions.values()) {
      if (symbol.home !== 'common') continue;
      this.chunks.set(symbol, {
        name: `.bss.${symbol.name}`,
        owner: file.name,
        size: symbol.size,
        alignment: Number(symbol.value) || 1,
        bytes: new Uint8Array(0),
        writable: true,
        executable: false,
      });
    }
  }

  private findImports(relocations: readonly Relocation[], externals: LinkOptions['externals']): void {
    const sectionNames = new Set([...this.chunks.values()].map((chunk) => chunk.name));
    const missing = relocations.filter(({ file, symbol }) => !this.symbols.resolve(file, symbol));
    for (const name of new Set(missing.map(({ symbol }) => symbol.name))) {
      const boundary = name === this.nearData?.symbol ? staticBase : boundarySymbol(name, sectionNames);
      const external = boundary ? undefined : externals?.(name);
      if (boundary) {
        this.imports.set(name, boundary);
      } else if (external !== undefined) {
        this.imports.set(name, () => external);
      } else if (this.symbols.required.has(name)) {
        const offset = this.unresolved.length * UNRESOLVED_BYTES;
        this.unresolved.push(name);
        this.imports.set(name, (layout) => layout.gap + offset);
      }
    }
  }

  private termsFor(relocation: Relocation): SymbolTerms {
    const address = this.targetOf(relocation);
    const S = address ?? 0n;
    const table = this.layout.placements.get(this.got.chunk) as Placement;
    const G = this.got.fill(table, relocation, S);
    const B = BigInt(this.nearData ? staticBase(this.layout) : 0);
    return { S, G, GOT: BigInt(table.address), B, isAbsent: address === undefined };
  }

  /** Undefined for a weak symbol that nothing defines. */
  private targetOf(relocation: Relocation): bigint | undefined {
    const definition = this.symbols.resolve(relocation.file, relocation.symbol);
    if (!definition) {
      const locate = this.imports.get(relocation.symbol.name);
      return locate && BigInt(locate(this.layout));
    }
    if (definition.symbol.type === STT_GNU_IFUNC) {
      throw relocationError(
        relocation,
        'needs a C library to choose an indirect function; link with -static',
      );
    }
    const address = this.addressOf(definition.symbol);
    if (address === undefined) throw relocationError(relocation, 'refers to a section that is not loaded');
    return address;
  }

  private addressOf(symbol: ElfSymbol): bigint | undefined {
    const { home, value } = symbol;
    // The null symbol is undefined too, and stands for 0.
    if (home === 'absolute' || home === 'undefined') return value;
    const placement = this.placementOf(home === 'common' ? symbol : home);
    return placement && BigInt(placement.address) + (home === 'common' ? 0n : value);
  }

  private placementOf(source: Section | ElfSymbol): Placement | undefined {
    const chunk = this.chunks.get(source);
    return chunk && this.layout.placements.get(chunk);
  }

  private listSymbols(): ProgramSymbol[] {
    const globals = [...this.symbols.definitions.values()].map(({ symbol }) => symbol);
    const locals = this.symbols.files.flatMap((file) => file.symbols.filter((s) => s.binding === STB_LOCAL));
    return [...globals, ...locals].filter(isListed).flatMap((symbol) => {
      const address = this.addressOf(symbol);
      if (address === undefined || address >= ADDRESS_LIMIT) return [];
      const { name, size, binding } = symbol;
      return { name, address: Number(address), size, global: binding !== STB_LOCAL };
    });
  }

  private readPointers(sectionName: string): number[] {
    const bytes = this.layout.section(sectionName)?.bytes ?? new Uint8Array(0);
    const pointer = dataField(this.wordBytes);
    return Array.from({ length: Math.floor(bytes.length / pointer.bytes) }, (_, index) =>
      Number(BigInt.asUintN(8 * pointer.bytes, pointer.read(bytes.subarray(index * pointer.bytes)))),
    );
  }
}

function isLoadable({ name, type, flags }: Section, { threadLocalsAreData }: ElfArchitecture): boolean {
  const takesMemory = (flags & SHF_ALLOC) !== 0 && (threadLocalsAreData || (flags & SHF_TLS) === 0);
  return takesMemory && type !== SHT_NULL && type !== SHT_NOTE && !UNWIND_SECTION.test(name);
}

function staticBase(layout: SectionLayout): number {
  return layout.section(NEAR_SECTION)?.address ?? layout.end;
}

function findSymbol(symbols: readonly ProgramSymbol[], name: string): ProgramSymbol | undefined {
  return symbols.find((symbol) => symbol.name === name);
}
