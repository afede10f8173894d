import type { SourceLocation } from '@lanewise/toolkit';
import { isUserFile } from '../compile/file-names.ts';
import { Reader } from '../wasm/bytes.ts';
import { type LinkedModule, SECTION } from '../wasm/module.ts';
import { type Entry, readUnits } from './entries.ts';
import { type CodeRange, readLineTable } from './line-table.ts';

/** A place in the user's own source. */
export interface CSite extends SourceLocation {
  /** The function that the line is in, even if it was inlined. */
  readonly function: string;
}

/** Stands for code of the C library or the target. */
export const NO_SITE = 0;

const TAG_INLINED_SUBROUTINE = 0x1d;
const AT = {
  name: 0x03,
  stmtList: 0x10,
  lowPc: 0x11,
  highPc: 0x12,
  abstractOrigin: 0x31,
  ranges: 0x55,
  callColumn: 0x57,
  callFile: 0x58,
  callLine: 0x59,
};

/** One inlined call. */
interface Inlined {
  readonly name: string;
  readonly calledAt: SourceLocation;
  readonly caller?: Inlined;
}

/**
 * Maps code to the user's source. Code that was inlined from a header of the target or the C library
 * belongs to the user's line that called it.
 */
export class SiteMap {
  readonly sites: CSite[] = [{ file: '', line: 0, column: 0, function: '' }];
  /** By offset in the code section. */
  readonly siteAt: Uint32Array;

  private readonly module: LinkedModule;
  private readonly numbers = new Map<string, number>();
  private readonly functionAt: Uint32Array;
  private readonly inlined: (Inlined | undefined)[] = [undefined];
  private readonly inlinedAt: Uint32Array;

  constructor(module: LinkedModule) {
    const { length } = module.section(SECTION.code);
    this.module = module;
    this.siteAt = new Uint32Array(length);
    this.inlinedAt = new Uint32Array(length);
    this.functionAt = new Uint32Array(length);
    let index = module.imports.length;
    module.entries(SECTION.code, (reader) => {
      const size = reader.sized().length;
      this.functionAt.fill(index++, reader.position - size, reader.position);
    });
    for (const entries of readUnits((name) => module.section(name))) this.addUnit(entries);
  }

  private addUnit(entries: readonly Entry[]): void {
    const { files, rows } = readLineTable(
      this.module.section('.debug_line'),
      numberOf(entries[0], AT.stmtList),
    );
    this.markInlinedCalls(entries, files);
    let previous = { site: NO_SITE, inFunction: 0 };
    for (const row of rows) {
      // The linker moves the rows of functions that it drops to the top of the address range.
      for (let offset = row.start; offset < Math.min(row.end, this.siteAt.length); offset++) {
        const inFunction = this.functionAt[offset];
        if (offset === row.start || this.inlinedAt[offset] !== this.inlinedAt[offset - 1]) {
          // Code that the optimiser merged or moved has no line, so the line before it has to do.
          const nearby = inFunction === previous.inFunction ? previous.site : NO_SITE;
          previous = { site: this.userSite(row, offset) || nearby, inFunction };
        }
        this.siteAt[offset] = previous.site;
      }
    }
  }

  private markInlinedCalls(entries: readonly Entry[], files: readonly string[]): void {
    const byOffset = new Map(entries.map((entry) => [entry.offset, entry]));
    const calls = new Map<Entry | undefined, Inlined>();
    for (const entry of entries) {
      if (entry.tag !== TAG_INLINED_SUBROUTINE) continue;
      const call = {
        name: String(byOffset.get(numberOf(entry, AT.abstractOrigin))?.attributes.get(AT.name) ?? ''),
        calledAt: {
          file: files[numberOf(entry, AT.callFile)],
          line: numberOf(entry, AT.callLine),
          column: numberOf(entry, AT.callColumn),
        },
        caller: calls.get(entry.parent),
      };
      calls.set(entry, call);
      const number = this.inlined.push(call) - 1;
      for (const { start, end } of this.rangesOf(entry, entries[0])) this.inlinedAt.fill(number, start, end);
    }
  }

  private rangesOf(entry: Entry, unit: Entry): CodeRange[] {
    if (!entry.attributes.has(AT.ranges)) {
      const start = numberOf(entry, AT.lowPc);
      return [{ start, end: start + numberOf(entry, AT.highPc) }];
    }
    const base = numberOf(unit, AT.lowPc);
    const reader = new Reader(this.module.section('.debug_ranges'), numberOf(entry, AT.ranges));
    const ranges: CodeRange[] = [];
    for (;;) {
      const [start, end] = [reader.fixed(4), reader.fixed(4)];
      if (start === 0 && end === 0) return ranges;
      ranges.push({ start: base + start, end: base + end });
    }
  }

  private userSite(innermost: SourceLocation, offset: number): number {
    let place = innermost;
    let within = this.inlined[this.inlinedAt[offset]];
    while (!isUserFile(place.file) && within) {
      place = within.calledAt;
      within = within.caller;
    }
    const { file, line, column } = place;
    if (line === 0 || !isUserFile(file)) return NO_SITE;
    const name = within?.name ?? sourceName(this.module.names[this.functionAt[offset]]);
    const key = `${line} ${column} ${name} ${file}`;
    const number = this.numbers.get(key) ?? this.sites.push({ file, line, column, function: name }) - 1;
    this.numbers.set(key, number);
    return number;
  }
}

function numberOf({ attributes }: Entry, attribute: number): number {
  return Number(attributes.get(attribute) ?? 0);
}

/** A function's name as its author wrote it, without C++ parameter types. */
export function sourceName(symbol: string): string {
  if (symbol === '__original_main' || symbol === '__main_argc_argv') return 'main';
  return symbol.replaceAll('(anonymous namespace)::', '').replace(/(?<!operator)\(.*/, '');
}
