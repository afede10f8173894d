import { InstructionTable, type Statement, StatementError, type Word } from '@lanewise/toolkit/isa';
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

type ArmTable = InstructionTable<ArmCpu, ArmTranslator>;

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/** Each group is built once, however many tables have it. */
const sharedGroups = new Map<ArmGroup, ArmGroup>();

function tableOf(...families: (readonly ArmGroup[])[]): () => ArmTable {
  return once(() => {
    const groups = families.flat().map((group) => {
      const shared = sharedGroups.get(group) ?? { ...group, forms: once(group.forms) };
      sharedGroups.set(group, shared);
      return shared;
    });
    return new InstructionTable({ groups }, OPERAND_SYNTAX);
  });
}

/** Built on first use, and shared by every configuration. */
export const instructionTable = tableOf(...Object.values(FAMILIES));

/** Text that no earlier family reads. Starting from its own family spares building the thousands of forms before. */
const SHORTCUTS = [
  {
    mnemonics: /^(sm(start|stop)|rdsvl|adds[vp]l)$/,
    operands: /\b(za(\d+[hv]?)?|zt0)\b/i,
    table: tableOf(SME_GROUPS),
  },
  {
    mnemonics: /^((cnt|inc|dec)[bhwd]|add[vp]l|rdvl)$/,
    operands: /\b(z|pn?)\d+\b/i,
    table: tableOf(SVE_GROUPS, SME_GROUPS),
  },
];

/** The same as the whole table's `encode`, which has the last word on anything that a shortcut refuses. */
export function encode(statement: Statement, features: ReadonlySet<string>): Uint8Array | undefined {
  const shortcut = SHORTCUTS.find(
    ({ mnemonics, operands }) => operands.test(statement.operands) || mnemonics.test(statement.mnemonic),
  );
  try {
    const bytes = shortcut?.table().encode(statement, features);
    if (bytes) return bytes;
  } catch (error) {
    if (!(error instanceof StatementError)) throw error;
  }
  return instructionTable().encode(statement, features);
}

/** Names the encoding space of an unknown word, from bits 31 and 28:25. */
export function explainUnknown([word]: Word): string | undefined {
  const group = (word >>> 25) & 0b1111;
  const unknown = 'is unallocated, or is an instruction that Lanewise does not have';
  if (group === 0b0010) return `(in the SVE encoding space) ${unknown}`;
  if (group === 0b0000 && word < 0) return `(in the SME encoding space) ${unknown}`;
  return unknown;
}
