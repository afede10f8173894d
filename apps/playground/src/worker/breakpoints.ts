// Finds the addresses that a breakpoint on a line stands for.

import type { Program } from '@lanewise/toolkit';
import type { ProjectFile } from '../project.ts';
import type { Place } from '../protocol.ts';

/** A label, a comment or nothing: the user means the code that follows. */
const LEADS_IN = /^\s*([\w.$]+:)?\s*($|\/\/|[#;])/;
/** A VLIW packet starts as one, at its first line. */
const JOINS_PACKET = /^\s*\|\|/;

export class LineIndex {
  private readonly files: readonly ProjectFile[];
  private readonly starts = new Map<string, number[]>();

  /** `addressUnit` is the number of bytes that an address counts. */
  constructor(program: Program, files: readonly ProjectFile[], addressUnit: number) {
    this.files = files;
    for (const { address: first, bytes } of program.segments.filter(({ executable }) => executable)) {
      let previous: string | undefined;
      for (let address = first; address < first + bytes.length / addressUnit; address++) {
        const source = program.sourceAt?.(address);
        const key = source && keyOf(source);
        if (key && key !== previous) this.addStart(key, address);
        previous = key;
      }
    }
  }

  /** A line of a macro has an address for each use. */
  addressesOf({ file, line }: Place): readonly number[] {
    const lines = this.files.find(({ name }) => name === file)?.text.split('\n') ?? [];
    const startsAt = (at: number): number[] | undefined => this.starts.get(keyOf({ file, line: at }));
    const leadsIn = (at: number): boolean => LEADS_IN.test(lines[at - 1] ?? '') && !startsAt(at);
    let at = line;
    while (at < lines.length && leadsIn(at)) at++;
    while (JOINS_PACKET.test(lines[at - 1] ?? '')) {
      at--;
      while (at > 1 && leadsIn(at)) at--;
    }
    return startsAt(at) ?? [];
  }

  private addStart(key: string, address: number): void {
    const known = this.starts.get(key);
    if (known) known.push(address);
    else this.starts.set(key, [address]);
  }
}

function keyOf({ file, line }: Place): string {
  return `${line} ${file}`;
}
