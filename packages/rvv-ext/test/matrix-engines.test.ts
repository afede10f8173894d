import { bf16, f16, f32, f64 } from '@lanewise/numerics';
import { configOf } from '@lanewise/toolkit/isa';
import { compareDealtPrograms, sampleForm, sharedFields } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { DATA, DEPTH, ONLY } from '../../../test/support/cases.ts';
import { NO_FAULTS, withHostFusing } from '../../../test/support/engines.ts';
import { KINDS } from '../src/extensions/xime/kinds.ts';
import { TYPES } from '../src/extensions/xmatrix/mtype.ts';
import { enabledDefinitions } from '../src/instruction-set.ts';
import { target } from '../src/target.ts';
import { scalarCompany, setRegisters, stageOf } from './support/scenes.ts';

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
  fields: (random, form) => sharedFields(form, /^m[ds]/, [0, 1, 2], random),
  mode: (random, form) => random.pick(TYPES.filter((type) => xmatrix.suits(form, type))),
  suits({ mnemonic }, { sew, maccq }) {
    const scale = /^mq|xq/.test(mnemonic) ? 4 : /^mf?w|\.[fx]w/.test(mnemonic) ? 2 : 1;
    return (
      scale * sew <= 64 &&
      (maccq || scale < 4) &&
      (sew > 8 || !/^mf(?!.cvtc\.(fw\.x|x.?\.fw))/.test(mnemonic))
    );
  },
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

function widthsOf(mnemonic) {
  const least = { '2': 16, '4': 32 }[/\.[ab](\d)/.exec(mnemonic)?.[1]] ?? 8;
  return (kindOf(mnemonic)?.widths ?? [8, 16, 32, 64]).filter((sew) => sew >= least);
}

const xime = {
  fields(random, { mnemonic }) {
    const group = () => 8 * random.below(4);
    if (kindOf(mnemonic)) return { vd: group(), vs1: group(), vs2: group() };
    return { vd: 16, vs3: 16, rmul: random.below(3), cmul: random.below(3) };
  },
  suits: ({ mnemonic }, { sew, lmul }) =>
    widthsOf(mnemonic).includes(sew) && (lmul === 1 || !kindOf(mnemonic)?.hasNarrowTiles),
  mode(random, { mnemonic }, { vlen }) {
    const kind = kindOf(mnemonic);
    const widths = widthsOf(mnemonic);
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

const EXTENSIONS = [
  {
    name: 'xmatrix',
    maker: xmatrix,
    configs: [
      { isa: 'rv64gc_xmatrix', mlen: 512, rlen: 128 },
      { isa: 'rv32gc_xmatrix', mlen: 512, rlen: 32 },
      { isa: 'rv64gc_xmatrix', mlen: 4096, rlen: 512 },
    ],
  },
  {
    name: 'xime',
    maker: xime,
    configs: [
      { isa: 'rv64gcv_xime', vlen: 512, lambda: 2 },
      { isa: 'rv32gc_zve32f_xime', vlen: 64, lambda: 2 },
      { isa: 'rv64gcv_xime', vlen: 512, lambda: 4 },
      { isa: 'rv64gcv_xime', vlen: 2048, lambda: 16 },
    ],
  },
].map((extension) => ({
  ...extension,
  harts: extension.configs.map((config) => {
    const stage = stageOf(config);
    return { config, stage, bySyntax: new Map(stage.table.instructions.map((form) => [form.syntax, form])) };
  }),
}));

function addressing(random, { syntax }, { rs1, rs2, rs3 }) {
  if (!syntax.includes('(')) return '';
  const values = [
    [rs3, 0],
    [rs2, 8 * random.below(16)],
    [rs1, DATA.start + DATA.size / 2],
  ];
  return values.map(([register, value]) => (register ? `li x${register}, ${value}` : '')).join('\n');
}

function sceneMaker({ maker, harts }) {
  return (first, random) => {
    const { config, stage, bySyntax } = random.pick(harts);
    const mode = { ...maker.mode(random, first, config), fflags: random.pick([0, 1, 1, 1, 3]) };
    function piece({ syntax }) {
      const form = bySyntax.get(syntax);
      if (!form || !maker.suits(form, mode)) return undefined;
      const { bytes, fields } = sampleForm(stage.table, form, random, () => ({
        ...sharedFields(form, /^r[ds]/, [10, 11, 12, 13, 14, 15], random),
        ...maker.fields(random, form),
      }));
      const randomise = (machine) =>
        setRegisters(machine, {
          ...sharedState(random, form, fields, mode),
          ...maker.state(random, form, fields, mode, config),
        });
      const before = stage.code(addressing(random, form, fields));
      return { before, bytes, touchesMemory: syntax.includes('('), randomise };
    }
    return { ...stage, name: JSON.stringify({ ...config, ...mode }), piece };
  };
}

function deal(extension, pattern, rounds) {
  const { name, configs, harts } = extension;
  const { plan } = target.configure(configOf(target, configs[0]));
  const forms = enabledDefinitions(plan, plan.catalog.find(name)).filter(
    ({ kind }) => kind === 'instruction',
  );
  return compareDealtPrograms({
    seed: name,
    forms: forms.filter(
      ({ details, syntax }) => details.translate && pattern.test(syntax) && ONLY.test(syntax),
    ),
    company: [forms, scalarCompany(harts[0].stage.table)],
    states: 3,
    times: ({ mnemonic }) => rounds * DEPTH * (/ma\.mm/.test(mnemonic) ? 4 : 1),
    scene: sceneMaker(extension),
    // The host converts only from an integer that is no wider than the float, or to one as wide.
    declined: [/cvtc\.(x[wq]\.f|f\.x[wq]|x\.fw|xq\.fw|fw\.xq)\./],
  });
}

test.each(EXTENSIONS)(
  '$name: every translated form runs in random programs as it does by reference',
  (it) => {
    expect(withHostFusing(false, () => deal(it, /./, it.configs.length))).toEqual(NO_FAULTS);
  },
);

test.each(EXTENSIONS)("$name: so do float products, with the host's fused multiply-add", (it) => {
  expect(withHostFusing(true, () => deal(it, /^mf.?ma\.mm|^mgemm.?\.b?f/, 2))).toEqual(NO_FAULTS);
});
