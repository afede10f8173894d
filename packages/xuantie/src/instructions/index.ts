import { hex, type Word } from '@lanewise/toolkit/isa';
import { isLong } from '../syntax/encoding.ts';
import { arithmetic } from './base/arithmetic.ts';
import { bitFields } from './base/bit-fields.ts';
import { branches } from './base/branch.ts';
import { conditions } from './base/conditions.ts';
import { loadsAndStores } from './base/load-store.ts';
import { logic } from './base/logic.ts';
import { multiples } from './base/multiple.ts';
import { pseudos } from './base/pseudos.ts';
import { system } from './base/system.ts';
import type { CskyForm } from './define.ts';
import { formsOf } from './operation-forms.ts';
import { OPERATION_GROUPS } from './operations.ts';
import { CskyTable } from './table.ts';
import { transferForms } from './vdsp/transfer-forms.ts';

export const INSTRUCTION_GROUPS: Readonly<Record<string, () => CskyForm[]>> = {
  base: () =>
    [arithmetic, logic, bitFields, conditions, branches, loadsAndStores, multiples, system].flatMap((part) =>
      part(),
    ),
  'vector load and store': transferForms,
  ...Object.fromEntries(
    Object.entries(OPERATION_GROUPS).map(([name, operations]) => [name, () => formsOf(operations())]),
  ),
};

let table: CskyTable | undefined;

export function instructionTable(): CskyTable {
  const { base, ...others } = INSTRUCTION_GROUPS;
  table ??= new CskyTable(base(), Object.values(others), pseudos());
  return table;
}

/** What else lives among the words with these top six bits. */
const LEFT_OUT: Readonly<Record<number, string>> = {
  48: 'system instructions, of which only trap, sync, mfcr and mtcr are implemented',
  61: 'floating-point instructions, of which only the f32 vector ones are implemented',
  62: "DSP and vector instructions, but is not one of DSPv2 or VDSPv2 (ck810v's VDSPv1 is not implemented)",
  63: 'coprocessor instructions, which are not implemented',
};

export function explainUnknown([stored]: Word): string | undefined {
  const [high, low] = [stored & 0xffff, stored >>> 16];
  if (!isLong(high)) return undefined;
  const asInManual = `(${hex(high * 0x10000 + low, 8)} with its halves in the manual's order)`;
  const group = LEFT_OUT[high >>> 10];
  return `${asInManual} ${group ? `is among the ${group}` : 'is not a known instruction'}`;
}
