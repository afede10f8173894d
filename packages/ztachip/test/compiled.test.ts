// The tests that compile C share this file, so that clang is loaded once.

import { vi } from 'vitest';
import './compiled/cli.ts';
import './compiled/examples.ts';
import './compiled/statements.ts';

vi.mock('node:fs', async (original) => {
  const [fs, { printed }] = await Promise.all([
    original<typeof import('node:fs')>(),
    import('./compiled/printed.ts'),
  ]);
  return {
    ...fs,
    writeSync(descriptor, bytes, ...rest) {
      if (!(descriptor in printed)) return fs.writeSync(descriptor, bytes, ...rest);
      printed[descriptor] += Buffer.from(bytes);
      return bytes.length;
    },
  };
});
