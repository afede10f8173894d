import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bytesToHex, configOf } from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { xdot } from '../examples/xdot.js';
import { defineExtension, instruction, Names, nameOperand, numberOperand } from '../src/extension.ts';
import { assemble, link, macroInclude } from '../src/index.ts';
import { createTarget } from '../src/target.ts';
import { times } from './support/states.ts';
import { HARTS } from './support/suites.ts';
import { COMPILERS, inPackage, machineFor, readBytes, scratchFolder, tryTool } from './support/tools.ts';

const folder = scratchFolder();
const idle = (syntax, bits, more) => instruction(syntax, bits, { summary: 'Nothing', run() {}, ...more });

/** Every shape of operand that the macros can read. */
const xshapes = defineExtension({
  name: 'xshapes',
  summary: 'Operand shapes',
  operands: () => ({
    tile: nameOperand('tile', new Names('a tile', ['tr0', 'tr1', 'tr2', 'tr3'])),
    mask: nameOperand('vm', new Names('a mask', ['masked'])),
    kind: {
      ...numberOperand('kind'),
      macro: {
        field: 'kind',
        names: new Map([
          ['wide', 1],
          ['sat', 4],
        ]),
        takesNumber: true,
        isList: true,
      },
    },
  }),
  instructions: () => [
    idle('sh.load <tile>, (<rs1>), <rs2>{, <mask>}', '000000 vm rs2 rs1 000 000 tile[1:0] 0101011', {
      defaults: { vm: 1 },
    }),
    idle('sh.add <fd>, <rs1>', '0*12 rs1 001 fd 0101011'),
    idle('sh.add <fd>, <imm>', '+-imm[12:1] 00000 010 fd 0101011'),
    idle('sh.get <rd>, <imm>(<rs1>)', '+-imm[11:0] rs1 011 rd 0101011'),
    idle('sh.put <fs2>, <imm>(<rs1>)', '+-imm[11:5] fs2 rs1 100 imm[4:0] 0101011'),
    idle('sh.kind now, <kind>', '0*14 kind[2:0] 101 00000 0101011'),
    idle('sh.long <rd>, <csr>, <uimm>', 'uimm[31:0] csr[11:0] 00000 110 rd 0101011'),
  ],
});

const ASSEMBLERS = {
  'llvm-mc-22': (xlen) => [`-triple=riscv${xlen}`, '-mattr=+d', '-filetype=obj'],
  'riscv64-linux-gnu-as': (xlen) => [`-march=rv${xlen}g`],
};

const custom = createTarget([xdot, xshapes]);
const { table } = custom.configure(configOf(custom, {})).instructionSet;
const samples = {
  name: 'sample extensions',
  xlen: 64,
  table,
  forms: table.forms.filter(({ mnemonic }) => /^(dot|sh)\./.test(mnemonic)),
  config: { extensions: [xdot, xshapes] },
};

describe.each(Object.keys(ASSEMBLERS))('%s', (assembler) => {
  const object = join(folder, 'macros.o');
  const withMacros = ({ xlen, config }, lines) =>
    tryTool(
      assembler,
      [...ASSEMBLERS[assembler](xlen), '-o', object],
      `${macroInclude(config).repeat(2)}${lines.join('\n')}\n`,
    );
  const codeOfObject = () => bytesToHex(link([{ name: 'macros.o', bytes: readBytes(object) }]).code);

  test.each([samples, ...HARTS.filter(({ llvm }) => !llvm)])(
    '$name: the macros give the words that we do',
    (hart) => {
      const random = new Random(hart.name);
      const lines = hart.forms.flatMap((form) =>
        times(3, () => hart.table.printForm(form, sampleForm(hart.table, form, random).fields, 0).text),
      );
      expect(`${withMacros(hart, lines).stderr}`).toBe('');
      expect(codeOfObject()).toBe(bytesToHex(assemble(lines.join('\n'), hart.config).code));
    },
  );

  test('lists, expressions and register numbers are read', () => {
    withMacros(samples, ['sh.kind now, wide, sat', 'dot.take x10, 2*3+1']);
    expect(codeOfObject()).toBe(bytesToHex(assemble('sh.kind now, 5; dot.take a0, 7', samples.config).code));
  });

  test.each(['dot.acc a0, fa1', 'dot.acc a0', 'dot.take a0, 32', 'sh.add fa0, 3', 'sh.load tr0, a0, a1'])(
    '%s is refused',
    (line) => {
      const { status, stderr } = withMacros(samples, [line]);
      expect([status, `${stderr}`]).toEqual([1, expect.stringContaining(`expected ${line.split(' ')[0]} <`)]);
    },
  );
});

test.each(Object.keys(COMPILERS))('the C example builds with stock %s, and runs', (compiler) => {
  const executable = join(folder, compiler);
  writeFileSync(join(folder, 'xdot.inc'), macroInclude({ extensions: [xdot] }));
  COMPILERS[compiler]('-O2', '-static', `-I${folder}`, inPackage('examples/dot.c'), '-o', executable);
  const machine = machineFor(executable, { extensions: [xdot], isa: 'rv64gc_xdot' });
  expect(machine.run().status).toBe(0);
  expect(machine.stdout).toMatch(/^xdot gives (-?\d{3,}), and plain C gives \1\n$/);
});
