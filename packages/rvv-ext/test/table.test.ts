import { bytesToHex, configOf } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { DEPTH } from '../../../test/support/cases.ts';
import { BUILT_IN } from '../src/extensions/index.ts';
import { assemble, decode } from '../src/index.ts';
import { Plan } from '../src/plan.ts';
import { target } from '../src/target.ts';
import { HARTS } from './support/suites.ts';

test('every extension that has instructions is in a suite', () => {
  const { catalog } = target;
  const hasInstructions = (extension) =>
    new Plan(catalog, catalog.close(extension.xlen ?? 64, [extension]), {}).definitionsOf(extension).length >
    0;
  const tested = HARTS.flatMap(({ extensions }) => extensions);
  expect(
    BUILT_IN.filter((it) => !tested.includes(it.name) && hasInstructions(it)).map((it) => it.name),
  ).toEqual([]);
});

test.each([32, 64])('no two instructions of the default RV%i hart overlap', (xlen) => {
  const isa = target.options.isa.default.replace('64', xlen);
  const { table } = target.configure(configOf(target, { isa })).instructionSet;
  expect(() => table.verify()).not.toThrow();
});

test.each(HARTS)('$name: disassembly assembles to the same text', ({ name, table, forms, config }) => {
  table.verify();
  expect(forms.filter(({ pattern }) => pattern.bits % 16 !== 0)).toEqual([]);
  const random = new Random(name);
  const failures = [];
  for (const form of forms) {
    for (let sample = 0; sample < 2 * DEPTH; sample++) {
      const { bytes } = sampleForm(table, form, random);
      const { text } = decode(bytes, config);
      const again = decode(assemble(text, config).code, config)?.text;
      if (again !== text) failures.push(`${bytesToHex(bytes)}: '${text}' came back as '${again}'`);
    }
  }
  expect(failures.slice(0, 20)).toEqual([]);
});
