import { expect, test } from 'vitest';
import { DATA, mapData } from '../../../../test/support/cases.ts';
import { assemble, createMachine } from '../../src/index.ts';

function machineWith(source, options = {}) {
  const machine = createMachine({ jitThreshold: 0, memory: 2 ** 24, ...options });
  machine.load(assemble(source, { isa: options.isa, extensions: options.extensions }), { bare: true });
  mapData(machine);
  return machine;
}

test.each([
  ['e64, mf2', 'vadd.vv v1, v2, v3', 'vtype.vill is set'],
  ['e8, m4', 'vadd.vv v4, v8, v14', 'LMUL 4, v14 is misaligned: a group of 4 registers'],
  ['e8, m8', 'vwadd.vv v0, v16, v24', 'the 16-bit elements of v0 need EMUL 16'],
  ['e64, m1', 'vnsrl.wi v1, v2, 0', 'v2 would have EEW 128, but ELEN is 64'],
  ['e8, m1', 'vzext.vf8 v1, v2', 'v2 would have EEW 1, but the least is 8'],
  ['e8, m1', 'vadd.vv v0, v2, v3, v0.t', 'the destination v0 overlaps the mask'],
  [
    'e8, m1',
    'vwadd.vv v2, v2, v4',
    'v2-v3 overlaps the source v2, which a wider result may do only at its own high end',
  ],
  ['e8, mf2', 'vwadd.vv v2, v2, v4', 'only if the source has EMUL 1 or more'],
  ['e8, m2', 'vmseq.vi v3, v2, 0', 'only at the low end of the source'],
  ['e8, m1', 'vrgather.vi v2, v2, 0', 'which this instruction forbids'],
  ['e8, m4', 'vlseg3e8.v v0, (a0)', '3 fields of EMUL 4 need 12 registers'],
  ['e8, m1', 'vsseg3e8.v v30, (a0)', '3 fields from v30 run past v31'],
  ['e8, m1', 'vfadd.vv v1, v2, v3', '8-bit floats, which do not exist'],
  [
    'e8, m1',
    'csrwi vstart, 1; vredsum.vs v1, v2, v3',
    'vstart is 1, but this instruction must start at element 0',
  ],
  ['e32, m1', 'fsrmi 5; vfmv.v.f v1, fa0', 'frm is 5'],
  ['e32, m1', 'li a0, 0x6000; csrc mstatus, a0; vfmv.v.f v1, fa0', 'mstatus.FS is Off'],
  ['e32, m1', 'li a0, 0x600; csrc mstatus, a0; vmv1r.v v1, v2', 'mstatus.VS is Off'],
])('under %s, %s traps: %s', (vtype, text, reason) => {
  expect(() => machineWith(`vsetivli zero, 1, ${vtype}; ${text}`).run()).toThrow(reason);
});

test.each([
  ['rv32i_zve32x', 'e64', 'vmv.v.i v1, 0', 'vtype.vill is set'],
  ['rv32i_zve32x', 'e8, mf8', 'vmv.v.i v1, 0', 'vtype.vill is set'],
  ['rv32i_zve32f', 'e32', 'vfwadd.vv v2, v4, v5', 'ELEN is 32'],
  ['rv64i_zve64f', 'e64', 'vfadd.vv v2, v4, v5', "64-bit floats need the extension 'zve64d'"],
  ['rv64i_zve64d', 'e64', 'vmulh.vv v2, v4, v5', "vmulh needs the extension 'v'"],
  ['rv64gcv', 'e16', 'vfwcvt.f.f.v v2, v4', "16-bit floats need the extension 'zvfhmin'"],
  ['rv64gcv_zvfhmin', 'e16', 'vfwcvt.f.f.v v2, v4; vfwcvt.x.f.v v2, v4', "need the extension 'zvfh'"],
])('on %s under %s, %s traps: %s', (isa, vtype, text, reason) => {
  expect(() => machineWith(`vsetivli zero, 1, ${vtype}; ${text}`, { isa }).run()).toThrow(reason);
});

test.each([
  [{}, 16n],
  [{ isa: 'rv64gcv_zvl512b' }, 64n],
  [{ isa: 'rv32i_zve32x', vlen: 32 }, 4n],
  [{ vlen: 65536 }, 8192n],
])('with %j, vlenb is %i, and a whole group is copied', (options, vlenb) => {
  const [from, to] = [DATA.start, DATA.start + DATA.size / 2];
  const copy = `li a0, ${from}; li a1, ${to}; vsetvli a2, zero, e8, m8; vle8.v v24, (a0); vs8r.v v24, (a1)`;
  const machine = machineWith(copy, options);
  machine.run();
  expect(['vlenb', 'a2'].map((name) => machine.registers.get(name))).toEqual([vlenb, 8n * vlenb]);
  const [source, target] = [from, to].map((at) => machine.memory.read(at, 8 * Number(vlenb)));
  expect(Buffer.compare(source, target)).toBe(0);
});

test('a vlen below what the ISA promises is refused', () => {
  expect(() => createMachine({ vlen: 64 })).toThrow('vlen is 64, but this ISA includes zvl128b');
});

test('misa has the bit of V only with all of V', () => {
  const bitOf = (isa) => (createMachine({ isa }).registers.get('misa') >> 21n) & 1n;
  expect([undefined, 'rv64gc_zve64d'].map(bitOf)).toEqual([1n, 0n]);
});

const NEAR_THE_END = `li a0, ${DATA.start + DATA.size - 10}; vsetivli zero, 4, e32`;

test.each(['reference', 'jit'])('%s: a fault leaves vstart at its element, or shortens vl', (engine) => {
  const plain = machineWith(`${NEAR_THE_END}; vle32.v v1, (a0)`, { engine });
  expect(() => plain.run()).toThrow('runs past the end');
  const early = machineWith(`${NEAR_THE_END}; vle32ff.v v1, (a0)`, { engine });
  early.run();
  const state = ({ registers }) => ['vl', 'vstart'].map((name) => registers.get(name));
  expect([plain, early].map(state)).toEqual([
    [4n, 2n],
    [2n, 0n],
  ]);
  const loaded = plain.memory.read(DATA.start + DATA.size - 10, 8);
  for (const { registers } of [plain, early]) expect(registers.bytes('v1').subarray(0, 8)).toEqual(loaded);
  const first = machineWith(`${NEAR_THE_END}; addi a0, a0, 8; vle32ff.v v1, (a0)`, { engine });
  expect(() => first.run()).toThrow('runs past the end');
});

test.each(['vmv.s.x v1, a0', 'vfmv.f.s fa0, v1', 'vslideup.vi v1, v2, 1', 'vl1re64.v v1, (a0)'])(
  '%s clears vstart',
  (text) => {
    const machine = machineWith(`vsetivli zero, 4, e32; csrwi vstart, 3; ${text}`);
    machine.run();
    expect(machine.registers.get('vstart')).toBe(0n);
  },
);
