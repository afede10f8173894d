import { configOf } from '@lanewise/toolkit/isa';
import { INDEPENDENT_BASES } from '../cases.ts';
import type { TargetFacts } from '../targets/facts.ts';
import { factsOf } from '../targets/index.ts';
import { instructionName } from './watch.ts';

/** The instructions that the passing cases of one file ran, and what its expected values rest on. */
export interface Executions {
  readonly basis?: string;
  readonly executed: Iterable<string>;
}

export interface TargetCoverage {
  readonly target: string;
  readonly defined: number;
  /** Executed by a passing vector that is independent of Lanewise. */
  readonly byVectors: number;
  /** Each instruction counts once, under the strongest evidence that it has. */
  readonly byEvidence: Readonly<Record<string, number>>;
  /** The instructions that have none of that evidence. */
  readonly untested: readonly string[];
}

/** Only `bases` count, and the strongest comes first. */
export async function coverageOf(
  target: string,
  executions: readonly Executions[],
  bases: readonly string[] = INDEPENDENT_BASES,
): Promise<TargetCoverage> {
  const untested = new Set(definedBy(await factsOf(target)));
  const defined = untested.size;
  const byEvidence: Record<string, number> = {};
  for (const basis of bases) {
    const names = executions.filter((it) => it.basis === basis).flatMap(({ executed }) => [...executed]);
    byEvidence[basis] = names.filter((name) => untested.delete(name)).length;
  }
  const byVectors = INDEPENDENT_BASES.reduce((sum, basis) => sum + byEvidence[basis], 0);
  return { target, defined, byVectors, byEvidence, untested: [...untested] };
}

function definedBy({ instructions, machine, neverRun = [] }: TargetFacts): Iterable<string> {
  if (instructions || !machine) return instructions?.() ?? [];
  return machine.configs.flatMap((config) => {
    const { table } = machine.target.configure(configOf(machine.target, config)).instructionSet;
    return table.instructions.filter(({ mnemonic }) => !neverRun.includes(mnemonic)).map(instructionName);
  });
}
