import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { fitNonlinearTable } from '../../src/extensions/zvw/index.ts';
import { assemble, createMachine } from '../../src/index.ts';
import { evaluate, NAMES, worstError } from './errors.ts';

const page = readFileSync(new URL('../../docs/zvw.md', import.meta.url), 'utf8');

test.each(NAMES)('the tables for %s have the errors that the docs give', (name) => {
  const row = page.split('\n').find((line) => line.startsWith(`| \`${name}\``) && /e-\d/.test(line));
  const measured = [4, 8, 12, 16].map((segments) => worstError(name, segments, 1000).toExponential(1));
  expect(measured).toEqual(row.match(/\d\.\de-\d/g));
});

test('a negative input has a reciprocal, and an input with no result leaves its element alone', () => {
  const { mantissas, exponents } = evaluate('reciprocal', 16, [-5, 0], 0);
  expect(mantissas[0] / 2 ** exponents[0]).toBeCloseTo(-0.2, 3);
  expect(mantissas[1]).toBe(-7);
  for (const name of ['sqrt', 'rsqrt', 'log2'])
    expect(evaluate(name, 4, [0, -1], 0).mantissas).toEqual([-7, -7]);
});

test('the fit refuses what the unit does not have', () => {
  expect(() => fitNonlinearTable('sin', 8)).toThrow(
    "one of reciprocal, sqrt, rsqrt, log2, arctan, not 'sin'",
  );
  expect(() => fitNonlinearTable('sqrt', 5)).toThrow("one of 4, 8, 12, 16, not '5'");
});

test.each([
  ['rv64gcv_zvw', "'zvw' exists only on RV32"],
  ['rv32gcv_zvw_zvbb', "'zvw' and 'zvbb' cannot be combined"],
  ['rv32gcv_zvkn_zvw', "'zvw' and 'zvkn' cannot be combined"],
])('%s is refused', (isa, message) => {
  expect(() => createMachine({ isa })).toThrow(message);
});

function run(source) {
  const machine = createMachine({ isa: 'rv32gcv_zvw' });
  machine.load(assemble(source, { isa: 'rv32gcv_zvw' }));
  machine.run();
  return machine;
}

test.each([
  ['e16, m1', 'vdscmul.vv v1, v2, v3', 'this instruction needs SEW 32'],
  ['e32, m1', 'vperm.vi v1, v2, 9', 'there is no pattern 9'],
  ['e32, m1', 'csrwi vnlcr, 5; vnlm.vv v1, v2, v3', 'vnlcr asks for function 5'],
  ['e32, m2', 'vdscmaco.vv v1, v2, v5', 'v5 is misaligned'],
])('with %s, `%s` traps with its reason', (vtype, line, reason) => {
  expect(() => run(`vsetivli zero, 4, ${vtype}; ${line}`)).toThrow(reason);
});

test('vacc shows each accumulator as 80 bits', () => {
  const machine = run(
    'vsetivli zero, 2, e32, m1; li a0, 1 << 31; vmv.v.x v1, a0; vmv.v.i v2, 3; vdsmac.vv v1, v2',
  );
  const sum = BigInt.asUintN(80, -3n * 2n ** 31n);
  expect(machine.registers.get('vacc')).toBe((sum << 80n) | sum);
});

test('the example in the docs prints what it says', () => {
  const [, code] = /```js\n(.*?)```/s.exec(page);
  const printed = [];
  const scope = { assemble, createMachine, console: { log: (value) => printed.push(`${value}`) } };
  new Function(...Object.keys(scope), code.replace(/^import .*/gm, ''))(...Object.values(scope));
  expect(printed).toEqual([/; \/\/ (.*)\n$/.exec(code)[1]]);
});

async function outputOf(load, vlen) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  vi.stubEnv('VLEN', vlen);
  await load();
  const output = log.mock.calls.map(([line]) => `${line}\n`).join('');
  log.mockRestore();
  vi.unstubAllEnvs();
  return output;
}

test('the FFT has the SNR that the docs give', async () => {
  const output = await outputOf(() => import('../../examples/zvw/fft.js'), '1024');
  expect(Number(/SNR (\S+) dB/.exec(output)[1])).toBeGreaterThan(55);
  expect(page).toContain(output);
});

test('the OFDM receiver recovers the bits, with the SNR that the docs give', async () => {
  const output = await outputOf(() => import('../../examples/zvw/ofdm.js'), '1024');
  expect(output).toContain('bit errors: 0 of 8192');
  expect(page).toContain(output);
});

test('it recovers them with the shortest vectors too', async () => {
  expect(await outputOf(() => import('../../examples/zvw/ofdm.js?again'), '128')).toContain(
    'bit errors: 0 of',
  );
});
