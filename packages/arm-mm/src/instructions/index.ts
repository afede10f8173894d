import { InstructionTable, type Word } from '@lanewise/toolkit/isa';
import type { ArmCpu } from '../cpu.ts';
import { OPERAND_SYNTAX } from '../syntax/placeholders.ts';
import type { ArmTranslator } from '../translator.ts';
import { BASE_GROUPS } from './base/index.ts';
import type { ArmGroup } from './define.ts';
import { FLOAT_GROUPS } from './float/index.ts';
import { SIMD_GROUPS } from './simd/index.ts';
import { SME_GROUPS } from './sme/index.ts';
import { SVE_GROUPS } from './sve/index.ts';

/** Where two groups spell the same text or word, the earlier one wins. */
export const FAMILIES: Readonly<Record<string, readonly ArmGroup[]>> = {
  base: BASE_GROUPS,
  simd: SIMD_GROUPS,
  float: FLOAT_GROUPS,
  sve: SVE_GROUPS,
  sme: SME_GROUPS,
};

let table: InstructionTable<ArmCpu, ArmTranslator> | undefined;

/** Built on first use, and shared by every configuration. */
export function instructionTable(): InstructionTable<ArmCpu, ArmTranslator> {
  table ??= new InstructionTable({ groups: Object.values(FAMILIES).flat() }, OPERAND_SYNTAX);
  return table;
}

/** Names the encoding space of an unknown word, from bits 31 and 28:25. */
export function explainUnknown([word]: Word): string | undefined {
  const group = (word >>> 25) & 0b1111;
  const unknown = 'is unallocated, or is an instruction that Lanewise does not have';
  if (group === 0b0010) return `(in the SVE encoding space) ${unknown}`;
  if (group === 0b0000 && word < 0) return `(in the SME encoding space) ${unknown}`;
  return unknown;
}
