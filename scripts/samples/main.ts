// Checks the code samples and links of every Markdown page, or of those named. It needs a build.

import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { relativeLinksIn } from '../support/links.ts';
import { ROOT } from '../support/workspace.ts';
import { checkSample } from './check.ts';
import { folderFor, linkedProject } from './folders.ts';
import { markdownFiles, readPage } from './pages.ts';

const named = process.argv.slice(2);
const paths = named.length > 0 ? named : markdownFiles();
const pages = paths.map(readPage).filter(({ samples }) => samples.length > 0);
const project = linkedProject();

test('links lead to files', () => {
  const broken = paths.flatMap((path) =>
    relativeLinksIn(readFileSync(join(ROOT, path), 'utf8'))
      .filter((link) => !existsSync(join(ROOT, path, '..', link)))
      .map((link) => `${path}: ${link}`),
  );
  assert.deepEqual(broken, []);
});

describe('samples', { concurrency: availableParallelism() }, () => {
  for (const page of pages) {
    // One at a time, since a sample may use what an earlier one wrote.
    describe(page.path, { concurrency: 1 }, () => {
      const place = folderFor(page, project);
      for (const sample of page.samples) {
        const skip = sample.directives.find(({ name }) => name === 'skip')?.value;
        test(`${page.path}:${sample.line}`, { skip }, () => checkSample(sample, page.home, place));
      }
    });
  }
});
