import { PAGE_BYTES } from './layout.ts';

/** What `FormerCode` needs to know of a page. */
export interface CodePage {
  /** A live view. */
  readonly bytes: Uint8Array;
  /** Whether every byte of it may run. */
  readonly isExecutable: boolean;
}

/**
 * The pages that held running code when memory was cleared. A test suite loads or restores the same
 * code for each of its cases, and the engines keep their work on whatever comes back unchanged.
 */
export class FormerCode {
  /** Undefined for a page of which only part could run. */
  private readonly pages = new Map<number, Uint8Array | undefined>();
  /** Copies that are done with. The host is slow to free a million of them. */
  private readonly spare: Uint8Array[] = [];

  get isEmpty(): boolean {
    return this.pages.size === 0;
  }

  add(page: number, { bytes, isExecutable }: CodePage): void {
    if (!this.pages.has(page)) this.pages.set(page, isExecutable ? this.copyOf(bytes) : undefined);
  }

  /** Reports each span that now differs, forgets the pages, and gives those that can still run. */
  compare(pageNow: (page: number) => CodePage, onChange: (start: number, end: number) => void): number[] {
    const executable: number[] = [];
    for (const [page, before] of this.pages) {
      const address = page * PAGE_BYTES;
      const { bytes, isExecutable } = pageNow(page);
      if (before && isExecutable) {
        forEachDifference(before, bytes, (start, end) => onChange(address + start, address + end));
        executable.push(page);
        this.spare.push(before);
      } else {
        onChange(address, address + PAGE_BYTES);
      }
    }
    this.pages.clear();
    return executable;
  }

  private copyOf(bytes: Uint8Array): Uint8Array {
    const copy = this.spare.pop() ?? new Uint8Array(PAGE_BYTES);
    copy.set(bytes);
    return copy;
  }
}

const WORD_BYTES = Int32Array.BYTES_PER_ELEMENT;

/** Code can share its page with data, so it matters where the differences are. */
function forEachDifference(a: Uint8Array, b: Uint8Array, visit: (start: number, end: number) => void): void {
  const words = PAGE_BYTES / WORD_BYTES;
  const left = new Int32Array(a.buffer, a.byteOffset, words);
  const right = new Int32Array(b.buffer, b.byteOffset, words);
  for (let word = 0; word < words; word++) {
    if (left[word] === right[word]) continue;
    const first = word;
    while (word < words && left[word] !== right[word]) word++;
    visit(first * WORD_BYTES, word * WORD_BYTES);
  }
}
