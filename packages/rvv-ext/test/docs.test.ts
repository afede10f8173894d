import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as authoring from '../src/extension.ts';
import * as library from '../src/index.ts';

test.each(['README.md', 'docs/extensions.md'])('the example in %s prints what it says', (page) => {
  const [, code] = /```js\n(.*?)```/s.exec(readFileSync(new URL(`../${page}`, import.meta.url), 'utf8'));
  const printed = [];
  const scope = { ...library, ...authoring, console: { log: (value) => printed.push(`${value}n`) } };
  new Function(...Object.keys(scope), code.replace(/^(import .*|export )/gm, ''))(...Object.values(scope));
  expect(printed).toEqual([/\/\/ (\d+n)/.exec(code)[1]]);
});
