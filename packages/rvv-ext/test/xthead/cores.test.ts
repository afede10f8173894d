import { configOf } from '@lanewise/toolkit/isa';
import { expect, test } from 'vitest';
import { CORES } from '../../src/extensions/xthead/cores.ts';
import { assemble, createMachine } from '../../src/index.ts';
import { isaSuiting } from '../../src/library.ts';
import { target } from '../../src/target.ts';

function run(source, cpu) {
  const machine = createMachine({ cpu, memory: 2 ** 24 });
  machine.load(assemble(source, { cpu }));
  machine.run();
  return machine;
}

test('each core has what the letters of its name stand for', () => {
  expect(Object.keys(CORES)).toHaveLength(25);
  for (const [cpu, isa] of Object.entries(CORES)) {
    const names = target.catalog.parse(isa).extensions.map(({ name }) => name);
    const [, series, model, letters] = /^(.)(\d+)(.*)$/.exec(cpu);
    const isFull = ['908', '910', '920'].includes(model);
    const expected = {
      e: model === '902',
      m: model !== '902' || letters.includes('m'),
      f: isFull || letters.includes('f'),
      d: isFull || letters.includes('d'),
      v: cpu === 'c908v',
      zpn: letters.includes('p'),
      xtheadvector: model === '920' || cpu === 'c906fdv',
      xtheadmac: model !== '902',
      xtheadmempair: series !== 'e',
      xtheadfmemidx: series !== 'e' && cpu !== 'c906',
    };
    expect(Object.fromEntries(Object.keys(expected).map((it) => [it, names.includes(it)])), cpu).toEqual(
      expected,
    );
    expect(isa.startsWith(series === 'e' ? 'rv32' : 'rv64'), cpu).toBe(true);
  }
});

test('cpu chooses the hart', () => {
  expect(run('li a0, 6; th.mula a0, a0, a0', 'E906').registers.get('a0')).toBe(42n);
  expect(run('vsetivli a0, 3, e8', 'c908v').registers.get('a0')).toBe(3n);
});

test.each([
  ['e902', 'mul a0, a0, a0', "needs the extension 'm'"],
  ['e902', 'th.addsl a0, a0, a0, 1', "needs the extension 'xtheadba'"],
  ['c910', 'vadd.vv v1, v2, v3', "needs the extension 'v'"],
  [
    'c920',
    'vadd.vv v1, v2, v3',
    "'vadd.vv' needs Vector 0.7, which this core has but Lanewise does not implement",
  ],
  ['c920', 'th.vlw.v v1, (a0)', 'needs Vector 0.7'],
  ['c920', 'csrr a0, vl', 'needs Vector 0.7'],
  ['c906fdv', '.word 0x0085f557', 'needs Vector 0.7'],
  ['r920', '.word 0x12056087', 'needs Vector 0.7'],
  ['e907p', 'kadd16 a0, a1, a2', "'kadd16' needs the P extension"],
  ['e906fdp', '.word 0x10c58577', 'needs the P extension'],
  ['c910', 'th.lwia a0, (a0), 1, 0', 'rd and rs1 must differ'],
  ['c930', 'nop', 'cpu must be one of e902, '],
])('on the %s, `%s` is refused with the reason', (cpu, source, reason) => {
  expect(() => run(source, cpu)).toThrow(reason);
});

test('cpu and isa must not disagree', () => {
  const configure = (isa) => target.configure(configOf(target, { cpu: 'c906', isa })).plan.isa.name;
  expect(configure('rv64imacxtheadc')).toBe('rv64imac_xtheadc');
  expect(() => configure('rv32i')).toThrow('give cpu or isa, not both');
});

test.each(['rv64i2p0_m2p0_f2p0_d2p0_v0p7_xtheadc2p0', 'rv64gc_xtheadvector1p0_xtheadc'])(
  'a file built for %s is not run as RVV 1.0',
  (recorded) => {
    expect(isaSuiting(target, [recorded])).toBe('rv64gc_zfh_zba_zbb_zbs_xtheadc_xtheadvector');
  },
);
