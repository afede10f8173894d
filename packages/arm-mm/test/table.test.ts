import { bytesToHex } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { assemble, decode } from '../src/index.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { INSTRUCTION_GROUPS } from './support/groups.ts';
import { DEPTH, ONLY } from './support/states.ts';

const table = instructionTable();

test('no two instructions overlap, and every pattern has 32 bits', () => {
  table.verify();
  expect(table.forms.filter((form) => form.pattern.bits !== 32).map((form) => form.syntax)).toEqual([]);
});

test.each(Object.keys(INSTRUCTION_GROUPS))('%s: disassembly assembles to the same text', (group) => {
  const random = new Random(group);
  const failures = [];
  for (const form of INSTRUCTION_GROUPS[group]().filter(({ syntax }) => ONLY.test(syntax))) {
    for (let sample = 0; sample < DEPTH; sample++) {
      const { bytes } = sampleForm(table, form, random);
      const { text } = decode(bytes);
      // Text, not bytes: a few encodings have bits that the instruction ignores.
      const again = decode(assemble(text).code)?.text;
      if (again !== text) failures.push(`${bytesToHex(bytes)}: '${text}' came back as '${again}'`);
    }
  }
  expect(failures.slice(0, 20)).toEqual([]);
});
