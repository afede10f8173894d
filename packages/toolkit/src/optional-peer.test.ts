import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { importOptional } from './optional-peer.ts';

const load = (specifier) => async () => createRequire(import.meta.url)(specifier);

test('gives the install command for a package that is absent', async () => {
  await expect(importOptional('@lanewise/absent', 'running C', load('@lanewise/absent/cli'))).rejects.toThrow(
    'running C needs the package @lanewise/absent; install it with: npm install @lanewise/absent',
  );
});

test('gives the module if it is there, and passes on other failures', async () => {
  expect(await importOptional('commander', 'this', load('commander'))).toHaveProperty('Command');
  await expect(importOptional('commander', 'this', load('@lanewise/absent'))).rejects.toThrow(/^Cannot find/);
});
