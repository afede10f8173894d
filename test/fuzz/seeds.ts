// Good inputs, from the examples and the bundled vectors.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { constants, gunzipSync } from 'node:zlib';
import * as arm from '../../packages/arm-mm/src/index.ts';
import * as c66x from '../../packages/c66x/src/index.ts';
import * as lapu128 from '../../packages/lapu128/src/index.ts';
import * as riscv from '../../packages/rvv-ext/src/index.ts';
import * as xuantie from '../../packages/xuantie/src/index.ts';
import { DEPTH } from '../support/cases.ts';

export const LIBRARIES = { 'arm-mm': arm, 'rvv-ext': riscv, xuantie, c66x, lapu128 };

const PACKAGES = fileURLToPath(new URL('../../packages', import.meta.url));

/** The paths of the matching files, at any depth in a folder under `packages`. */
export function filesIn(folder: string, pattern: RegExp): string[] {
  const names = readdirSync(join(PACKAGES, folder), { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => pattern.test(name))
    .map((name) => join(PACKAGES, folder, name))
    .sort();
}

export const textsIn = (folder: string, pattern: RegExp) =>
  filesIn(folder, pattern).map((path) => readFileSync(path, 'utf8'));

const PACKED_BYTES_READ = 2000 * DEPTH;
/** Each set of options has its own instruction tables, which are slow to build. */
const CONFIGS_KEPT = 2 * DEPTH;

/** Cases of the options that are commonest in a target's vectors. */
export function vectorCases(target: string) {
  const groups = new Map<string, ReturnType<typeof firstCases>>();
  for (const it of firstCases(target)) {
    const key = JSON.stringify(it.config);
    if (!groups.get(key)?.push(it)) groups.set(key, [it]);
  }
  const commonestFirst = [...groups.values()].sort((a, b) => b.length - a.length);
  return commonestFirst.slice(0, CONFIGS_KEPT).flat();
}

/** The cases at the start of each vector file, each with its file's options. */
function firstCases(target: string) {
  return filesIn(`conformance/vectors/${target}`, /\.gz$/).flatMap((path) => {
    const packed = readFileSync(path).subarray(0, PACKED_BYTES_READ);
    const lines = gunzipSync(packed, { finishFlush: constants.Z_SYNC_FLUSH }).toString().split('\n');
    const [header, ...cases] = lines.slice(0, -1).map((line) => JSON.parse(line));
    return cases.map((it) => ({ ...it, config: { ...header.config, ...it.config } }));
  });
}
