import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { programOf } from '../../../test/support/cases.ts';
import {
  FLOAT_TROUBLE,
  INVALID,
  lanePool,
  OVERFLOW,
  SATURATED,
  sweepNumerics,
  WRAPPED,
} from '../../../test/support/numerics.ts';
import { TYPES } from '../src/extensions/xmatrix/mtype.ts';
import { createMachine } from '../src/index.ts';
import { HARTS } from './support/suites.ts';

const ACCUMULATING =
  /^(vw?macc|vnmsac|vmadd|vnmsub|vw(add|sub)u?\.w|vw?redsum|m[wq]?ma\.|mgemm.?\.(i|i2|i4|u4|su4)$|th\.mul[as]h)/;
const FLOAT = /^(v?f(?!l[hwd]|s[hwd]|sgnj|mv|class|merge|slide|ence|irst|s[lr]\.)|vmf|mf(?!mv)|mgemm.?\.b?f)/;
/** No integer is too large for these. */
const EXACT = /^(fcvt\.[sd]\.[wl]|vfw?cvt\.f\.x|mfw?cvtc\.fw?\.x[wq]?\.)/;

function expected({ mnemonic, details: { summary } }) {
  if (ACCUMULATING.test(mnemonic)) return WRAPPED;
  if (/^vdsc?(mac(j|ini)?|mulr|mulji)\./.test(mnemonic) || EXACT.test(mnemonic)) return undefined;
  if (/^(vs(add|sub|mul)|vnclip|vds|vcpack|m[wq]?(r?sub|add|emul)c|mgemm.?\.im)/.test(mnemonic))
    return SATURATED;
  if (FLOAT.test(mnemonic)) return FLOAT_TROUBLE;
  return /saturat/i.test(summary) ? SATURATED : undefined;
}

const FFLAGS = [
  { bit: 2, kinds: OVERFLOW },
  { bit: 3, kinds: ['infinity'] },
  { bit: 4, kinds: INVALID },
];
/** `vsetvli t0, zero, e8, m1, tu, mu` */
const VSETVLI = 0x72d7;

const suites = HARTS.filter(
  ({ isa, extensions, xlen }) =>
    extensions.includes('zvw') || (xlen === 64 && /zfh|zvfh|xthead|xmatrix/.test(isa)),
);

test.each(suites)(
  '$name: every saturating, accumulating and float instruction reports, in the right lane',
  (hart) => {
    const random = new Random(hart.name);
    const hasVectors = /v/.test(hart.isa.split('_')[0]);
    const config = {
      ...hart.config,
      ...(hasVectors && { vlen: hart.extensions.includes('xime') ? 256 : 128 }),
    };
    const machine = createMachine({ ...config, engine: 'reference', memory: 2 ** 24 });
    const { registers } = machine;
    const lanes = lanePool(random);
    const fill = (name, bits) =>
      registers.set(name, lanes(registers.bytes(name).length, Math.min(Math.max(bits, 8), 64)));

    function prepare(form) {
      const groups = { vd: 8, vs1: 16, vs2: 24, vs3: 8 };
      const { bytes, fields } = sampleForm(hart.table, form, random, groups);
      const isMatrix = /^m(?!gemm)/.test(form.mnemonic);
      const type = random.pick(TYPES);
      const isComplex = form.mnemonic.startsWith('vdsc');
      const sew = isMatrix ? type.sew : isComplex ? 32 : random.pick([8, 16, 32, 32, 64]);
      const width = () => (isComplex ? 16 : sew * random.pick([0.5, 1, 1, 1, 2, 4]));
      const lmul = random.pick([1, 2]);
      const setUp = hasVectors
        ? new Uint8Array(
            Uint32Array.of(VSETVLI | (Math.log2(sew / 8) << 23) | (Math.log2(lmul) << 20)).buffer,
          )
        : [];
      machine.load(programOf(Uint8Array.of(...setUp, ...bytes)), { bare: true });
      if (form.syntax.includes('(')) machine.memory.map(0x20000, 0x1000);
      return () => {
        for (const n of [fields.rd, fields.rs1, fields.rs2].filter(Boolean))
          fill(`x${n}`, random.pick([16, 32]));
        if (fields.rs3) registers.set(`x${fields.rs3}`, 0);
        if (fields.rs1 && form.syntax.includes('(')) registers.set(`x${fields.rs1}`, 0x20000);
        for (const name of ['fflags', 'vxsat'].filter((it) => registers.has(it))) registers.set(name, 0);
        if (registers.has('frm')) registers.set('frm', random.pick([0, 0, random.below(5)]));
        for (const n of [fields.fs1, fields.fs2, fields.fs3].filter((it) => it !== undefined)) {
          const bits = hasVectors ? Math.max(sew, 16) : ({ h: 16, s: 32, d: 64 }[form.mnemonic.at(-1)] ?? 32);
          const boxed = new Uint8Array(8).fill(0xff);
          boxed.set(lanes(bits / 8, bits));
          registers.set(`f${n}`, boxed);
        }
        const vectors = [
          fields.vm === 0 ? 0 : undefined,
          fields.vd,
          fields.vs1,
          fields.vs2,
          fields.vs3,
        ].filter((it) => it !== undefined);
        for (const first of vectors) for (let n = 0; n < 2 * lmul; n++) fill(`v${first + n}`, width());
        if (!isMatrix) return;
        for (const [name, value] of Object.entries({ mtype: type.mtype, tile_m: 3, tile_k: 2, tile_n: 2 }))
          registers.set(name, value);
        for (const name of registers.names.filter((it) => /^(tr|acc)\d/.test(it))) fill(name, width());
      };
    }

    const isSet = (name, bit) => registers.has(name) && (registers.get(name) >> BigInt(bit)) & 1n;
    const failures = sweepNumerics({
      machine,
      forms: hart.forms.filter((form) => form.kind === 'instruction' && expected(form)),
      nameOf: ({ mnemonic }) => mnemonic,
      expected,
      prepare,
      flagged: () => [
        ...FFLAGS.filter(({ bit }) => isSet('fflags', bit)).map(({ kinds }) => kinds),
        ...(isSet('vxsat', 0) ? [SATURATED] : []),
      ],
      indirect: /^(vmf|vf(min|max|w?red|[wn]?cvt.*\.xu?\.f)|mgemm.?\.(im|b?f)|mfw?ma|mf.?cvtc\.x)/,
      unplaced: /^(f(eq|lt|le)|vsfc)/,
      // Either part of a complex lane.
      holds: ({ instruction, result }, lane) =>
        /^v(dsc|c)/.test(instruction) &&
        [lane, lane >> 16n].some((part) => BigInt.asIntN(16, part) === BigInt(result)),
    });
    expect(failures).toEqual([]);
  },
);
