import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { CRunRequest } from '@lanewise/toolkit/cli';

const PLAIN_INCLUDE = /#\s*include\s*["<]([^">\n]+)[">]/g;
/** Pasting, a spliced word, or an include that is not plain can bring in a name that no text shows. */
const HIDES_NAMES = /##|\w\\\r?\n\w|#\s*\/\*|#\s*include(?!\s*["<])/;

/** Every word in a command's sources and their headers, or undefined if that may not be all that they use. */
export function wordsInSources({ files, flags }: CRunRequest): ReadonlySet<string> | undefined {
  const texts = [...(flags.define ?? [])];
  const seen = new Set<string>();
  const visit = (path: string): void => {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile() || seen.has(realpathSync(path))) return;
    seen.add(realpathSync(path));
    // Names are ASCII, so this finds them in any encoding, UTF-16 included.
    const text = readFileSync(path, 'latin1').replaceAll('\0', '');
    texts.push(text);
    for (const [, name] of text.matchAll(PLAIN_INCLUDE)) {
      if (/[^ -~]|\\/.test(name)) throw new Error('the name depends on the encoding or the system');
      for (const folder of [dirname(path), ...(flags.include ?? [])]) visit(resolve(folder, name));
    }
  };
  try {
    for (const file of files) {
      if (!statSync(file).isFile()) return undefined;
      visit(file);
    }
  } catch {
    // The compiler reports whatever is really wrong.
    return undefined;
  }
  const all = texts.join('\n');
  return HIDES_NAMES.test(all) ? undefined : new Set(all.match(/\w+/g));
}
