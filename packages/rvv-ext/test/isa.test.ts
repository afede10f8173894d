import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { createMachine, target } from '../src/index.ts';

const canonical = (text) => target.options.isa.parse(text, 'isa');

test.each([
  ['RV64IMAFDC', 'rv64gc'],
  ['rv64i2p1_m2p0_a2p1_f2p2_d2p2_c2p0_zicsr2p0_zifencei2p0_zmmul1p0_zca1p0_zcd1p0', 'rv64gc'],
  ['rv32icm_zbs_zba', 'rv32imc_zba_zbs'],
  ['rv64id_zfh', 'rv64ifd_zfh'],
  ['rv32imczbb', 'rv32imc_zbb'],
  ['rv64gb_zbb', 'rv64gb'],
  ['rv32ec_zmmul', 'rv32ec_zmmul'],
])('%s is %s', (text, name) => {
  expect(canonical(text)).toBe(name);
  expect(canonical(name)).toBe(name);
});

test.each([
  ['x86', 'one starts with rv32 or rv64'],
  ['rv64mac', 'then i, e or g'],
  ['rv64gc_zfhmni', "Lanewise has no extension 'zfhmni'; did you mean 'zfhmin'?"],
  ['rv64gq', "Lanewise has no extension 'q'"],
  ['rv64gcv0p7', "Lanewise has version 1.0 of 'v', not 0.7"],
  ['rv64gc_zcf', "'zcf' exists only on RV32"],
  ['rv64g_2p0', "the version '2p0' follows no extension"],
])('%s is refused', (isa, message) => {
  expect(() => createMachine({ isa })).toThrow(message);
});

test('an ABI must suit the ISA', () => {
  expect(() => createMachine({ isa: 'rv32i', abi: 'lp64' })).toThrow('the ABI lp64 is for RV64');
  expect(() => createMachine({ isa: 'rv32if', abi: 'ilp32d' })).toThrow("needs the extension 'd'");
});

test('a snapshot fits a machine whose ISA is spelled another way', () => {
  const [first, second] = ['rv64gc_zbb', 'rv64i_zbb_c_d_a_m'].map((isa) => createMachine({ isa }));
  first.registers.set('fcsr', 0x21);
  second.restore(first.snapshot());
  expect(second.registers.get('frm')).toBe(1n);
});

test('each extension can be the first module that is imported', async () => {
  const folders = readdirSync(new URL('../src/extensions', import.meta.url)).filter(
    (name) => !name.includes('.'),
  );
  for (const name of folders) {
    vi.resetModules();
    const extensions = Object.values(await import(`../src/extensions/${name}/index.ts`)).filter(
      (it) => it.summary,
    );
    expect(extensions.length, name).toBeGreaterThan(0);
    expect(
      extensions.flatMap(({ needs = [] }) => needs),
      name,
    ).not.toContain(undefined);
  }
});
