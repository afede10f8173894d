// The ISA that a command's files ask for.

import { readFileSync, statSync } from 'node:fs';
import { type InputFile, isArchive, isElf } from '@lanewise/toolkit/isa';
import { recordedIsas } from './elf/architecture.ts';
import { isaSuiting } from './library.ts';
import type { RiscvTarget } from './target.ts';

/** A larger file is left to the command, which has its own limits. */
const LARGEST_FILE_READ = 2 ** 28;
/** Room for a licence above a source's `.attribute`. */
const SOURCE_START_BYTES = 2 ** 16;

/** ELF files record their ISA, and a compiler's assembly declares it near the top. */
export function impliedIsa(target: RiscvTarget, paths: readonly string[]): string {
  const files = paths.flatMap(readRegularFile);
  const objects = files.filter(({ bytes }) => isElf(bytes) || isArchive(bytes));
  // The directive is ASCII, so without the zero bytes and the byte-order mark it is the same in any encoding.
  const starts = files.map(({ bytes }) =>
    new TextDecoder().decode(bytes.subarray(0, SOURCE_START_BYTES)).replace(/[\0\ufffd]/g, ''),
  );
  const declared = starts.flatMap(
    (text) =>
      /^[ \t]*\.attribute\s+(?:5|arch)\s*,\s*"(rv(?:32|64)[ieg]\w*)"/im.exec(text)?.[1].toLowerCase() ?? [],
  );
  return isaSuiting(target, [...recordedIsas(objects), ...declared]);
}

/** A pipe can be read only once, and the command reports a file that cannot be read. */
function readRegularFile(name: string): InputFile[] {
  try {
    const status = statSync(name);
    return status.isFile() && status.size <= LARGEST_FILE_READ ? [{ name, bytes: readFileSync(name) }] : [];
  } catch {
    return [];
  }
}
