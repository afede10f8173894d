import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LONGEST_LINE } from '../packages/conformance/src/node/read-lines.ts';
import { LIMITS } from '../packages/toolkit/src/assembler/limits.ts';
import { MOST_BINARY_BYTES } from '../packages/toolkit/src/cli/files.ts';
import { MOST_VALUES } from '../packages/toolkit/src/data/text-file.ts';

const page = readFileSync(new URL('../docs/limits.md', import.meta.url), 'utf8');

const UNITS = { MiB: 2 ** 20, GiB: 2 ** 30 };

function figuresOf(label: string) {
  const row = page.split('\n').find((line) => line.startsWith(`| ${label}`)) ?? '';
  return [...row.matchAll(/(\d+(?:,\d{3})*)(?: ([MG]iB))?/g)].map(
    ([, digits, unit]) => Number(digits.replaceAll(',', '')) * (UNITS[unit] ?? 1),
  );
}

test.each([
  ['A source, CSV or hex file', [LIMITS.fileBytes]],
  ['Values in a CSV', [MOST_VALUES]],
  ['A file for `.incbin`', [LIMITS.programBytes]],
  ['Any other file', [MOST_BINARY_BYTES]],
  ['Includes', [LIMITS.includeDepth, LIMITS.includes, LIMITS.repeatedIncludeBytes]],
  ['Nesting of macros', [LIMITS.macroDepth]],
  ['Nesting of macros', [LIMITS.expressionDepth]],
  ['Nesting of conditionals', [LIMITS.conditionalDepth]],
  ['A number in a source', [LIMITS.numberLength]],
  ['Output of macros', [LIMITS.expandedStatements, LIMITS.expandedCharacters, LIMITS.operatorsPerStatement]],
  ['Output of preprocessor', [LIMITS.lineTokens, LIMITS.fileTokens, LIMITS.tokensPerCharacter]],
  ['Code and data', [LIMITS.programBytes]],
  ['bss', [LIMITS.bssBytes]],
  ['An alignment', [LIMITS.alignment]],
  ['Passes', [LIMITS.passes, LIMITS.relaxationPasses]],
  ['Errors shown', [LIMITS.diagnostics]],
  ['A line of a vector file', [LONGEST_LINE]],
])('docs/limits.md agrees with the code: %s', (label, figures) => {
  expect(figuresOf(label)).toEqual(figures);
});
