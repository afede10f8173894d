import { configOf } from '@lanewise/toolkit/isa';
import { compareDealtPrograms, sampleForm, sharedFields } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { DATA, DEPTH } from '../../../test/support/cases.ts';
import { NO_FAULTS, withHostFusing } from '../../../test/support/engines.ts';
import { BUILT_IN } from '../src/extensions/index.ts';
import { decode } from '../src/index.ts';
import { target } from '../src/target.ts';
import { stageOf } from './support/scenes.ts';
import { accessesMemory, randomState } from './support/states.ts';
import { applyState, HARTS } from './support/suites.ts';

const TESTED = HARTS.filter(({ hasOwnEngineTests }) => !hasOwnEngineTests);

const NEVER_RANDOM = /^(c\.)?(ecall|ebreak|unimp|mret|wfi)\b/;
const SKIPPED_BYTES = 4;

const baseOf = (text) => (/\((\w+)\)/.exec(text) ?? /, (\w+)/.exec(text))[1];
const isBranch = ({ syntax }) => syntax.includes('<offset>');
const isIndirect = ({ mnemonic }) => /^(c\.)?j(al)?r$/.test(mnemonic);
const usable = (forms) =>
  forms.filter((form) => form.kind === 'instruction' && !NEVER_RANDOM.test(form.syntax));

function sceneMaker(hart) {
  const stage = stageOf(hart.config);
  const { table, code } = stage;
  return (_first, random) => {
    const lowest = random.pick([0, 8, 8, 12, random.below(29)]);
    const registers = [lowest, lowest + 1, lowest + 2, lowest + 3];
    function piece(form) {
      const length = form.pattern.bits / 8;
      const { bytes, fields } = sampleForm(table, form, random, () => ({
        ...sharedFields(form, /^[rf][ds]/, registers, random),
        ...hart.fields?.(form, random),
        ...(isBranch(form) && { offset: length + SKIPPED_BYTES }),
        ...(isIndirect(form) && { imm: random.below(2) }),
      }));
      const setUp = () => {
        const link = `x${fields.rs1}`;
        if (isIndirect(form)) return `auipc ${link}, 0; addi ${link}, ${link}, ${8 + length + SKIPPED_BYTES}`;
        if (!accessesMemory(form) || random.chance(0.05)) return '';
        const base = baseOf(decode(bytes, hart.config).text);
        const reserve = form.mnemonic.startsWith('sc.') ? `lr.${form.mnemonic[3]} x0, (${base})` : '';
        return `li ${base}, ${DATA.start + DATA.size / 2}; ${reserve}`;
      };
      return {
        before: code(setUp()),
        bytes,
        touchesMemory: accessesMemory(form),
        after: isBranch(form) || isIndirect(form) ? code(`addi x${lowest}, x${lowest}, 1`) : undefined,
        randomise: (machine) => applyState(machine, randomState(random, hart, form)),
      };
    }
    const fflags = random.pick([0, 1, 1, 1]);
    const settle = ({ registers }) => registers.has('fcsr') && registers.set('fcsr', fflags);
    return { ...stage, piece, settle };
  };
}

function deal(hart, pattern = /./) {
  const forms = usable(hart.forms).filter(
    ({ details, mnemonic }) => details.translate && pattern.test(mnemonic),
  );
  const base = usable(hart.table.forms).filter(({ details }) => details.feature[0] === 'i');
  return compareDealtPrograms({
    seed: hart.name,
    forms,
    company: [usable(hart.forms), base],
    states: 4,
    times: () => DEPTH,
    scene: sceneMaker(hart),
    // By way of a single, this would round twice.
    declined: [/^fcvt\.h\.d /],
  });
}

test.each(TESTED)('$name: every translated form runs in random programs as it does by reference', (hart) => {
  expect(withHostFusing(false, () => deal(hart))).toEqual(NO_FAULTS);
});

test.each(TESTED.filter(({ extensions }) => extensions.includes('f')))(
  "$name: so does multiply-add, with the host's fused instruction",
  (hart) => {
    expect(withHostFusing(true, () => deal(hart, /^fn?m(add|sub)/))).toEqual(NO_FAULTS);
  },
);

test('every extension that has a translation is dealt out', () => {
  const dealt = new Set(HARTS.flatMap(({ extensions }) => extensions));
  const others = BUILT_IN.filter(({ name }) => !dealt.has(name) && name !== 'e');
  const translating = others.filter((extension) =>
    [32, 64].some((xlen) => {
      const isa = `rv${xlen}i_${extension.name}`;
      const { plan } = target.configure(configOf(target, { isa }));
      return plan.definitionsOf(extension).some(({ details }) => details.translate);
    }),
  );
  expect(translating.map(({ name }) => name)).toEqual([]);
});
