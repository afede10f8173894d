// Shares a cache that is too small with other processes. Every entry that it gets must be whole.

import { diskCache } from '../src/node/disk-cache.ts';

const ENTRY_BYTES = 100_000;
const cache = diskCache({ maxBytes: 4 * ENTRY_BYTES });
let hits = 0;
for (let i = 0; i < 100; i++) {
  const expected = Buffer.alloc(ENTRY_BYTES, i % 5);
  cache.set(`key ${i % 5}`, expected);
  const found = cache.get(`key ${i % 5}`);
  if (found && !expected.equals(found)) throw new Error('a torn entry');
  if (found) hits++;
}
process.exitCode = hits > 0 ? 0 : 1;
