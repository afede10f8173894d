import { lastAtOrBelow } from '../text/search.ts';

export interface Dated {
  /** The entry holds for statements from this one on, counted in the order they are read. */
  readonly serial: number;
}

/** Names with every meaning they have had, so that a statement reads the same when it is encoded again. */
export class History<Entry extends Dated> {
  private readonly entries = new Map<string, Entry[]>();

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  names(): Iterable<string> {
    return this.entries.keys();
  }

  add(name: string, entry: Entry): void {
    const entries = this.entries.get(name);
    if (entries) entries.push(entry);
    else this.entries.set(name, [entry]);
  }

  latest(name: string): Entry | undefined {
    return this.entries.get(name)?.at(-1);
  }

  /** The entry that holds at `serial`. */
  at(name: string, serial: number): Entry | undefined {
    const entries = this.entries.get(name);
    return entries?.[indexAt(entries, serial)];
  }

  /** The first entry that comes after `serial`. */
  after(name: string, serial: number): Entry | undefined {
    const entries = this.entries.get(name);
    return entries?.[indexAt(entries, serial) + 1];
  }
}

function indexAt(entries: readonly Dated[], serial: number): number {
  return lastAtOrBelow(entries.length, (i) => entries[i].serial, serial);
}
