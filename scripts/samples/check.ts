import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { type Place, quoted, shell, tryShell, writeFiles } from '../support/shell.ts';
import { ROOT } from '../support/workspace.ts';
import type { Sample } from './pages.ts';
import { checkedScript, importFor } from './script.ts';

const STAND_INS = `source ${quoted(join(ROOT, 'scripts/samples/stand-ins.sh'))}`;

interface Job {
  readonly text: string;
  /** Code that the reader is not shown, to run first. */
  readonly given: string;
  /** A name for the sample as a file, without an extension. */
  readonly file: string;
  readonly home: string;
  readonly place: Place;
}

const BY_LANGUAGE: Readonly<Record<string, (job: Job) => Promise<unknown>>> = {
  js: runScript,
  ts: runScript,
  sh: ({ given, text, place }) => shell([STAND_INS, given, text].join('\n'), place),
  console: runSession,
  asm: (job) => checkWith(`lanewise-${job.home} asm "$SAMPLE" -o "$SAMPLE.bin"`, 's', job),
  c: (job) => checkWith('gcc -fsyntax-only "$SAMPLE"', 'c', job),
  cpp: (job) => checkWith('g++ -fsyntax-only "$SAMPLE"', 'cpp', job),
};

/** Throws unless the sample does what its page shows. */
export async function checkSample(sample: Sample, home: string, place: Place): Promise<void> {
  const values = (name: string): string[] =>
    sample.directives.filter((it) => it.name === name).map(({ value }) => value);
  const text = values('replace').reduce(replaced, sample.text);
  const job = { text, given: values('given').join('\n'), file: `sample-${sample.line}`, home, place };
  const [[source], [producer], [checker]] = ['excerpt of', 'output of', 'check'].map(values);
  if (source) return matchSource(text, source);
  if (producer) return matchOutput(producer, job);
  if (checker) return checkWith(checker, sample.language, job);
  const check = BY_LANGUAGE[sample.language];
  if (!check)
    throw new Error(`nothing says how to check this '${sample.language}' block; see CONTRIBUTING.md`);
  await check(job);
}

function replaced(text: string, directive: string): string {
  const [, old, fresh] = /^`([^`]+)` with `([^`]*)`, since \S/.exec(directive) ?? [];
  assert.ok(old, `write '${directive}' as: \`OLD\` with \`NEW\`, since REASON`);
  assert.ok(text.includes(old), `the sample has no '${old}' to replace`);
  return text.replaceAll(old, () => fresh);
}

async function runScript({ text, given, file, home, place }: Job): Promise<void> {
  const code = `${given}\n${text}`;
  const specifier = `@lanewise/${home}`;
  const names = (): string[] => Object.keys(createRequire(join(place.cwd, file))(specifier));
  const imports = /^import /m.test(code) ? '' : importFor(code, specifier, names());
  writeFiles(place.cwd, { [`${file}.mjs`]: checkedScript(`${imports}\n${code}`) });
  await shell(`node ${file}.mjs`, place);
}

/** A command whose output is shown must print just that. Any other must succeed. */
async function runSession({ text, given, place }: Job): Promise<void> {
  assert.match(text, /^\$ /, 'a console sample starts with a command');
  if (given) await shell(given, place);
  for (const exchange of text.split(/^\$ /m).slice(1)) {
    const [command] = /^(?:.*\\\n)*.*\n/.exec(exchange) ?? [exchange];
    const shown = exchange.slice(command.length).trimEnd();
    const script = `${STAND_INS}\n${command}`;
    if (shown) requireShown(shown, (await tryShell(script, place)).output);
    else await shell(script, place);
  }
}

async function matchOutput(command: string, { text, given, place }: Job): Promise<void> {
  const { output } = await tryShell(`${given}\n${command}`, place);
  requireShown(`...${text.trimEnd()}...`, output);
}

/** `...` stands for any text, and blanks at the ends of lines do not count. */
function requireShown(shown: string, output: string): void {
  const trimmed = (text: string): string => text.replace(/ +$/gm, '').trimEnd();
  const parts = trimmed(shown)
    .split('...')
    .map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  const pattern = new RegExp(`^${parts.join('[^]*?')}$`);
  assert.ok(pattern.test(trimmed(output)), `the page shows:\n${shown}\nbut the output is:\n${output}`);
}

async function checkWith(
  command: string,
  extension: string,
  { text, given, file, place }: Job,
): Promise<void> {
  const SAMPLE = `${file}.${extension}`;
  writeFiles(place.cwd, { [SAMPLE]: text });
  await shell(`${given}\n${command}`, { ...place, env: { ...place.env, SAMPLE } });
}

/** Layout does not count, and a comment stands for any code that the page leaves out. */
function matchSource(text: string, path: string): void {
  const squeezed = (code: string): string => code.replace(/\s+/g, '').replace(/,(?=[)\]}])|[,;]$/g, '');
  const source = squeezed(readFileSync(join(ROOT, path), 'utf8'));
  let from = 0;
  for (const part of text.split(/\/\*.*?\*\/|\/\/ .*/)) {
    from = source.indexOf(squeezed(part), from);
    assert.ok(from >= 0, `${path} does not have:\n${part}`);
  }
}
