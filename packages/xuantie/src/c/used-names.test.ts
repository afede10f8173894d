import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { wordsInSources } from './used-names.ts';

const folder = mkdtempSync(join(tmpdir(), 'lanewise-'));
afterAll(() => rmSync(folder, { recursive: true }));

function wordsIn(source, flags = {}) {
  writeFileSync(join(folder, 'main.c'), source);
  return wordsInSources({ files: [join(folder, 'main.c')], args: [], flags });
}

test('words come from headers, include folders and macros, in any encoding', () => {
  mkdirSync(join(folder, 'include'));
  writeFileSync(join(folder, 'near.h'), '#include "near.h"\n#include <far.h>\nvadd_s8');
  writeFileSync(join(folder, 'include/far.h'), '\ufeffvsub_s8', 'utf16le');
  const words = wordsIn('#include "near.h"', { include: [join(folder, 'include')], define: ['F=vmul_s8'] });
  expect([...words]).toEqual(expect.arrayContaining(['vadd_s8', 'vsub_s8', 'vmul_s8']));
});

test.each(['#define F(t) vadd_##t', '#include NAME', 'vadd_\\\ns8'])('%j may hide a name', (source) => {
  expect(wordsIn(source)).toBeUndefined();
});
