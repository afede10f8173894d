import { GRP_COMDAT, SHT_GROUP, STB_LOCAL, STB_WEAK } from './constants.ts';
import type { ElfFile, ElfSymbol, Section } from './elf-file.ts';

/** A symbol and the file that it came from. */
export interface Definition {
  readonly file: ElfFile;
  readonly symbol: ElfSymbol;
}

/** Decides which files take part in a link, and which definition each global name stands for. */
export class SymbolTable {
  readonly files: ElfFile[] = [];
  readonly definitions = new Map<string, Definition>();
  /** Names that some file refers to, not only weakly. */
  readonly required = new Set<string>();
  /** The members of every COMDAT group but the first of its name. */
  readonly discarded = new Set<Section>();

  private readonly groupNames = new Set<string>();

  /** An archive member joins only if it defines a name that is needed, wherever the archive was listed. */
  constructor(objects: readonly ElfFile[], archiveMembers: readonly ElfFile[]) {
    for (const object of objects) this.add(object);
    const providers = indexProviders(archiveMembers);
    const pulled = new Set<ElfFile>();
    // The set grows while it is walked, as each new member brings its own needs.
    for (const name of this.required) {
      const member = providers.get(name);
      if (!member || pulled.has(member) || this.definitions.has(name)) continue;
      pulled.add(member);
      this.add(member);
    }
  }

  /** What a symbol in `file` stands for, or undefined if no file defines it. */
  resolve(file: ElfFile, symbol: ElfSymbol): Definition | undefined {
    return symbol.binding === STB_LOCAL ? { file, symbol } : this.definitions.get(symbol.name);
  }

  private add(file: ElfFile): void {
    this.files.push(file);
    this.discardRepeatedGroups(file);
    for (const symbol of file.symbols) {
      const { name, binding, home } = symbol;
      if (name === '__gnu_lto_slim') {
        throw file.error('this object holds GCC bytecode, not machine code; compile without -flto');
      }
      if (binding === STB_LOCAL) continue;
      const isReference = home === 'undefined' || (typeof home === 'object' && this.discarded.has(home));
      if (!isReference) this.define({ file, symbol });
      else if (binding !== STB_WEAK) this.required.add(name);
    }
  }

  private discardRepeatedGroups(file: ElfFile): void {
    for (const group of file.sections) {
      if (group.type !== SHT_GROUP) continue;
      const [flags, ...members] = file.words(group);
      if (!(flags & GRP_COMDAT)) continue;
      const { name } = file.symbol(group.info);
      if (this.groupNames.has(name)) for (const index of members) this.discarded.add(file.section(index));
      this.groupNames.add(name);
    }
  }

  private define(next: Definition): void {
    const { name } = next.symbol;
    const known = this.definitions.get(name);
    if (!known || strength(next.symbol) > strength(known.symbol)) {
      this.definitions.set(name, next);
    } else if (known.symbol.home === 'common' && next.symbol.home === 'common') {
      this.definitions.set(name, { file: known.file, symbol: mergeCommon(known.symbol, next.symbol) });
    } else if (strength(next.symbol) === STRENGTH.strong && !areSameConstant(known.symbol, next.symbol)) {
      throw next.file.error(`'${name}' is already defined in ${known.file.name}`);
    }
  }
}

const STRENGTH = { weak: 0, common: 1, strong: 2 };

function strength({ binding, home }: ElfSymbol): number {
  if (binding === STB_WEAK) return STRENGTH.weak;
  return home === 'common' ? STRENGTH.common : STRENGTH.strong;
}

/** A common symbol's value is its alignment. */
function mergeCommon(a: ElfSymbol, b: ElfSymbol): ElfSymbol {
  const stricter = b.value > a.value ? b : a;
  return { ...stricter, size: Math.max(a.size, b.size) };
}

function areSameConstant(a: ElfSymbol, b: ElfSymbol): boolean {
  return a.home === 'absolute' && b.home === 'absolute' && a.value === b.value;
}

/** The first member that defines each name. An archive's own index may be stale or missing. */
function indexProviders(members: readonly ElfFile[]): Map<string, ElfFile> {
  const providers = new Map<string, ElfFile>();
  for (const member of members) {
    for (const { name, binding, home } of member.symbols) {
      if (binding !== STB_LOCAL && home !== 'undefined' && !providers.has(name)) providers.set(name, member);
    }
  }
  return providers;
}
