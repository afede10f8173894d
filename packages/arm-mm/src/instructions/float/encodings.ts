// The manual's encoding classes that several files here share.

import { indexedElement } from '../shapes.ts';
import type { FloatShape } from './precisions.ts';

/** The bits that pick an AdvSIMD operation: `U` (29), `a` (23) and the opcode. */
export interface Opcode {
  readonly U: 0 | 1;
  readonly a: 0 | 1;
  readonly opcode: string;
}

/** The operands for these one-letter register fields, as in `<Vd>.4s, <Vn>.4s`. */
export function registers(shape: FloatShape, fields: string): string {
  return [...fields].map(shape.register).join(', ');
}

/** Floating-point data-processing (1 source). */
export function oneSource(ftype: string, opcode: string): string {
  return `00011110 ${ftype} 1 ${opcode} 10000 nnnnn ddddd`;
}

/** AdvSIMD three same, scalar or vector. */
export function threeSame({ top, bits, precision }: FloatShape, { U, a, opcode }: Opcode): string {
  const sizeAndRm = bits === 16 ? '10 mmmmm 00' : `${precision.sz}1 mmmmm 11`;
  return `${top(U)} 1110 ${a} ${sizeAndRm} ${opcode} 1 nnnnn ddddd`;
}

/** AdvSIMD two-register miscellaneous, scalar or vector. */
export function twoRegister({ top, bits, precision }: FloatShape, { U, a, opcode }: Opcode): string {
  const size = bits === 16 ? '1 11100' : `${precision.sz} 10000`;
  return `${top(U)} 1110 ${a} ${size} ${opcode} 10 nnnnn ddddd`;
}

/** AdvSIMD x indexed element, scalar or vector: the operands, and the bits. */
export function byElement(shape: FloatShape, U: number, opcode: string): { operands: string; bits: string } {
  const { operand, LMRm, H } = indexedElement(shape.precision.bits);
  const size = shape.bits === 16 ? '00' : shape.size;
  return {
    operands: `${registers(shape, 'dn')}, ${operand}`,
    bits: `${shape.top(U)} 1111 ${size} ${LMRm} ${opcode} ${H} 0 nnnnn ddddd`,
  };
}
