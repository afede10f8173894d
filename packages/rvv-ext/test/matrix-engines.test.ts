import { bf16, f16, f32, f64 } from '@lanewise/numerics';
import { configOf } from '@lanewise/toolkit/isa';
import { machineDifferences, Random, runToOutcome, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { CODE, DATA, DEPTH, mapData, ONLY, programOf } from '../../../test/support/cases.ts';
import { KINDS } from '../src/extensions/xime/kinds.ts';
import { TYPES } from '../src/extensions/xmatrix/mtype.ts';
import { createMachine, decode } from '../src/index.ts';
import { enabledDefinitions } from '../src/instruction-set.ts';
import { target } from '../src/target.ts';

const STEP_LIMIT = 3000;
const TRIALS = 4;
const FORMATS = { 16: f16, 32: f32, 64: f64 };

/** Repeats a prime number of lanes, which is quicker than making them all and falls out of step with any row. */
function repeating(random, length, bits, makeLane) {
  const period = random.lanes(Math.min(length, (37 * bits) / 8), bits, makeLane);
  return new Uint8Array(length).map((_, at) => period[at % period.length]);
}

/** Mostly values that translated code keeps, since one odd element sends a whole tile to the reference. */
function randomLanes(random, length, bits, format) {
  if (!format) {
    const limit = random.pick([bits, bits, bits / 2]);
    return repeating(random, length, bits, () =>
      BigInt.asUintN(bits, BigInt.asIntN(limit, random.integer(limit))),
    );
  }
  const significantBits = random.pick([1, 2, format.fractionBits, format.fractionBits]);
  const lanes = repeating(random, length, bits, () => random.ordinaryFloat(format, significantBits));
  if (random.chance(0.2)) {
    lanes.set(
      random.lanes(bits / 8, bits, () => random.edgeFloat(format)),
      random.below((8 * length) / bits) * (bits / 8),
    );
  }
  return lanes;
}

function sharedState(random, { syntax }, { rs1, rs2 }, mode) {
  const state = { frm: random.chance(0.05) ? random.below(8) : 0, fflags: mode.fflags };
  for (const n of [rs1, rs2].filter(Boolean)) {
    state[`x${n}`] = random.chance(0.7)
      ? BigInt(random.below(24) - 4)
      : BigInt.asIntN(32, random.integer(32));
  }
  if (syntax.includes('(')) {
    if (rs2) state[`x${rs2}`] = BigInt(random.below(300) - 100);
    const edge = random.pick([DATA.start, DATA.start + DATA.size]);
    if (rs1)
      state[`x${rs1}`] = BigInt((random.chance(0.1) ? edge : DATA.start + 0x10000) + random.below(128) - 64);
  }
  return state;
}

const xmatrix = {
  fields: () => ({}),
  mode: (random, { mnemonic }) =>
    random.pick(
      TYPES.filter(({ sew, maccq }) => {
        const scale = /^mq|xq/.test(mnemonic) ? 4 : /^mf?w|\.[fx]w/.test(mnemonic) ? 2 : 1;
        return (
          scale * sew <= 64 &&
          (maccq || scale < 4) &&
          (sew > 8 || !/^mf(?!.cvtc\.(fw\.x|x.?\.fw))/.test(mnemonic))
        );
      }),
    ),
  state(random, { mnemonic }, fields, { mtype, sew, mbf16 }, { mlen, rlen }) {
    const state = { mtype };
    const isWhole = random.chance(0.5);
    const largest = { m: mlen / rlen, k: Math.min(mlen / rlen, rlen / sew), n: rlen / sew };
    for (const [name, size] of Object.entries(largest)) {
      state[`tile_${name}`] = isWhole ? Math.floor(size) : random.below(size + (random.chance(0.1) ? 3 : 1));
    }
    const source = /cvtc\.\w+\.(\w+)/.exec(mnemonic)?.[1] ?? /^m(f?[wq]?)/.exec(mnemonic)[1];
    const bits = sew * ({ w: 2, q: 4 }[source.at(-1)] ?? 1);
    const formatOf = (width) => source[0] === 'f' && (width === 16 && mbf16 ? bf16 : FORMATS[width]);
    for (const n of [0, 1]) state[`acc${n}`] = randomLanes(random, mlen / 2, bits, formatOf(bits));
    for (const n of [fields.md, fields.ms1, fields.ms2, fields.ms3].filter((it) => it !== undefined)) {
      state[`tr${n}`] = randomLanes(random, mlen / 8, sew, formatOf(sew));
    }
    if (fields.fs2 !== undefined) {
      state[`f${fields.fs2}`] = BigInt.asUintN(
        64,
        (-1n << BigInt(bits)) | random.ordinaryFloat(formatOf(bits), 2),
      );
    }
    return state;
  },
};

const kindOf = (mnemonic) => KINDS.find(({ name }) => /^mgemm.?\.(\w+)/.exec(mnemonic)?.[1] === name);

const xime = {
  fields(random, { mnemonic }) {
    const group = () => 8 * random.below(4);
    if (kindOf(mnemonic)) return { vd: group(), vs1: group(), vs2: group() };
    return { vd: 16, vs3: 16, rmul: random.below(3), cmul: random.below(3) };
  },
  mode(random, { mnemonic }, { vlen }) {
    const kind = kindOf(mnemonic);
    const least = { '2': 16, '4': 32 }[/\.[ab](\d)/.exec(mnemonic)?.[1]] ?? 8;
    const widths = (kind?.widths ?? [8, 16, 32, 64]).filter((sew) => sew >= least);
    const sew = random.pick(widths.filter((it) => 4 * it <= vlen)) ?? widths[0];
    return {
      sew,
      lmul: kind?.hasNarrowTiles || random.chance(0.6) ? 1 : random.pick(vlen > 512 ? [2] : [2, 4, 8]),
    };
  },
  state(random, { mnemonic }, { vd, vs1, vs2, rs3 }, { sew, lmul }, { vlen }) {
    const state = { vtype: (Math.log2(sew / 8) << 3) | Math.log2(lmul) };
    const isWhole = random.chance(0.5);
    for (const limit of ['maxrows', 'maxcols'])
      state[limit] = isWhole ? 1e6 : random.below(random.pick([6, 40]));
    const semiring = kindOf(mnemonic)?.semiring(sew);
    for (let n = 16; n < 32 && !semiring; n++) state[`v${n}`] = random.bytes(vlen / 8);
    for (const [first, type] of semiring
      ? [
          [vd, semiring.c],
          [vs1, semiring.a],
          [vs2, semiring.b],
        ]
      : []) {
      const lanes = randomLanes(random, (lmul * vlen) / 8, type.bits, type.format);
      for (let n = 0; n < lmul; n++)
        state[`v${first + n}`] = lanes.subarray((n * vlen) / 8, ((n + 1) * vlen) / 8);
    }
    if (rs3) state[`x${rs3}`] = BigInt(random.chance(0.5) ? 0 : random.below(2 * lmul + 2));
    return state;
  },
};

const HARTS = [
  { isa: 'rv64gc_xmatrix', mlen: 512, rlen: 128 },
  { isa: 'rv32gc_xmatrix', mlen: 512, rlen: 32 },
  { isa: 'rv64gc_xmatrix', mlen: 4096, rlen: 512 },
  { isa: 'rv32gc_zve32f_xime', vlen: 64, lambda: 2 },
  { isa: 'rv64gcv_xime', vlen: 512, lambda: 2 },
  { isa: 'rv64gcv_xime', vlen: 512, lambda: 4 },
  { isa: 'rv64gcv_xime', vlen: 2048, lambda: 16 },
];

test.each(HARTS)('each translated instruction does what its reference semantics do, with %o', (config) => {
  const name = config.isa.split('_').at(-1);
  const maker = { xmatrix, xime }[name];
  const random = new Random(JSON.stringify(config));
  const { plan, instructionSet } = target.configure(configOf(target, config));
  const forms = enabledDefinitions(plan, plan.catalog.find(name)).filter(
    ({ details, syntax }) => details.translate && ONLY.test(syntax),
  );
  const machines = [
    createMachine({ ...config, engine: 'reference' }),
    createMachine({ ...config, jitThreshold: 0 }),
  ];
  const [reference, jit] = machines;
  const failures = [];
  const translated = new Set();
  for (const form of forms) {
    const usesMemory = form.syntax.includes('(');
    const isProduct = /ma\.mm/.test(form.mnemonic);
    for (let sample = 0; sample < DEPTH * (isProduct ? 5 : 1); sample++) {
      const { bytes, fields } = sampleForm(instructionSet.table, form, random, maker.fields(random, form));
      const mode = { ...maker.mode(random, form, config), fflags: random.pick([0, 1, 1, 1, 3]) };
      for (const machine of machines) {
        machine.load(programOf(bytes), { bare: true });
        if (usesMemory) mapData(machine);
      }
      for (let trial = 0; trial < TRIALS; trial++) {
        const state = {
          ...sharedState(random, form, fields, mode),
          ...maker.state(random, form, fields, mode, config),
        };
        const before = jit.statistics;
        const [expected, actual] = machines.map((machine) => {
          for (const [register, value] of Object.entries(state)) machine.registers.set(register, value);
          machine.pc = CODE;
          return runToOutcome(machine, STEP_LIMIT);
        });
        const differences = machineDifferences(reference, jit, DATA.start, usesMemory ? DATA.size : 0);
        if (expected !== actual) differences.push(`expected ${expected}, got ${actual}`);
        if (differences.length > 0) {
          failures.push(
            `${decode(bytes, config).text} ${JSON.stringify(mode)}: ${differences.join('; ').slice(0, 300)}`,
          );
        }
        const { instructions, byReference } = jit.statistics;
        const fellBack = byReference.get(form.mnemonic) !== before.byReference.get(form.mnemonic);
        if (instructions > before.instructions && !fellBack) translated.add(form);
      }
    }
  }
  expect(failures.slice(0, 5)).toEqual([]);
  // The comparison means something only where translated code did the work.
  expect(translated.size / forms.length).toBeGreaterThan(
    config.vlen === 64 || config.rlen === 32 ? 0.2 : 0.7,
  );
});
