import { describe, expect, test } from 'vitest';
import { assembleProgram } from '../assembler/assemble.ts';
import { bytesToHex } from '../format.ts';
import { alias, instruction } from './instruction.ts';
import { InstructionTable } from './instruction-table.ts';
import { immediateOperand, Names, namedOperand, numberedNames } from './operand.ts';
import { Pattern, readWord, wordToBytes } from './pattern.ts';

describe('Pattern', () => {
  test("joins a scrambled, signed, scaled field: RISC-V's beq a0, a1, -2050", () => {
    const pattern = new Pattern('+-imm[12|10:5] ttttt sssss 000 imm[4:1|11] 1100011');
    const word = [0xfeb50f63 | 0];
    expect(pattern.extract(word)).toEqual({ imm: -2050, t: 11, s: 10 });
    expect(pattern.insert({ imm: -2050, t: 11, s: 10 })).toEqual(word);
    expect(pattern.fields.get('imm')).toMatchObject({ min: -4096, max: 4094, step: 2 });
  });

  test('holds a 45-bit field across the limbs of a 128-bit word', () => {
    const pattern = new Pattern('1 0*37 +-wide[44:0] 0*45');
    const bytes = wordToBytes(pattern.insert({ wide: -2 }), 16);
    expect(BigInt(`0x${bytesToHex(bytes.slice().reverse())}`)).toBe((1n << 127n) | ((2n ** 45n - 2n) << 45n));
    expect(pattern.extract(readWord(bytes, 0, 16))).toEqual({ wide: -2 });
  });

  test('a field that stands twice must agree with itself', () => {
    const pattern = new Pattern('n[3:0] n[3:0]');
    expect([0x55, 0x56, 0x05].map((word) => pattern.extract([word]))).toEqual([
      { n: 5 },
      undefined,
      undefined,
    ]);
  });
});

describe('InstructionTable', () => {
  const registers = new Names('a register', numberedNames('r', 16));
  const syntax = {
    isReservedName: (name) => /^r\d+$/.test(name),
    operand: (name) => (name[0] === 'R' ? namedOperand(name[1], registers) : immediateOperand(name)),
  };
  const define = (text, bits, more = {}) => instruction(text, bits, { summary: '', run() {}, ...more });
  const add = define('add <Rd>, <Rn>{, #<imm>}', '0001 dddd nnnn imm[4:1]');
  const table = new InstructionTable(
    [
      add,
      alias('mov <Rd>, <Rn>', '0001 dddd nnnn 0000'),
      define('mul <Rd>', '0010 dddd 00000000', { feature: 'm' }),
    ],
    syntax,
  );

  function assemble(source) {
    const dialect = {
      lineComments: [],
      wordBytes: 2,
      instructionAlignment: 2,
      nop: new Uint8Array(2),
      origin: 0,
      mnemonics: () => table.mnemonics(),
      encode: (statement) => table.encode(statement, new Set()),
    };
    return bytesToHex(assembleProgram(dialect, source, { fileName: 'f' }).code);
  }

  test('optional parts, the # and letter case are free', () => {
    expect(assemble('add r1, r2\nADD R1,R2,2*3\nmov r3, r4')).toBe('201123114013');
  });

  test('an alias is preferred in print', () => {
    expect([0x1120, 0x1123].map((word) => table.print(table.decode([word]), 0).text)).toEqual([
      'mov r1, r2',
      'add r1, r2, #6',
    ]);
  });

  test.each([
    ['add r1, r2, #3', 'f:1:14: the immediate must be a multiple of 2 in 0..30, not 3'],
    ['add r1, r16', "f:1:9: expected a register, found 'r16'"],
    ['add r1 r2', "f:1:8: expected ',', found 'r2'"],
    ['add r1, r2, r3', "f:1:13: expected a number, found 'r3'"],
    ['mul r1', "f:1:1: 'mul' needs the feature 'm'"],
    ['mvo r1, r2', "did you mean 'mov'?"],
  ])('%s is an error', (source, message) => {
    expect(() => assemble(source)).toThrow(message);
  });

  test('overlapping patterns are rejected, unless the narrower one is declared', () => {
    const nop = (more) => define('nop', '0001 0000 0000 0000', more);
    expect(() => new InstructionTable([add, nop()], syntax).verify()).toThrow(/'add .* overlaps 'nop'/);
    expect(() => new InstructionTable([add, nop()], syntax).decode([0x1000])).toThrow('overlaps');
    const declared = new InstructionTable([add, nop({ overrides: true })], syntax);
    expect([0x1000, 0x1001].map((word) => declared.decode([word]).instruction.mnemonic)).toEqual([
      'nop',
      'add',
    ]);
    const crossing = define('odd', '000a 0000 0000 0000', { overrides: true });
    expect(() => new InstructionTable([add, crossing], syntax).verify()).toThrow('overlaps');
  });
});
