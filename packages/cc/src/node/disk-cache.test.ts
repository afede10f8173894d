import { mkdtempSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { diskCache } from './disk-cache.ts';

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'cc-cache-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

const paths = () => readdirSync(folder).map((name) => join(folder, name));

test('a damaged, cut or misplaced entry is a miss, and can be replaced', () => {
  const cache = diskCache({ folder });
  cache.set('a', Uint8Array.of(1, 2, 3));
  const [path] = paths();
  const good = readFileSync(path);
  cache.set('b', Uint8Array.of(4));
  const other = readFileSync(paths().find((it) => it !== path));
  for (const bad of [good.with(-1, 9), good.subarray(0, -1), '', other]) {
    writeFileSync(path, bad);
    expect(cache.get('a')).toBeUndefined();
  }
  cache.set('a', Uint8Array.of(7));
  expect([...diskCache({ folder }).get('a')]).toEqual([7]);
});

test("drops the least recently used entries, and no one else's files", () => {
  const cache = diskCache({ folder, maxBytes: 2500 });
  writeFileSync(join(folder, 'notes.txt'), 'x'.repeat(5000));
  for (const key of ['used', 'unused']) cache.set(key, new Uint8Array(1000));
  for (const path of paths()) utimesSync(path, 1000, 1000);
  cache.get('used');
  cache.set('new', new Uint8Array(1000));
  expect(['used', 'unused', 'new'].map((key) => cache.get(key)?.length)).toEqual([1000, undefined, 1000]);
  expect(readdirSync(folder)).toContain('notes.txt');
});

test('a folder that cannot be made is no error', () => {
  writeFileSync(join(folder, 'file'), '');
  const cache = diskCache({ folder: join(folder, 'file', 'cache') });
  cache.set('a', Uint8Array.of(1));
  expect(cache.get('a')).toBeUndefined();
});
