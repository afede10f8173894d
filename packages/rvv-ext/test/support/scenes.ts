import { configOf } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { enginesOf, loadWithData, snippets } from '../../../../test/support/engines.ts';
import { assemble, createMachine } from '../../src/index.ts';
import { target } from '../../src/target.ts';

/** What every scene of `compareDealtPrograms` on one hart has, with the hart's table and its assembler. */
export function stageOf(config) {
  const { table } = target.configure(configOf(target, config)).instructionSet;
  const jal = table.formsOf('jal').find(({ kind }) => kind === 'instruction');
  const random = new Random('jal');
  return {
    name: JSON.stringify(config),
    engines: enginesOf(createMachine, config),
    load: loadWithData,
    jumpBack: (bytes) => sampleForm(table, jal, random, { rd: 0, offset: -bytes }).bytes,
    table,
    /** Nothing is compressed, so lengths are known. */
    code: snippets((text) => assemble(`.option norvc\n${text}`, config)),
  };
}

/** Integer instructions that neither jump nor touch memory. */
export function scalarCompany(table) {
  return table.instructions.filter(({ syntax }) => /^(add|sub|xor|s[lr]l|slt|mul)i? /.test(syntax));
}

export function setRegisters(machine, values) {
  for (const [name, value] of Object.entries(values)) machine.registers.set(name, value);
}
