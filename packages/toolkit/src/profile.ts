import type { Engine } from './machine/engine.ts';
import type { Machine } from './machine/machine.ts';
import type { SourceLine } from './program.ts';

/** Where a program spent its instructions. The counts are exact, and each list has the largest first. */
export interface Profile {
  readonly instructions: number;
  /** By the instruction's own mnemonic, not by an alias's. */
  readonly mix: readonly { readonly mnemonic: string; readonly count: number }[];
  /** By the nearest symbol at or before each instruction. */
  readonly symbols: readonly { readonly symbol: string; readonly count: number }[];
  readonly lines: readonly ProfileLine[];
}

/** All that one source line assembled to, or a single instruction where there is no source. */
export interface ProfileLine {
  /** Of its first instruction that ran. */
  readonly address: number;
  readonly symbol?: string;
  readonly source?: SourceLine;
  readonly count: number;
}

export function startProfile(machine: Machine, engine: Engine, addressUnit: number): () => Profile {
  const byAddress = new Map<number, number>();
  const byMnemonic = new Map<string, number>();
  engine.countWith((address, mnemonic, runs) => {
    addTo(byAddress, address / addressUnit, runs);
    addTo(byMnemonic, mnemonic, runs);
  });
  let profile: Profile | undefined;
  return () => {
    if (!profile) engine.countWith(undefined);
    profile ??= summarize(machine, byAddress, byMnemonic);
    return profile;
  };
}

function summarize(
  machine: Machine,
  byAddress: ReadonlyMap<number, number>,
  byMnemonic: ReadonlyMap<string, number>,
): Profile {
  const bySymbol = new Map<string, number>();
  const lines = new Map<string | number, ProfileLine>();
  for (const [address, count] of [...byAddress].sort(([a], [b]) => a - b)) {
    const symbol = machine.symbolAt(address);
    if (symbol) addTo(bySymbol, symbol.replace(/\+0x[\da-f]+$/, ''), count);
    const source = machine.program?.sourceAt?.(address);
    const key = source ? `${source.file}:${source.line}` : address;
    const line = lines.get(key) ?? { address, symbol, source, count: 0 };
    lines.set(key, { ...line, count: line.count + count });
  }
  // Ties keep this order, which does not depend on the engine.
  const mnemonics = [...byMnemonic].sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    instructions: mnemonics.reduce((total, [, count]) => total + count, 0),
    mix: largestFirst(mnemonics.map(([mnemonic, count]) => ({ mnemonic, count }))),
    symbols: largestFirst([...bySymbol].map(([symbol, count]) => ({ symbol, count }))),
    lines: largestFirst([...lines.values()]),
  };
}

function addTo<Key>(counts: Map<Key, number>, key: Key, count: number): void {
  counts.set(key, (counts.get(key) ?? 0) + count);
}

function largestFirst<Item extends { readonly count: number }>(items: Item[]): Item[] {
  return items.sort((a, b) => b.count - a.count);
}
