import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { C_SAMPLES } from '../assembler/fixtures/samples.ts';
import { preprocess } from './preprocess.ts';

/** Blanks matter only within strings and where they keep tokens apart. */
const words = (text) => text.match(/"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'|\w+|[-+<=#]+|\S/g);

function cpp(source, language) {
  const flags = ['-E', '-P', '-undef', '-w', '-x', language, '-'];
  return execFileSync('aarch64-linux-gnu-gcc', flags, { input: `${source}\n`, encoding: 'utf8' });
}

const ours = (text, language) =>
  preprocess({ name: '<stdin>', text }, { language })
    .map((line) => line.text)
    .join('\n');

test.each(Object.entries(C_SAMPLES))('%s, as cpp', (_, source) => {
  expect(words(ours(source, 'c'))).toEqual(words(cpp(source, 'c')));
});

test('assembly, as cpp', () => {
  const source = `
#define ACC v4
#define STEP 16
#define BUMP(r, n) add r, r, #STEP; mov r, #(n)
#define VECTOR(n) v ## n.4s
#define LABEL(name) name:
#define TYPE(name) .type name, %function;
LABEL(top) TYPE(top) BUMP(x0, STEP + 1)
fmla ACC.4s, VECTOR(1), ACC.s[0] // don't STEP
mov w0, #'a' + STEP
b 1f`;
  const squeeze = (text) => text.replace(/\s*([,;:()+])\s*/g, '$1').trim();
  expect(squeeze(ours(source, 'assembly'))).toBe(squeeze(cpp(source, 'assembler-with-cpp')));
});
