import { LanewiseError } from '../errors.ts';
import { hex } from '../format.ts';
import type { Program, ProgramSymbol } from '../program.ts';
import { didYouMean } from '../suggest.ts';

/** A test suite loads one program again and again, and each load looks for `main`. */
const indexesByName = new WeakMap<Program, ReadonlyMap<string, ProgramSymbol>>();

/** Looks up a program's symbols by name and by address. Nothing is indexed until it is needed. */
export class Symbols {
  private readonly program?: Program;
  private byAddress?: ProgramSymbol[];

  constructor(program?: Program) {
    this.program = program;
  }

  /** Where files define the same name, the global symbol wins. */
  find(name: string): ProgramSymbol | undefined {
    const { program } = this;
    if (!program) return undefined;
    let byName = indexesByName.get(program);
    if (!byName) {
      byName = new Map(this.localsFirst().map((symbol) => [symbol.name, symbol]));
      indexesByName.set(program, byName);
    }
    return byName.get(name);
  }

  addressOf(place: string | number): number {
    if (typeof place === 'number') return place;
    const symbol = this.find(place);
    if (symbol) return symbol.address;
    if (!this.program) throw new LanewiseError(`there is no symbol '${place}': no program is loaded`);
    const names = this.program.symbols.map(({ name }) => name);
    throw new LanewiseError(`the program has no symbol '${place}'${didYouMean(place, names)}`);
  }

  /** The symbol at or before `address` in the same segment, as `name` or `name+0x1c`. */
  describe(address: number): string | undefined {
    const segment = this.program?.segments.find(
      (it) => address >= it.address && address <= it.address + it.size,
    );
    const symbol = this.lastAtOrBefore(address);
    if (!segment || !symbol || symbol.address < segment.address) return undefined;
    return symbol.address === address ? symbol.name : `${symbol.name}+${hex(address - symbol.address)}`;
  }

  private lastAtOrBefore(address: number): ProgramSymbol | undefined {
    this.byAddress ??= this.localsFirst().sort((a, b) => a.address - b.address);
    let low = 0;
    let high = this.byAddress.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.byAddress[middle].address > address) high = middle;
      else low = middle + 1;
    }
    return this.byAddress[low - 1];
  }

  private localsFirst(): ProgramSymbol[] {
    const symbols = this.program?.symbols ?? [];
    return [...symbols.filter((symbol) => !symbol.global), ...symbols.filter((symbol) => symbol.global)];
  }
}
