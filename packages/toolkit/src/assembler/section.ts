import { byteSize } from '../format.ts';
import { alignUp } from '../memory/layout.ts';
import type { SourceLine } from '../program.ts';
import { FatalTextError, quote, TextError } from '../text/diagnostics.ts';
import type { Excerpt } from '../text/excerpt.ts';
import { lastAtOrBelow } from '../text/search.ts';
import type { SourceText } from '../text/source-text.ts';
import { LIMITS } from './limits.ts';

/** A `dropped` section, such as debugging information, is not part of the running program. */
export type SectionKind = 'code' | 'rodata' | 'data' | 'bss' | 'dropped';

export interface SectionType {
  readonly kind: SectionKind;
  readonly isWritable: boolean;
}

/** Counts the bytes in all of a program's sections. */
export class SizeBudget {
  private stored = 0;
  private zeroed = 0;

  charge(kind: SectionKind, bytes: number): void {
    if (kind === 'bss') this.zeroed += bytes;
    else this.stored += bytes;
    if (this.stored > LIMITS.programBytes) {
      throw new FatalTextError(`code and data pass the limit of ${byteSize(LIMITS.programBytes)}`);
    }
    if (this.zeroed > LIMITS.bssBytes) {
      throw new FatalTextError(`zeroed data passes the limit of ${byteSize(LIMITS.bssBytes)}`);
    }
  }
}

const NO_BYTES = new Uint8Array(0);

/** One file's part of a section. Its contents never move, so distances within it are known at once. */
export class Section implements SectionType {
  readonly name: string;
  readonly kind: SectionKind;
  readonly isWritable: boolean;
  size = 0;
  alignment = 1;
  /** Bytes at the end that hold a literal pool which the user did not place. */
  trailingPoolBytes = 0;
  /** Set by layout. */
  address?: number;
  readonly lines = new LineTable();
  private buffer = NO_BYTES;
  private readonly budget: SizeBudget;

  constructor(name: string, { kind, isWritable }: SectionType, budget: SizeBudget) {
    this.name = name;
    this.kind = kind;
    this.isWritable = isWritable;
    this.budget = budget;
  }

  get holdsBytes(): boolean {
    return this.kind !== 'bss' && this.kind !== 'dropped';
  }

  /** The contents, less any zeros at the end that were never written. */
  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.size);
  }

  requireInstructionsAllowed(): void {
    if (this.holdsBytes) return;
    const advice = 'use .text, or give the section the flags "ax"';
    throw new TextError(`the section ${quote(this.name)} cannot hold instructions; ${advice}`);
  }

  /** Adds zeros, and gives the offset of the first. */
  reserve(count: number): number {
    this.budget.charge(this.kind, count);
    this.size += count;
    return this.size - count;
  }

  /** Pads with zeros. */
  align(alignment: number): void {
    this.alignment = Math.max(this.alignment, alignment);
    this.reserve(alignUp(this.size, alignment) - this.size);
  }

  write(offset: number, bytes: Uint8Array): void {
    this.ensureStored(offset + bytes.length);
    this.buffer.set(bytes, offset);
  }

  /** Fills `offset..end` with copies of `pattern`. */
  fill(offset: number, end: number, pattern: Uint8Array): void {
    this.ensureStored(end);
    repeatInto(this.buffer.subarray(offset, end), pattern);
  }

  private ensureStored(end: number): void {
    if (end <= this.buffer.length) return;
    const larger = new Uint8Array(Math.max(end, Math.min(2 * this.buffer.length, LIMITS.programBytes)));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

export function repeatInto(target: Uint8Array, pattern: Uint8Array): void {
  if (pattern.length === 0) return;
  target.set(pattern.subarray(0, target.length));
  for (let done = pattern.length; done < target.length; done *= 2) target.copyWithin(done, 0, done);
}

/** Which line produced each byte of a section. Plain arrays keep a million entries small. */
class LineTable {
  private readonly starts: number[] = [];
  private readonly positions: number[] = [];
  /** Each file, from the first entry of a run that came from it. */
  private readonly runs: { readonly first: number; readonly source: SourceText }[] = [];

  add(offset: number, line: Excerpt): void {
    const { source } = line;
    if (this.runs.at(-1)?.source !== source) this.runs.push({ first: this.starts.length, source });
    this.starts.push(offset);
    this.positions.push(line.positionOf(0));
  }

  find(offset: number): SourceLine | undefined {
    const index = lastAtOrBelow(this.starts.length, (i) => this.starts[i], offset);
    if (index < 0) return undefined;
    const { source } = this.runs[lastAtOrBelow(this.runs.length, (i) => this.runs[i].first, index)];
    const { file, line } = source.locate(this.positions[index]);
    return { file, line };
  }
}
