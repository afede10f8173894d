import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { configOf } from '@lanewise/toolkit/isa';
import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { DEPTH } from '../../../../test/support/cases.ts';
import { xtensor } from '../../src/extensions/xtensor/index.ts';
import { assemble, createMachine } from '../../src/index.ts';
import { target } from '../../src/target.ts';
import { range } from './model/scene.ts';
import { LANE, lay, MAIN, MODELS, stage } from './model/staging.ts';
import { vectorFile } from './model/vectors.ts';

const SCENES = 4 * DEPTH;
const config = { isa: 'rv64gcv_xtensor', vlen: 512 };
const { plan } = target.configure(configOf(target, config));
const machines = ['reference', 'jit'].map((engine) => createMachine({ ...config, engine, memory: 2 ** 24 }));
const executed = new Set<string>();

function localMemory({ memory }) {
  return Buffer.from(memory.wasm.buffer, plan.layoutOf(xtensor).local, 32 * LANE);
}

function load(machine, lines: string[]) {
  machine.load(assemble(lines.join('\n'), config), { bare: true });
}

function run(machine) {
  expect(machine.run().reason).toBe('end');
  for (const mnemonic of machine.statistics.byReference.keys()) executed.add(mnemonic);
}

/** Undefined if two images are the same. */
function firstDifference(actual: Buffer, expected: Buffer) {
  if (actual.equals(expected)) return undefined;
  const at = actual.findIndex((byte, i) => byte !== expected[i]);
  const around = (image) => image.toString('hex', Math.max(0, at - 4), at + 4);
  return `around 0x${at.toString(16)} is ${around(actual)}, not ${around(expected)}`;
}

const expectedLocal = Buffer.alloc(32 * LANE);
const BACKGROUND = 0xa5;

test.each(Object.keys(MODELS))('%s equals plain loops, and writes nothing else', (mnemonic) => {
  const random = new Random(mnemonic);
  expectedLocal.fill(0);
  const hasKernel = /^(conv|mm|fcmm)/.test(mnemonic);
  for (let number = 0; number < SCENES; number++) {
    const { scene, setUp, use, locals, globals } = stage(mnemonic, random);
    const used = Math.max(0, ...locals.map(({ end }) => end)) + 16;
    const paint = (local, main, when) => {
      for (const lane of range(32)) local.fill(BACKGROUND, lane * LANE, lane * LANE + used);
      for (const placed of locals) lay(local, placed, placed.dense[when]);
      for (const placed of globals) lay(main, placed, placed.dense[when]);
    };
    const expectedMain = Buffer.alloc(MAIN.start + MAIN.size, BACKGROUND);
    paint(expectedLocal, expectedMain, 'after');

    for (const machine of hasKernel ? machines : [machines[number % 2]]) {
      load(machine, [...setUp, ...use]);
      const { memory } = machine;
      const main = Buffer.alloc(expectedMain.length, BACKGROUND);
      paint(localMemory(machine), main, 'before');
      memory.map(MAIN.start, MAIN.size);
      memory.write(MAIN.start, main.subarray(MAIN.start));
      run(machine);
      main.set(memory.read(MAIN.start, MAIN.size), MAIN.start);

      const types = [...locals, ...globals].map(
        ({ register, dense }) => `${register} ${dense.type.name} ${dense.shape}`,
      );
      const differences = [
        firstDifference(localMemory(machine), expectedLocal),
        firstDifference(main, expectedMain),
      ];
      expect(differences.join(''), `scene ${number}: ${use.at(-1)} with ${types.join('; ')}`).toBe('');
      expect(machine.registers.get('tcount')).toBe(BigInt(scene.count));
      expect(machine.registers.get('fflags')).toBe(0n);
    }
    for (const lane of range(32)) expectedLocal.fill(0, lane * LANE, lane * LANE + used);
  }
});

test.each(['mov.t.v', 'mov.t.vv', 'mov.v.t', 'mov.dist.v', 'mov.dist.vv', 'mov.v.coll'])(
  '%s equals plain loops',
  (mnemonic) => {
    const random = new Random(mnemonic);
    const isSpread = /dist|coll/.test(mnemonic);
    const groups = mnemonic.endsWith('vv') ? [8, 16] : [8];
    for (let number = 0; number < SCENES; number++) {
      const machine = machines[number % 2];
      const size = random.pick([1, 2, 4, 8]);
      const unit = isSpread ? 32 / groups.length : 1;
      const vl = unit * random.below(512 / size / unit + 1);
      const address = (isSpread ? 0 : random.below(32) * LANE) + random.below(LANE - 1024);
      const operands = groups.toReversed().map((first) => `v${first}`);
      load(machine, [
        `li a0, ${vl}`,
        `vsetvli t0, a0, e${8 * size}, m8`,
        `li a1, ${address}`,
        `${mnemonic} ${operands}, (a1)`,
      ]);

      const vectors = random.bytes(32 * 64);
      const local = localMemory(machine);
      for (const n of range(32)) machine.registers.set(`v${n}`, vectors.subarray(64 * n, 64 * (n + 1)));
      const bytes = groups.flatMap((first) => range(vl * size).map((i) => 64 * first + i));
      const perLane = bytes.length / 32;
      const places = bytes.map(
        (_, i) => address + (isSpread ? Math.floor(i / perLane) * LANE + (i % perLane) : i),
      );
      for (const at of places) local[at] = random.below(256);
      const expected = Buffer.from(local);
      for (const [i, at] of places.entries()) {
        if (mnemonic.startsWith('mov.v.')) vectors[bytes[i]] = expected[at];
        else expected[at] = vectors[bytes[i]];
      }
      run(machine);
      expect(firstDifference(local, expected)).toBeUndefined();
      const actual = Buffer.concat(range(32).map((n) => machine.registers.bytes(`v${n}`)));
      expect(firstDifference(actual, Buffer.from(vectors))).toBeUndefined();
    }
  },
);

test.each(['sync.i a0, 3', 'msgsend a0', 'msgwait a0'])(
  '%s changes nothing on a hart that runs alone',
  (line) => {
    const [machine] = machines;
    load(machine, [line]);
    machine.registers.set('a0', 0x2_0007);
    const before = machine.registers.capture();
    run(machine);
    expect(machine.registers.changedSince(before).filter((name) => !/cycle|instret/.test(name))).toEqual([]);
  },
);

const LISTED = `
  cfg.satu cfg.round_mode cfg.rsqrt_iter cfg.quant cfg.pad cfg.insrt cfg.stencil cfg.kzp cfg.dmaidx
  cfgcr cfgtr cfgtr.shape cfgtr.hwstride cfgtr.ncstride cfggt cfggt.shape cfggt.hwstride cfggt.ncstride
  mov.t.v mov.dist.v mov.t.vv mov.dist.vv mov.v.t mov.v.coll
  ls.cp ls.cpbc ls.cpt ls.cpr ls.ld ls.ldt ls.ldbc ls.st ls.stt ls.mld ls.mst
  ls.masksel ls.fmasksel ls.nzidx ls.fnzidx ls.hgather ls.hscatter ls.fhscatter
  add sub mul abs mac max min selgt seleq sellt cmplt cmpeq cmpgt and xor or not lshr ashr rshr clz clo
  fadd fsub fmul fdiv fabs fmac fmax fmin fselgt fseleq fsellt fcmplt fcmpeq fcmpgt
  cvt.i2i cvt.i2f cvt.f2i cvt.f2f sfu.norm sfu.taylor sfu.rsqrt dq0 rq0 dq1 rq1 dq2
  pool.avg pool.max pool.min pool.favg pool.fmax pool.fmin
  roipool.avg roipool.favg roipool.max roipool.fmax roipool.min roipool.fmin
  dwconv fdwconv conv conva fconv fconva
  mm.nn mm.nt mm.tt mma.nn mma.nt mma.tt fmm.nn fmm.nt fmm.tt fmma.nn fmma.nt fmma.tt
  fcmm.nn fcmm.tn fcmma.nn fcmma.tn ffcmm.nn ffcmm.tn ffcmma.nn ffcmma.tn
  fvcmax fvcmin vcmax vcmin cp bc trans.cw trans.wc
  gather.pc scatter.pc gather2d.pc scatter2d.pc gather scatter hgatter hscatter masksel nzidx
  sync.i msgsend msgwait`
  .trim()
  .split(/\s+/)
  .map((name) => `sg.${name}`);

test('the tests above executed each of the 149 mnemonics, and the extension has no other', () => {
  const defined = plan.definitionsOf(xtensor).filter(({ kind }) => kind === 'instruction');
  expect(new Set(LISTED).size).toBe(149);
  expect(defined.map(({ mnemonic }) => mnemonic).sort()).toEqual(LISTED.toSorted());
  expect(LISTED.filter((mnemonic) => !executed.has(mnemonic))).toEqual([]);
});

test('the conformance selection is what the model gives (UPDATE_VECTORS=1 writes it)', () => {
  const path = new URL('../../../conformance/vectors/rvv-ext/tensor-derived.jsonl.gz', import.meta.url);
  const text = vectorFile();
  if (process.env.UPDATE_VECTORS) writeFileSync(path, gzipSync(text, { level: 9 }));
  expect(gunzipSync(readFileSync(path)).toString() === text).toBe(true);
});
