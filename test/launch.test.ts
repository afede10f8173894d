// These run the built launcher in processes of their own, since V8 remembers code within one.
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, expect, test } from 'vitest';

const LAUNCH = fileURLToPath(new URL('../packages/toolkit/dist/launch.cjs', import.meta.url));

let folder: string;
const at = (...names: string[]) => join(folder, ...names);
const cacheFile = () => at('cache', readdirSync(at('cache'))[0]);
const stamp = () => statSync(cacheFile(), { bigint: true }).mtimeNs;
const sayWord = (word: string) => writeFileSync(at('word.cjs'), `exports.word = () => '${word}';`);

function run(args: string[] = [], cache = at('cache')) {
  const env = { ...process.env, LANEWISE_CACHE: cache };
  const { status, stdout, stderr } = spawnSync(process.execPath, [at('bin.cjs'), ...args], {
    env,
    encoding: 'utf8',
  });
  return `${status} ${stdout}${stderr}`.trim();
}

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'lanewise-launch-'));
  writeFileSync(at('bin.cjs'), `require(${JSON.stringify(LAUNCH)}).launch(require.resolve('./cli.cjs'));`);
  writeFileSync(at('module.mjs'), "export const word = await 'module';");
  writeFileSync(
    at('cli.cjs'),
    `exports.main = async ([command]) => {
      if (command === 'flags') require('node:v8').setFlagsFromString('--no-liftoff');
      console.log(command === 'import' ? (await import('./module.mjs')).word : require('./word.cjs').word());
      return 3;
    };`,
  );
  sayWord('one');
});

afterEach(() => rmSync(folder, { recursive: true }));

test('the second run uses the code of the first, and only a new kind of run adds to it', () => {
  expect(run(['run', 'a.s'])).toBe('3 one');
  const first = stamp();
  expect(run(['run', 'b.s'])).toBe('3 one');
  expect(stamp()).toBe(first);
  expect(run(['run', 'a.s', '--trace'])).toBe('3 one');
  expect(stamp()).not.toBe(first);
});

test('a module that changed is compiled again, even with the same length and date', () => {
  utimesSync(at('word.cjs'), 1, 1);
  run();
  sayWord('two');
  utimesSync(at('word.cjs'), 1, 1);
  expect(run()).toBe('3 two');
});

test.each([
  ['cut short', (bytes: Buffer) => bytes.subarray(0, -100)],
  ['empty', () => ''],
  ['not an index', () => '{"modules":7}\n'],
  ['changed inside its code', (bytes: Buffer) => withConstantChanged(bytes)],
])('a cache that is %s is replaced', (_, damage) => {
  run();
  const damaged = Buffer.from(damage(readFileSync(cacheFile())));
  writeFileSync(cacheFile(), damaged);
  expect(run()).toBe('3 one');
  expect(readFileSync(cacheFile()).equals(damaged)).toBe(false);
});

/** The word stands in the source, and then in each copy of the code. */
function withConstantChanged(bytes: Buffer) {
  bytes.write('two', bytes.indexOf('one', bytes.indexOf("'one'") + 5));
  return bytes;
}

test('a cache that others could have written is not used', () => {
  run();
  const bytes = withConstantChanged(withConstantChanged(readFileSync(cacheFile())));
  writeFileSync(cacheFile(), bytes);
  expect(run()).toBe('3 two');
  chmodSync(cacheFile(), 0o666);
  expect(run()).toBe('3 one');
});

test('a cache folder that cannot be made is passed over in silence', () => {
  expect(run([], at('word.cjs', 'cache'))).toBe('3 one');
});

test('a command that changes the flags of V8 still gets a cache that lasts', () => {
  expect(run(['flags'])).toBe('3 one');
  const first = stamp();
  expect(run(['flags'])).toBe('3 one');
  expect(stamp()).toBe(first);
});

test('cached code can import an ES module', () => {
  expect([run(['import']), run(['import'])]).toEqual(['3 module', '3 module']);
});
