import { integerOps } from '@lanewise/toolkit/isa';
import type { I32 } from '@lanewise/toolkit/wasm';
import { i64 } from '@lanewise/toolkit/wasm';
import { alias, type HartForm, INPUT_ONLY, instruction, type Xlen } from './define.ts';
import type { AnyIntegerOps, HartTranslator, Integer } from './translator.ts';

export const OPCODE = { op: '0110011', op32: '0111011', opImm: '0010011', opImm32: '0011011' } as const;

/** An operation on integers of any one width. Instructions of several formats can share it. */
export interface Operation {
  readonly summary: string;
  /** The operands are signed. The result is wrapped to `bits` afterwards. */
  compute(a: bigint, b: bigint, bits: number): bigint | number;
  /** The operands are cheap to evaluate again. */
  translate(a: Integer, b: Integer, ops: AnyIntegerOps, t: HartTranslator): Integer;
}

/** The width that an instruction works at, and what marks it. */
export interface Width {
  readonly bits: Xlen;
  readonly suffix: '' | 'w';
  readonly op: string;
  readonly opImm: string;
}

export function fullWidth(xlen: Xlen): Width {
  return { bits: xlen, suffix: '', op: OPCODE.op, opImm: OPCODE.opImm };
}

/** RV64's instructions that work on 32 bits, and sign-extend the result. */
const WORD: Width = { bits: 32, suffix: 'w', op: OPCODE.op32, opImm: OPCODE.opImm32 };

export function widthsOf(xlen: Xlen): Width[] {
  return xlen === 64 ? [fullWidth(xlen), WORD] : [fullWidth(xlen)];
}

export const unsigned = (value: bigint, bits: number): bigint => BigInt.asUintN(bits, value);

/** A shift or a bit number uses only as many low bits as the width needs. */
export const shiftAmount = (value: bigint, bits: number): bigint => value & BigInt(bits - 1);

export const bitsOf = ({ type }: AnyIntegerOps): number => (type === 'i64' ? 64 : 32);

/** A condition as 0 or 1 of the operands' width. */
export const asInteger = (condition: I32, ops: AnyIntegerOps): Integer =>
  bitsOf(ops) === 64 ? i64.extendU(condition) : condition;

/**
 * An instruction that sets `rd` from `rs1` and one of `rs2`, `imm` and `shamt`, whichever its
 * pattern has. With none of them, the second operand is 0.
 */
export function integerInstruction(
  syntax: string,
  pattern: string,
  operation: Operation,
  bits: Xlen,
): HartForm {
  const ops = integerOps(bits);
  const { compute, translate, summary } = operation;
  const wrap = (value: bigint): bigint => (bits === 64 ? value : BigInt.asIntN(32, value));
  return instruction(syntax, pattern, {
    summary,
    run(hart, { rd, rs1, rs2, imm, shamt }) {
      const b = rs2 === undefined ? BigInt(imm ?? shamt ?? 0) : wrap(hart.x(rs2));
      hart.setX(rd, wrap(BigInt(compute(wrap(hart.x(rs1)), b, bits))));
    },
    translate(t, { rd, rs1, rs2, imm, shamt }) {
      const b = rs2 === undefined ? ops.const(imm ?? shamt ?? 0) : t.integer(rs2, bits);
      t.setX(rd, translate(t.integer(rs1, bits), b, ops, t));
    },
  });
}

function at({ suffix }: Width, operation: Operation, variant = ''): Operation {
  return { ...operation, summary: operation.summary + variant + (suffix ? ', on 32 bits' : '') };
}

/** `name rd, rs1, rs2` */
export function registerForm(
  name: string,
  funct7: string,
  funct3: string,
  operation: Operation,
  width: Width,
): HartForm {
  const pattern = `${funct7} rs2 rs1 ${funct3} rd ${width.op}`;
  return integerInstruction(
    `${name}${width.suffix} <rd>, <rs1>, <rs2>`,
    pattern,
    at(width, operation),
    width.bits,
  );
}

/** `name rd, rs1`, with a fixed code where an immediate would be. */
export function unaryForm(
  name: string,
  funct12: string,
  funct3: string,
  operation: Operation,
  width: Width,
): HartForm {
  const pattern = `${funct12} rs1 ${funct3} rd ${width.opImm}`;
  return integerInstruction(`${name}${width.suffix} <rd>, <rs1>`, pattern, at(width, operation), width.bits);
}

/** `namei rd, rs1, imm`. Assemblers also take the name without its `i`. */
export function immediateForms(name: string, funct3: string, operation: Operation, width: Width): HartForm[] {
  const pattern = `+-imm[11:0] rs1 ${funct3} rd ${width.opImm}`;
  const withI = name === 'sltu' ? 'sltiu' : `${name}i`;
  return spellings([withI, name], '<imm>', pattern, operation, width);
}

/** `namei rd, rs1, shamt`. On 64 bits, the shift amount takes the last bit of `funct7`. */
export function shiftForms(
  name: string,
  funct7: string,
  funct3: string,
  operation: Operation,
  width: Width,
): HartForm[] {
  const top = width.bits === 64 ? `${funct7.slice(0, -1)} shamt[5:0]` : `${funct7} shamt[4:0]`;
  return spellings([`${name}i`, name], '<shamt>', `${top} rs1 ${funct3} rd ${width.opImm}`, operation, width);
}

function spellings(
  names: readonly string[],
  last: string,
  pattern: string,
  operation: Operation,
  width: Width,
): HartForm[] {
  const [own, other] = names.map((name) => `${name}${width.suffix} <rd>, <rs1>, ${last}`);
  return [
    integerInstruction(own, pattern, at(width, operation, ', with an immediate'), width.bits),
    alias(other, pattern, INPUT_ONLY),
  ];
}
