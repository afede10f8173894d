import { countTrailingZerosBig } from '@lanewise/numerics';
import { Names, type Operand, type Pseudo, pseudo } from '@lanewise/toolkit/isa';
import { withFieldWidths, type Xlen } from '../../define.ts';
import { nameOperand, numberOperand, upperOperand } from '../../syntax/operands.ts';
import { F_NAMES, popularNames, X_NAMES } from '../../syntax/registers.ts';

/** The manual's map of major opcodes, by bits 6:2. */
const MAJOR_OPCODES = [
  'load load_fp custom_0 misc_mem op_imm auipc op_imm_32 -',
  'store store_fp custom_1 amo op lui op_32 -',
  'madd msub nmsub nmadd op_fp op_v custom_2 -',
  'branch jalr - jal system op_ve custom_3 -',
];

/** Each format's names, its operands after the opcode, and its bits before the opcode. */
const FORMATS = [
  ['r', '<funct3>, <funct7>, <rd>, <rs1>, <rs2>', 'funct7[6:0] rs2 rs1 funct3[2:0] rd'],
  ['r r4', '<funct3>, <funct2>, <rd>, <rs1>, <rs2>, <rs3>', 'rs3 funct2[1:0] rs2 rs1 funct3[2:0] rd'],
  ['i', '<funct3>, <rd>, <rs1>, <imm>', '+-imm[11:0] rs1 funct3[2:0] rd'],
  ['i', '<funct3>, <rd>, <imm>(<rs1>)', '+-imm[11:0] rs1 funct3[2:0] rd'],
  ['s', '<funct3>, <rs2>, <imm>(<rs1>)', '+-imm[11:5] rs2 rs1 funct3[2:0] imm[4:0]'],
  ['b sb', '<funct3>, <rs1>, <rs2>, <offset>', '+-offset[12|10:5] rs2 rs1 funct3[2:0] offset[4:1|11]'],
  ['u', '<rd>, <upper>', '+-imm[31:12] rd'],
  ['j uj', '<rd>, <offset>', '+-offset[20|10:1|11|19:12] rd'],
];

const COMPRESSED_FORMATS = [
  ['cr', '<funct4>, <rd>, <rs2>', 'funct4[3:0] rd rs2'],
  ['ci', '<funct3>, <rd>, <imm>', 'funct3[2:0] +-imm[5] rd imm[4:0]'],
  ['ciw', "<funct3>, <rd'>, <imm>", "funct3[2:0] imm[7:0] rd'"],
  ['css', '<funct3>, <rs2>, <imm>', 'funct3[2:0] imm[5:0] rs2'],
  ['cl cs', "<funct3>, <rd'>, <imm>(<rs1'>)", "funct3[2:0] imm[4:2] rs1' imm[1:0] rd'"],
  ['ca', "<funct6>, <funct2>, <rd'>, <rs2'>", "funct6[5:0] rd' funct2[1:0] rs2'"],
  ['cb', "<funct3>, <rs1'>, <offset>", "funct3[2:0] +-offset[8|4:3] rs1' offset[7:6|2:1|5]"],
  ['cj', '<funct3>, <offset>', 'funct3[2:0] +-offset[11|4|9:8|10|6|7|3:1|5]'],
];

function opcodeOperand(): Operand {
  const major = MAJOR_OPCODES.join(' ').split(' ');
  const values = Object.fromEntries(major.map((name, index) => [name, (index << 2) | 0b11]));
  const names = new Names('an opcode', [], { ...values, c0: 0, c1: 1, c2: 2 });
  const [named, numbered] = [nameOperand('opcode', names), numberOperand('opcode', 'the opcode')];
  return { ...numbered, parse: (parser) => named.parse(parser) || numbered.parse(parser) };
}

/** Any field may name an x or an f register. */
function operandsOf(xlen: Xlen): Record<string, Operand> {
  const any = new Names(
    'a register',
    X_NAMES.names,
    Object.fromEntries([...X_NAMES.values, ...F_NAMES.values]),
  );
  const few = popularNames(any, 'one of registers 8 to 15');
  const operands: Record<string, Operand> = { opcode: opcodeOperand(), upper: upperOperand(xlen) };
  for (const field of ['funct2', 'funct3', 'funct4', 'funct6', 'funct7'])
    operands[field] = numberOperand(field, field);
  for (const field of ['rd', 'rs1', 'rs2', 'rs3']) {
    operands[field] = nameOperand(field, any);
    operands[`${field}'`] = nameOperand(`${field}p`, few);
  }
  return operands;
}

/** The length that an instruction's low bits give it, for the lengths that the manual allots. */
function lengthOf(word: bigint): number | undefined {
  const lowOnes = countTrailingZerosBig(~word, 64);
  return [2, 2, 4, 4, 4, 6, 8][lowOnes];
}

/** A whole instruction as one number, which must say that it has `length` bytes. */
function wordOperand(length: number): Operand {
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const parsed = parser.immediate();
      if (!parsed) return parser.expected('a number');
      const word = BigInt.asUintN(64, parsed.value);
      if (!parsed.isKnown) return true;
      if (lengthOf(word) !== length) {
        parser.offset = at;
        return parser.expected('a value whose low bits give its length');
      }
      if (word >> BigInt(8 * length)) return parser.reject(`the value has more than ${length} bytes`, at);
      parser.set('low', BigInt.asUintN(32, word), at);
      return parser.set('high', word >> 32n, at);
    },
    print: ({ low }) => String(low),
  };
}

const WORD_PATTERNS = {
  4: 'low[31:0]',
  2: 'low[15:0]',
  6: 'high[15:0] low[31:0]',
  8: 'high[31:0] low[31:0]',
};

/** `.insn`, which spells out an instruction that the assembler need not know. */
export function insnDirective(xlen: Xlen): Pseudo[] {
  const summary = 'Any instruction, by its format and fields';
  const operands = operandsOf(xlen);
  const byFormat = (formats: string[][], opcode: string): Pseudo[] =>
    formats.flatMap(([names, syntax, bits]) =>
      names.split(' ').map((name) =>
        pseudo(`.insn ${name} <opcode>, ${syntax}`, {
          summary,
          operands,
          bits: withFieldWidths(`${bits} ${opcode}`),
        }),
      ),
    );
  const byValue = Object.entries(WORD_PATTERNS).map(([length, bits]) =>
    pseudo(`.insn {${length}, }<word>`, {
      summary: 'Any instruction, by its value',
      operands: { word: wordOperand(Number(length)) },
      bits,
    }),
  );
  return [...byFormat(FORMATS, 'opcode[6:0]'), ...byFormat(COMPRESSED_FORMATS, 'opcode[1:0]'), ...byValue];
}
