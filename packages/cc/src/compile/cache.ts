import manifest from '../../package.json' with { type: 'json' };
import { Reader, Writer } from '../wasm/bytes.ts';

/** A lasting store for compiled code. A key holds whole sources, so a store will want to hash it. */
export interface CompileCache {
  /** Gives exactly the bytes that were set, or undefined. */
  get(key: string): Uint8Array | undefined;
  set(key: string, bytes: Uint8Array): void;
}

export interface CacheEntry<Details> {
  /** Anything that JSON can hold. */
  readonly details: Details;
  readonly bytes: Uint8Array;
}

/** Raise it when the same inputs would give another entry. */
const FORMAT = 3;
const MEMORY_BYTES = 64 * 2 ** 20;

/** Least recently used first. */
const inMemory = new Map<string, Uint8Array>();
let bytesInMemory = 0;

/** Looks in memory, then in `store`, and only then calls `make`. */
export async function cached<Details>(
  store: CompileCache | undefined,
  inputs: string,
  make: () => Promise<CacheEntry<Details>>,
): Promise<CacheEntry<Details>> {
  const key = `${FORMAT} ${manifest.version} ${manifest.dependencies['@yowasp/clang']} ${inputs}`;
  let packed = inMemory.get(key) ?? store?.get(key);
  if (!packed) {
    const { details, bytes } = await make();
    const writer = new Writer();
    writer.name(JSON.stringify(details));
    writer.sized(bytes);
    packed = writer.bytes.slice();
    store?.set(key, packed);
  }
  remember(key, packed);
  const reader = new Reader(packed);
  return { details: JSON.parse(reader.name()), bytes: reader.sized() };
}

function remember(key: string, packed: Uint8Array): void {
  if (!inMemory.delete(key)) bytesInMemory += key.length + packed.length;
  inMemory.set(key, packed);
  for (const [oldKey, old] of inMemory) {
    if (bytesInMemory <= MEMORY_BYTES) return;
    inMemory.delete(oldKey);
    bytesInMemory -= oldKey.length + old.length;
  }
}
