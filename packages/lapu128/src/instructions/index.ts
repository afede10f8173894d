import { InstructionTable } from '@lanewise/toolkit/isa';
import type { Config } from '../config.ts';
import type { LapuCpu } from '../cpu.ts';
import { PROFILES } from '../profile.ts';
import { operandSyntax } from '../syntax/operands.ts';
import type { LapuTranslator } from '../translator.ts';
import { bankInstructions } from './bank.ts';
import { immediateInstructions } from './immediate.ts';
import { jumpInstructions } from './jump.ts';
import { reductionInstructions } from './reduction.ts';
import { scalarInstructions } from './scalar.ts';
import { vectorInstructions } from './vector.ts';

type Table = InstructionTable<LapuCpu, LapuTranslator>;

const tables = new Map<string, Table>();

/** Built on first use, and shared by every vector length and bank size. */
export function instructionTable({ profile: name, round }: Pick<Config, 'profile' | 'round'>): Table {
  const key = `${name} ${round}`;
  let table = tables.get(key);
  if (!table) {
    const profile = PROFILES[name];
    const forms = [
      ...scalarInstructions(profile),
      ...vectorInstructions(profile),
      ...reductionInstructions(profile),
      ...immediateInstructions(profile, round),
      ...jumpInstructions(profile),
      ...bankInstructions(profile),
    ];
    table = new InstructionTable(forms, operandSyntax(profile));
    tables.set(key, table);
  }
  return table;
}
