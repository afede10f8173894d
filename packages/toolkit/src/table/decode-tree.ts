import type { Pattern, Word } from './pattern.ts';

interface Patterned {
  readonly pattern: Pattern;
}

interface Split<Entry extends Patterned> {
  readonly limb: number;
  readonly mask: number;
  readonly children: ReadonlyMap<number, DecodeTree<Entry>>;
}

const LARGEST_LEAF = 6;

/**
 * Narrows a list of patterns to the few that a word could match, keeping their order. Nodes grow
 * when a word first reaches them, so start-up does not pay for the whole instruction set.
 */
export class DecodeTree<Entry extends Patterned> {
  private readonly entries: readonly Entry[];
  private readonly checkLeaf: (entries: readonly Entry[]) => void;
  private readonly tested: Word;
  private split?: Split<Entry> | 'leaf';

  /** `checkLeaf` sees every group of entries that could share a word, before any of them is used. */
  constructor(entries: readonly Entry[], checkLeaf: (entries: readonly Entry[]) => void, tested: Word = []) {
    this.entries = entries;
    this.checkLeaf = checkLeaf;
    this.tested = tested;
  }

  candidates(word: Word): readonly Entry[] {
    const split = this.grow();
    if (split === 'leaf') return this.entries;
    return split.children.get(word[split.limb] & split.mask)?.candidates(word) ?? [];
  }

  growAll(): void {
    const split = this.grow();
    if (split === 'leaf') return;
    for (const child of split.children.values()) child.growAll();
  }

  private grow(): Split<Entry> | 'leaf' {
    if (this.split) return this.split;
    const bits = this.entries.length > LARGEST_LEAF && (this.bitsFixedByAll() ?? this.bitFixedByMost());
    if (!bits) this.checkLeaf(this.entries);
    this.split = bits ? this.splitOn(bits.limb, bits.mask) : 'leaf';
    return this.split;
  }

  private bitsFixedByAll(): { limb: number; mask: number } | undefined {
    for (let limb = 0; limb < this.entries[0].pattern.mask.length; limb++) {
      const mask = this.entries.reduce((all, { pattern }) => all & pattern.mask[limb], ~this.tested[limb]);
      if (mask !== 0) return { limb, mask };
    }
    return undefined;
  }

  private bitFixedByMost(): { limb: number; mask: number } | undefined {
    const { entries } = this;
    let best: { limb: number; mask: number } | undefined;
    let bestCount = entries.length / 2;
    for (let bit = 0; bit < entries[0].pattern.bits; bit++) {
      const limb = bit >>> 5;
      const mask = (1 << bit) & ~this.tested[limb];
      let count = 0;
      for (let i = 0; mask !== 0 && i < entries.length; i++)
        if (entries[i].pattern.mask[limb] & mask) count++;
      if (count > bestCount) {
        best = { limb, mask };
        bestCount = count;
      }
    }
    return best;
  }

  private splitOn(limb: number, mask: number): Split<Entry> {
    const groups = new Map<number, Entry[]>();
    for (const entry of this.entries) {
      const isFixed = (entry.pattern.mask[limb] & mask) !== 0;
      // Only a split on one bit has entries that leave it free; they go down both sides.
      for (const key of isFixed ? [entry.pattern.value[limb] & mask] : [0, mask]) {
        const group = groups.get(key);
        if (group) group.push(entry);
        else groups.set(key, [entry]);
      }
    }
    const tested = [...this.tested];
    tested[limb] |= mask;
    const children = new Map<number, DecodeTree<Entry>>();
    for (const [key, group] of groups) children.set(key, new DecodeTree(group, this.checkLeaf, tested));
    return { limb, mask, children };
  }
}
