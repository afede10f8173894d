import { InstructionTable, type Word } from '@lanewise/toolkit';
import type { ArmCpu } from '../cpu.ts';
import { OPERAND_SYNTAX } from '../syntax/placeholders.ts';
import type { ArmTranslator } from '../translator.ts';
import { baseInstructions } from './base/index.ts';
import type { ArmForm } from './define.ts';
import { floatInstructions } from './float/index.ts';
import { simdInstructions } from './simd/index.ts';
import { smeInstructions } from './sme/index.ts';
import { sveInstructions } from './sve/index.ts';

/** Where two groups spell the same text or word, the earlier one wins. */
export const INSTRUCTION_GROUPS: Readonly<Record<string, () => ArmForm[]>> = {
  base: baseInstructions,
  float: floatInstructions,
  simd: simdInstructions,
  sve: sveInstructions,
  sme: smeInstructions,
};

let table: InstructionTable<ArmCpu, ArmTranslator> | undefined;

/** Built on first use, and shared by every configuration. */
export function instructionTable(): InstructionTable<ArmCpu, ArmTranslator> {
  table ??= new InstructionTable(
    Object.values(INSTRUCTION_GROUPS).flatMap((group) => group()),
    OPERAND_SYNTAX,
  );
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
