import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeFiles } from './shell.ts';
import { ROOT } from './workspace.ts';

const MOST_LINES_SHOWN = 40;

/** Compares files, by path from the root, with what is checked in. With `--update`, it writes them. */
export function checkOrUpdate(files: Readonly<Record<string, string>>, advice: string): void {
  if (process.argv.includes('--update')) {
    writeFiles(ROOT, files);
    return;
  }
  for (const [path, text] of Object.entries(files)) {
    const stored = existsSync(join(ROOT, path)) ? readFileSync(join(ROOT, path), 'utf8') : '';
    if (stored === text) continue;
    const changes = [...linesOnlyIn(stored, text, '-'), ...linesOnlyIn(text, stored, '+')];
    console.error([`${path} is out of date:`, ...changes.slice(0, MOST_LINES_SHOWN), ''].join('\n'));
    process.exitCode = 1;
  }
  if (process.exitCode) console.error(advice);
}

function linesOnlyIn(text: string, other: string, sign: string): string[] {
  const unmatched = new Map<string, number>();
  for (const line of other.split('\n')) unmatched.set(line, (unmatched.get(line) ?? 0) + 1);
  return text.split('\n').flatMap((line) => {
    const count = unmatched.get(line) ?? 0;
    unmatched.set(line, count - 1);
    return count > 0 ? [] : `${sign} ${line}`;
  });
}
