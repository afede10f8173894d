import { byteSize } from '../format.ts';
import { alignUp, PAGE_BYTES } from '../memory/layout.ts';
import type { Segment } from '../program.ts';
import { ADDRESS_LIMIT } from './constants.ts';
import { fileError } from './identify.ts';

type SegmentPermissions = Pick<Segment, 'writable' | 'executable'>;

/** Something to place: a section of an object, a common symbol, or a table that the linker makes. */
export interface Chunk extends SegmentPermissions {
  /** The section's name, which decides its neighbours. */
  readonly name: string;
  /** The file to blame. */
  readonly owner: string;
  readonly size: number;
  readonly alignment: number;
  /** Empty if it is all zeros and needs no relocation. */
  readonly bytes: Uint8Array;
}

export interface Placement {
  readonly address: number;
  /** The chunk's contents inside its segment, to be relocated in place. */
  readonly bytes: Uint8Array;
}

export interface OutputSection extends Placement {
  readonly name: string;
  readonly size: number;
  readonly executable: boolean;
}

/** Bounds what a file can make the linker allocate beyond its own size. */
const MAX_PADDING_BYTES = 64 * 2 ** 20;

export function segmentName({ writable, executable }: SegmentPermissions): string {
  if (executable) return 'code';
  return writable ? 'data' : 'read-only data';
}

/** Code, then read-only data, then data, each starting on its own page. */
export class SectionLayout {
  readonly segments: Segment[] = [];
  readonly sections: OutputSection[] = [];
  readonly placements = new Map<Chunk, Placement>();
  /** The start of the unmapped gap after the code, where short branches can reach it. */
  readonly gap: number;
  /** The first address after everything. */
  end: number;

  private padding = 0;

  constructor(chunks: readonly Chunk[], origin: number, gapBytes: number) {
    this.end = origin;
    this.addSegment(chunks, { executable: true, writable: false });
    this.addSegment(chunks, { executable: true, writable: true });
    this.gap = alignUp(this.end, PAGE_BYTES);
    if (gapBytes > 0) this.end = this.gap + gapBytes;
    this.addSegment(chunks, { executable: false, writable: false });
    this.addSegment(chunks, { executable: false, writable: true });
  }

  section(name: string): OutputSection | undefined {
    return this.sections.find((section) => section.name === name);
  }

  private addSegment(allChunks: readonly Chunk[], permissions: SegmentPermissions): void {
    const { writable, executable } = permissions;
    const chunks = allChunks.filter(
      (chunk) => chunk.writable === writable && chunk.executable === executable,
    );
    if (chunks.some((chunk) => chunk.size > 0) && this.placements.size > 0) {
      this.end = alignUp(this.end, PAGE_BYTES);
    }
    const groups = groupBySection(chunks).map(([name, members]) => ({ name, placed: this.place(members) }));
    if (groups.length === 0) return;

    const start = groups[0].placed[0].address;
    const image = this.buildImage(
      groups.flatMap((group) => group.placed),
      start,
    );
    for (const { name, placed } of groups) {
      const { address } = placed[0];
      const last = placed[placed.length - 1];
      const size = last.address + last.chunk.size - address;
      const bytes = image.subarray(address - start, address - start + size);
      this.sections.push({ name, address, size, bytes, executable });
    }
    if (this.end === start) return;
    const name = segmentName(permissions);
    this.segments.push({ name, address: start, bytes: image, size: this.end - start, ...permissions });
  }

  /** Gives addresses to the chunks of one output section, which is as aligned as any of them. */
  private place(chunks: readonly Chunk[]): PlacedChunk[] {
    let strictest = 1;
    for (const { owner, name, alignment } of chunks) {
      if (!Number.isInteger(Math.log2(alignment))) {
        throw fileError(owner, `the alignment of ${name}, ${alignment}, is not a power of two`);
      }
      strictest = Math.max(strictest, alignment);
    }
    this.end = alignUp(this.end, strictest);
    return chunks.map((chunk) => {
      const address = alignUp(this.end, chunk.alignment);
      this.end = address + chunk.size;
      if (this.end > ADDRESS_LIMIT) {
        throw fileError(chunk.owner, `${chunk.name} (${byteSize(chunk.size)}) does not fit below 4 GiB`);
      }
      return { chunk, address };
    });
  }

  private buildImage(placed: readonly PlacedChunk[], start: number): Uint8Array {
    let end = start;
    for (const { chunk, address } of placed) {
      if (chunk.bytes.length === 0) continue;
      this.padding += address - end;
      if (this.padding > MAX_PADDING_BYTES) {
        throw fileError(
          chunk.owner,
          `placing ${chunk.name} takes over ${byteSize(MAX_PADDING_BYTES)} of padding`,
        );
      }
      end = address + chunk.bytes.length;
    }
    const image = new Uint8Array(end - start);
    for (const { chunk, address } of placed) {
      const bytes = image.subarray(address - start, address - start + chunk.bytes.length);
      bytes.set(chunk.bytes);
      this.placements.set(chunk, { address, bytes });
    }
    return image;
  }
}

interface PlacedChunk {
  readonly chunk: Chunk;
  readonly address: number;
}

/** `.text.foo` joins `.text`, and so on. Any other name is a section of its own. */
const FAMILY = /^\.(text|rodata|data|bss|srodata|sdata|sbss|init_array|fini_array)(?=\.|$)/;

/** Output sections in order of first appearance, except that those with no contents go last. */
function groupBySection(chunks: readonly Chunk[]): [string, Chunk[]][] {
  const groups = new Map<string, Chunk[]>();
  for (const chunk of chunks) {
    const name = FAMILY.exec(chunk.name)?.[0] ?? chunk.name;
    const members = groups.get(name) ?? [];
    members.push(chunk);
    groups.set(name, members);
  }
  for (const members of groups.values()) members.sort((a, b) => priority(a) - priority(b));
  return [...groups].sort(([, a], [, b]) => Number(isZeroFilled(a)) - Number(isZeroFilled(b)));
}

function isZeroFilled(chunks: readonly Chunk[]): boolean {
  return chunks.every((chunk) => chunk.bytes.length === 0) && chunks.some((chunk) => chunk.size > 0);
}

const DEFAULT_PRIORITY = 65536;

/** A constructor's or destructor's priority is the number that ends its section's name. */
function priority({ name }: Chunk): number {
  return Number(/^\.(?:init|fini)_array\.(\d+)$/.exec(name)?.[1] ?? DEFAULT_PRIORITY);
}
