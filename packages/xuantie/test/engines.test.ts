import { compareDealtPrograms, sampleForm, sharedFields } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { DATA_BYTES, DEPTH, ONLY } from '../../../test/support/cases.ts';
import { enginesOf, NO_FAULTS, snippets, withHostFusing } from '../../../test/support/engines.ts';
import { assemble, createMachine } from '../src/index.ts';
import { INSTRUCTION_GROUPS, instructionTable } from '../src/instructions/index.ts';
import { applyState, DATA, loadCode, randomState } from './support/states.ts';

const table = instructionTable();
const code = snippets(assemble);
const engines = enginesOf(createMachine);
engines.data = DATA;

const GROUPS = Object.fromEntries(
  Object.entries(INSTRUCTION_GROUPS).map(([name, build]) => [
    name,
    build().filter(({ kind, mnemonic }) => kind === 'instruction' && !/^(trap|bkpt)/.test(mnemonic)),
  ]),
);

/** Their translations decline: they count bits, need more than 64 bits on the way, or have no host float operation. */
const DECLINED = [
  /^(vcl[sz]|vcnt1|vdtos)/,
  /^v(add|sub|padd|sht|shli?)\.[su]64\.r?[hs] /,
  /^vrcmul\w*\.s32\.rs/,
  /^vr(ecp|sqrt)s\.u32/,
  /^(vfto[ix]|vxtof|vitof\.u32|vexpe|vcmp\w+\.f32)/,
];

const [SP, LR, DATA_BASE] = [14, 15, 28];
const accessesMemory = (form) => /\(|^(push|pop|[ls]rs)/.test(form.syntax);
const isBranch = ({ syntax }) => /^b.*<label>/.test(syntax);
const usesPool = ({ syntax }) => syntax.includes('[label]');
const jumpsByPool = ({ mnemonic }) => /^(jmpi|jsri)$/.test(mnemonic);
const pointAtData = (register) => `movih r${register}, ${DATA.start >> 16}; addi r${register}, 256`;

/** The instructions that come before and after one. Jumps of every kind skip the latter. */
function surroundings(form, fields, length) {
  const { mnemonic, syntax } = form;
  const skipped = 'addi16 r0, 1';
  if (isBranch(form)) return { after: skipped };
  if (jumpsByPool(form)) return { after: '.long 0, 0' };
  // The label follows `grs`, the instruction and what it skips.
  const target = (register, between = 0) => `grs r${register}, .+${4 + between + length + 2}`;
  if (/^(jmp|jsr)$/.test(mnemonic)) return { before: target(fields.x), after: skipped };
  if (mnemonic === 'pop') {
    const fill = Array.from({ length: 13 }, (_, n) => `st32.w r${LR}, (r${SP}, ${4 * n})`);
    return { before: [pointAtData(SP), target(LR, 4 * fill.length), ...fill].join(';'), after: skipped };
  }
  if (/^[ls]rs/.test(mnemonic)) return { before: pointAtData(DATA_BASE) };
  if (/^push|<sp>/.test(syntax)) return { before: pointAtData(SP) };
  if (!accessesMemory(form)) return {};
  const { x, y, r = y } = fields;
  const index = syntax.includes('<vry>') ? `vmovi.8 vr${y}, 0` : `movi r${r ?? x}, 4`;
  return { before: `${index}; ${pointAtData(x)}` };
}

/** `jmpi` and `jsri` read their target from the aligned word that lies in the eight bytes after them. */
function linkPool(machine, address, end) {
  machine.memory.write((address + 8) & ~3, new Uint8Array(Uint32Array.of(end).buffer));
}

function scene(_first, random) {
  const lowest = random.pick([0, 0, 4, 12, random.below(29)]);
  const registers = [lowest, lowest + 1, lowest + 2, lowest + 3];

  function piece(form) {
    const pointers = accessesMemory(form);
    const length = form.pattern.bits / 8;
    const { bytes, fields } = sampleForm(table, form, random, () => {
      const shared = sharedFields(form, /^[xyzrk]$/, registers, random);
      if (isBranch(form)) return { ...shared, offset: length + 2 };
      if (usesPool(form)) return { ...shared, offset: jumpsByPool(form) ? 8 : 0 };
      return /^[ls]rs/.test(form.syntax) ? { ...shared, offset: 4 * random.below(64) } : shared;
    });
    const { before = '', after = '' } = surroundings(form, fields, length);
    const near = [...[...'zxykr'].flatMap((name) => fields[name] ?? []), SP, DATA_BASE - 1];
    return {
      before: code(before),
      bytes,
      after: code(after),
      link: jumpsByPool(form) ? linkPool : undefined,
      randomise(machine) {
        applyState([machine], randomState(random, form.syntax, pointers), [...near, lowest, lowest + 2]);
      },
    };
  }
  return {
    engines,
    piece,
    jumpBack: (bytes) => code(`br32 .-${bytes}`),
    load(machine, bytes) {
      loadCode(machine, bytes);
      machine.memory.write(DATA.start, DATA_BYTES.subarray(0, DATA.size));
    },
  };
}

function deal(seed, forms, times) {
  return compareDealtPrograms({
    seed,
    forms: forms.filter(({ details, syntax }) => details.translate && ONLY.test(syntax)),
    company: [forms, GROUPS.base, table.instructions.filter(({ mnemonic }) => mnemonic.startsWith('v'))],
    states: 3,
    times: () => times * DEPTH,
    scene,
    declined: DECLINED,
  });
}

describe('every translated form runs in random programs as it does by reference', () => {
  test.each(Object.keys(GROUPS))('%s', (group) => {
    const times = group === 'base' ? 2 : 1;
    expect(withHostFusing(false, () => deal(group, GROUPS[group], times))).toEqual(NO_FAULTS);
  });

  test("with the host's fused multiply-add", () => {
    const forms = table.instructions.filter(({ mnemonic }) => /mul[as].*f32/.test(mnemonic));
    expect(withHostFusing(true, () => deal('fused', forms, 1))).toEqual(NO_FAULTS);
  });
});
