// The checker of the docs' samples must be able to fail.

import { describe, expect, test } from 'vitest';
import { checkSample } from '../scripts/samples/check.ts';
import { samplesIn } from '../scripts/samples/pages.ts';
import { scratchFolder } from '../scripts/support/shell.ts';
import { ROOT } from '../scripts/support/workspace.ts';

const place = { cwd: scratchFolder(), env: { LANEWISE_ROOT: ROOT } };

async function check(language, text, directive) {
  const comment = directive ? `<!-- sample ${directive} -->\n` : '';
  const [sample] = samplesIn(`Text.\n\n${comment}\`\`\`${language}\n${text}\n\`\`\`\n`);
  await checkSample(sample, 'numerics', place);
}

const IMPORT = "import 'node:os';\n";

describe.each([
  ['a value', 'js', `${IMPORT}Int8Array.of(1, 2); // [1, 2]: lanes`, ['2]', '3]']],
  ['what is logged', 'ts', `${IMPORT}console.log(1n as bigint, 'a'); // 1n a`, ['// 1n', '// 1']],
  ['a session', 'console', '$ printf "a\\nb\\nc\\n"\na\n...\nc', ['...\nc', '...\nb']],
  ['each line of a script', 'sh', 'true\necho done', ['true', 'false']],
  ['a package name', 'sh', 'npm install @lanewise/cc', ['/cc', '/dd']],
  ['a script name', 'sh', 'npm run lint', ['lint', 'lnit']],
  ['part of an output', 'text', 'two', ['two', 'four'], 'output of: echo one two three'],
  ['an excerpt', 'text', 'MIT /* … */ Copyright (c)', ['(c)', '(d)'], 'excerpt of: LICENSE'],
  ['a check of its own', 'json', '{}', ['{}', '[]'], 'check: grep { "$SAMPLE"'],
])('%s', (_, language, text, [right, wrong], directive) => {
  test('passes when true', () => check(language, text, directive));
  test('fails when false', () =>
    expect(check(language, text.replace(right, wrong), directive)).rejects.toThrow());
});

test('what cannot be checked fails', async () => {
  await expect(check('text', 'words')).rejects.toThrow(/nothing says how/);
  await expect(check('sh', 'true', 'skip:')).rejects.toThrow(/should start with/);
  expect(() => samplesIn('> ```js\n> quoted\n> ```\n')).toThrow(/not part of a whole sample/);
});
