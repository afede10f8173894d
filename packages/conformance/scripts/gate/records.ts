// What each declared test file and each bundled vector file executed when it last ran.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Executions } from '../../src/coverage/coverage.ts';

const USUAL_FOLDER = fileURLToPath(new URL('../../../../node_modules/.cache/coverage', import.meta.url));

interface StoredRecord extends Executions {
  readonly format: 1;
  /** Of the test and its data, as they were when it started. */
  readonly digest: string;
}

/** A test file, and the vector file or program folder that it runs, if any. */
export type Source = readonly [test: string, vectors?: string];

export class Records {
  private readonly folder: string;

  constructor(folder = USUAL_FOLDER) {
    this.folder = folder;
  }

  /** Drops the last record, so that a run that dies leaves none. Gives the function that writes the next. */
  start(source: Source): (executions: Executions) => void {
    const path = this.pathOf(source);
    rmSync(path, { force: true });
    const digest = digestOf(source);
    return ({ basis, executed }) => {
      const record: StoredRecord = { format: 1, digest, basis, executed: [...executed] };
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(path, JSON.stringify(record));
    };
  }

  /** The record, or why there is none that can be believed. */
  read(source: Source): Executions | string {
    const [test, name = test] = source;
    if (!existsSync(test)) return `${test} is not there`;
    const record = parse(this.pathOf(source));
    if (record?.format !== 1) return `${name} has not been run`;
    return record.digest === digestOf(source) ? record : `${name} has changed since it was run`;
  }

  private pathOf(source: Source): string {
    return join(this.folder, `${createHash('sha256').update(source.join('\n')).digest('hex')}.json`);
  }
}

function parse(path: string): StoredRecord | undefined {
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    return undefined;
  }
}

function digestOf([test, vectors]: Source): string {
  const hash = createHash('sha256');
  for (const file of [...withHelpers(test), ...(vectors ? filesAt(vectors) : [])]) {
    hash.update(readFileSync(file));
  }
  return hash.digest('hex');
}

/** A test file, and all that it imports from outside `src/`. */
function withHelpers(test: string): Set<string> {
  const files = new Set([test]);
  for (const file of files) {
    for (const [, specifier] of readFileSync(file, 'utf8').matchAll(/ from '(\.[^']+)';$/gm)) {
      const helper = resolve(dirname(file), specifier);
      if (!specifier.includes('/src/') && existsSync(helper)) files.add(helper);
    }
  }
  return files;
}

function filesAt(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesAt(join(path, name)));
}
