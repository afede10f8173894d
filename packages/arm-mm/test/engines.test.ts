import { compareDealtPrograms, Random, sampleForm, sharedFields } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import {
  enginesOf,
  loadWithData,
  NO_FAULTS,
  snippets,
  withHostFusing,
} from '../../../test/support/engines.ts';
import { Frame } from '../../toolkit/src/jit/frame.ts';
import { assemble, createMachine, decode } from '../src/index.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { MODE, ZR } from '../src/state.ts';
import { SYSTEM_REGISTERS } from '../src/system-registers.ts';
import { ArmTranslator } from '../src/translator.ts';
import { INSTRUCTION_GROUPS } from './support/groups.ts';
import {
  accessesMemory,
  applyState,
  CODE,
  DATA,
  DEPTH,
  legalModes,
  ONLY,
  randomState,
  suitOperands,
} from './support/states.ts';

const table = instructionTable();
const code = snippets(assemble);

const PAIRS = [
  { vl: 128, svl: 256 },
  { vl: 256, svl: 128 },
  { vl: 512, svl: 512 },
].map((config) => ({ config, engines: enginesOf(createMachine, config) }));

/** The last is slow, and only for forms that decline at shorter lengths. */
const [SHORT_PAIRS, LONG_PAIRS] = [PAIRS.slice(0, -1), PAIRS.slice(-1)];

const FAMILIES = Object.fromEntries(
  Object.entries(INSTRUCTION_GROUPS).map(([name, build]) => [
    name,
    build().filter(({ kind, mnemonic }) => kind === 'instruction' && !/^(svc|brk|hlt|udf)$/.test(mnemonic)),
  ]),
);

const SYSTEM_FIELDS = SYSTEM_REGISTERS.map(({ name }) => decode(code(`mrs x0, ${name}`)).fields.register);
const INEXACT = 0x10;
const FLUSH_TO_ZERO = 1 << 24;
const REGISTER_FIELDS = /^([adgmnt]|t2)$/;
const MIDDLE = DATA.start + DATA.size / 2;
const isBranch = ({ syntax }) => /^(b|bl|b\.\w+|[ct]bn?z) /.test(syntax);
const isIndirect = ({ mnemonic }) => /^(br|blr|ret)$/.test(mnemonic);

/** Points the registers of an access at the data. */
function addressing({ syntax }, { n, m, t }) {
  if (syntax.startsWith('dc')) return t === ZR ? '' : `mov x${t}, #${MIDDLE}`;
  const [, base, size] = /\[<(Zn>|Xn\|SP>, <Zm>)\.([sd])/.exec(syntax) ?? [];
  const index = m < ZR ? `mov x${m}, #24` : '';
  if (base === 'Zn>') {
    return `mov x28, #${MIDDLE}; index z${n}.${size}, ${size === 's' ? 'w' : 'x'}28, #8; ${index}`;
  }
  const pointer = n === ZR ? `mov x28, #${MIDDLE}; mov sp, x28` : `mov x${n}, #${MIDDLE}`;
  return `${base ? `index z${m}.${size}, #1, #7` : index}; ${pointer}`;
}

/** One negative lane is enough to make a square root bail out. */
function clearSigns(state, n) {
  state.set(
    `z${n}`,
    state.get(`z${n}`).map((byte, at) => (at % 2 === 1 ? byte & 0x7f : byte)),
  );
}

/** Lanes that are floats of moderate size in every format, so that few instructions bail out. */
function tameVector(random, bytes) {
  const signs = random.pick([0, 0x8000]);
  return Uint16Array.from(
    { length: bytes / 2 },
    () => (0x3c00 + random.below(0x800)) | (random.uint32() & signs),
  );
}

/** Some forms share a translation that declines them, such as those with 64-bit products. */
function isEverAccepted(form, pairs) {
  const random = new Random(form.syntax);
  const mode = legalModes(form)[0] | MODE.inexactSet;
  return Array.from({ length: 12 }).some((_, attempt) => {
    const { config, engines } = pairs[attempt % pairs.length];
    const frame = new Frame(engines.jit.memory.layout);
    const t = new ArmTranslator({ frame, address: CODE, length: 4, alignment: 4, mode, bail: [] }, config);
    const { fields } = sampleForm(table, form, random, {
      register: SYSTEM_FIELDS[attempt % SYSTEM_FIELDS.length],
    });
    form.details.translate(t, fields);
    return t.finish();
  });
}

const knownPairs = new Map();

/** The machines to try a form on. Undefined if it has no translation on any. */
function pairsFor(form) {
  if (form.details.translate && !knownPairs.has(form)) {
    knownPairs.set(
      form,
      [SHORT_PAIRS, LONG_PAIRS].find((pairs) => isEverAccepted(form, pairs)),
    );
  }
  return knownPairs.get(form);
}

function scene(first, random) {
  const { config, engines } = random.pick(pairsFor(first));
  const svcr = random.pick(legalModes(first));
  const vectorBytes = (svcr & MODE.streaming ? config.svl : config.vl) / 8;
  const fpcr = random.chance(0.15) ? FLUSH_TO_ZERO : 0;
  const fpsr = random.chance(0.8) ? INEXACT : 0;
  const isTame = /^b?f|cvtf/.test(first.mnemonic) && random.chance(0.8);
  const vectors = isTame ? Array.from({ length: 5 }, () => tameVector(random, vectorBytes)) : [];
  // Neighbours, so that groups of registers overlap with single ones.
  const lowest = random.pick([0, 0, 4, 12, 28, random.below(29)]);
  const registers = [lowest, lowest + 1, lowest + 2, lowest + 3];

  function piece(form) {
    if (!legalModes(form).includes(svcr)) return undefined;
    const pointers = accessesMemory(form);
    const { bytes, fields } = sampleForm(table, form, random, () => {
      const shared = sharedFields(form, REGISTER_FIELDS, registers, random);
      if (pointers && shared.m === shared.n) delete shared.m;
      if (isBranch(form)) return { ...shared, offset: 8 };
      if (form.syntax.includes('<systemreg>')) return { ...shared, register: random.pick(SYSTEM_FIELDS) };
      return /^ldr.*<label>/.test(form.syntax) ? { ...shared, offset: 0 } : shared;
    });
    const setUp = () => {
      if (isIndirect(form) && fields.n !== ZR) return `adr x${fields.n}, .+12`;
      return pointers && random.chance(0.9) ? addressing(form, fields) : '';
    };
    return {
      before: code(setUp()),
      bytes,
      touchesMemory: pointers,
      after: isBranch(form) || isIndirect(form) ? code(`adds x${lowest}, x${lowest}, #1`) : undefined,
      randomise(machine) {
        const state = randomState(random, { svcr, vectorBytes, syntax: form.syntax, pointers, ebf: true });
        if (/^while|\[.*<Z/.test(form.syntax)) suitOperands(state, decode(bytes).text, random);
        if (form.mnemonic.includes('sqrt') && random.chance(0.5)) clearSigns(state, fields.n);
        applyState(machine, state);
      },
    };
  }
  return {
    name: JSON.stringify({ ...config, svcr }),
    engines,
    piece,
    jumpBack: (bytes) => code(`b .-${bytes}`),
    load: loadWithData,
    settle({ registers }) {
      registers.set('fpcr', fpcr);
      registers.set('fpsr', fpsr);
      for (let n = 0; isTame && n < 32; n++) registers.set(`z${n}`, vectors[n % vectors.length]);
    },
  };
}

function deal(seed, forms) {
  return compareDealtPrograms({
    seed,
    forms: forms.filter((form) => ONLY.test(form.syntax) && pairsFor(form)),
    company: [forms, FAMILIES.base, ...Object.values(FAMILIES)],
    states: 2,
    times: () => DEPTH,
    scene,
  });
}

describe('every translated form runs in random programs as it does by reference', () => {
  test.each(Object.keys(FAMILIES))('%s', (family) => {
    expect(withHostFusing(false, () => deal(family, FAMILIES[family]))).toEqual(NO_FAULTS);
  });

  test("with the host's fused multiply-add", () => {
    const forms = table.instructions.filter(({ mnemonic }) =>
      /^b?f\w*(ml[as]|mad|msu?b|mop|dot)/.test(mnemonic),
    );
    expect(withHostFusing(true, () => deal('fused', forms))).toEqual(NO_FAULTS);
  });
});
