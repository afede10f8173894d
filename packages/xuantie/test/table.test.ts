import { bytesToHex } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { assemble, decode } from '../src/index.ts';
import { INSTRUCTION_GROUPS, instructionTable } from '../src/instructions/index.ts';
import { DEPTH } from './support/states.ts';

const table = instructionTable();

test('no two instructions overlap', () => {
  expect(() => table.verify()).not.toThrow();
});

test.each(Object.keys(INSTRUCTION_GROUPS))('%s: disassembly assembles to the same bytes', (group) => {
  const random = new Random(group);
  const failures = [];
  for (const form of INSTRUCTION_GROUPS[group]().filter(({ kind }) => kind === 'instruction')) {
    for (let sample = 0; sample < (group === 'base' ? 6 : 1) * DEPTH; sample++) {
      const { bytes, fields } = sampleForm(table, form, random);
      if (form.details.hasNoText?.(fields)) continue;
      const { text } = decode(bytes);
      const again = bytesToHex(assemble(text).code);
      if (again !== bytesToHex(bytes)) failures.push(`${bytesToHex(bytes)}: '${text}' came back as ${again}`);
    }
  }
  expect(failures.slice(0, 20)).toEqual([]);
});
