import { dataField } from './architecture.ts';
import { STB_LOCAL } from './constants.ts';
import type { ElfFile, ElfSymbol } from './elf-file.ts';
import type { Relocation } from './relocations.ts';
import type { Chunk, Placement } from './section-layout.ts';

/** The global offset table: one pointer for each address that code loads instead of computing. */
export class GlobalOffsetTable {
  readonly chunk: Chunk;

  private readonly wordBytes: number;
  private readonly offsets = new Map<Relocation, number>();

  constructor(files: readonly ElfFile[], relocations: readonly Relocation[], wordBytes: number) {
    this.wordBytes = wordBytes;
    let size = 0;
    for (const users of groupBySymbol(files, relocations)) {
      const addends = [...new Set(users.map(entryAddend))];
      for (const user of users) this.offsets.set(user, size + addends.indexOf(entryAddend(user)) * wordBytes);
      size += addends.length * wordBytes;
    }
    // Nothing changes the table at run time, so it joins the read-only data.
    this.chunk = {
      name: '.got',
      owner: 'the linker',
      size,
      alignment: size > 0 ? wordBytes : 1,
      bytes: new Uint8Array(size),
      writable: false,
      executable: false,
    };
  }

  /** Fills the relocation's entry and gives its address, or 0 if it asked for none. */
  fill(table: Placement, relocation: Relocation, symbolAddress: bigint): bigint {
    const offset = this.offsets.get(relocation);
    if (offset === undefined) return 0n;
    dataField(this.wordBytes).write(table.bytes.subarray(offset), symbolAddress + entryAddend(relocation));
    return BigInt(table.address + offset);
  }
}

function entryAddend({ rule, addend }: Relocation): bigint {
  return rule.got === 'S+A' ? addend : 0n;
}

/** The relocations that need an entry, in the order of the symbol tables, which is also ld.lld's. */
function groupBySymbol(
  files: readonly ElfFile[],
  relocations: readonly Relocation[],
): Iterable<Relocation[]> {
  const identity = (symbol: ElfSymbol): ElfSymbol | string =>
    symbol.binding === STB_LOCAL ? symbol : symbol.name;
  const symbols = files.flatMap((file) => file.symbols);
  const groups = new Map(symbols.map((symbol) => [identity(symbol), [] as Relocation[]]));
  for (const relocation of relocations) {
    if (relocation.rule.got) groups.get(identity(relocation.symbol))?.push(relocation);
  }
  return groups.values();
}
