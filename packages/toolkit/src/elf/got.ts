import { dataField } from './architecture.ts';
import { STB_LOCAL } from './constants.ts';
import type { ElfSymbol } from './elf-file.ts';
import type { Relocation } from './relocations.ts';
import type { Chunk, Placement } from './section-layout.ts';

/** The global offset table: one pointer for each address that code loads instead of computing. */
export class GlobalOffsetTable {
  readonly chunk: Chunk;

  private readonly wordBytes: number;
  private readonly offsets = new Map<Relocation, number>();

  constructor(relocations: readonly Relocation[], wordBytes: number) {
    this.wordBytes = wordBytes;
    const entries = new Map<ElfSymbol | string, Map<bigint, number>>();
    let size = 0;
    for (const relocation of relocations) {
      if (!relocation.rule.got) continue;
      const { symbol } = relocation;
      const identity = symbol.binding === STB_LOCAL ? symbol : symbol.name;
      const byAddend = entries.get(identity) ?? new Map<bigint, number>();
      const offset = byAddend.get(entryAddend(relocation)) ?? size;
      if (offset === size) size += wordBytes;
      entries.set(identity, byAddend.set(entryAddend(relocation), offset));
      this.offsets.set(relocation, offset);
    }
    // Nothing changes the table at run time, so it joins the read-only data.
    this.chunk = {
      name: '.got',
      owner: 'the linker',
      size,
      alignment: wordBytes,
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
