import { configOf } from '@lanewise/toolkit/isa';
import { INDEPENDENT_BASES } from '../cases.ts';
import type { VectorOutcome } from '../jobs/vector-job.ts';
import type { TargetFacts } from '../targets/facts.ts';
import { factsOf } from '../targets/index.ts';

/** What a test of an instruction can rest on, strongest first. A generated vector is none of them. */
export const EVIDENCE = [...INDEPENDENT_BASES, 'peer', 'arithmetic'] as const;
export type Evidence = (typeof EVIDENCE)[number];

/** The instructions that the passing tests of one file ran. */
export interface TestRecord {
  /** Within `packages/`. */
  readonly file: string;
  readonly executed: readonly string[];
}

export interface TargetCoverage {
  readonly target: string;
  readonly defined: number;
  /** Executed by a passing vector that is independent of Lanewise. */
  readonly byVectors: number;
  /** Each instruction counts once, under the strongest evidence that it has. */
  readonly byEvidence: Readonly<Record<Evidence, number>>;
  /** Whether the declared tests were watched. If not, `untested` means only that no vector runs it. */
  readonly includesTests: boolean;
  readonly untested: readonly string[];
}

export async function coverageOf(
  target: string,
  outcomes: readonly VectorOutcome[],
  records?: readonly TestRecord[],
): Promise<TargetCoverage> {
  const facts = await factsOf(target);
  const executedUnder = (evidence: Evidence): string[] => {
    const vectors = outcomes.filter(({ result }) => result.target === target && result.basis === evidence);
    const declared = facts.tests.filter(({ basis }) => basis === evidence).map(({ file }) => file);
    const tests = (records ?? []).filter((record) => declared.includes(record.file));
    return [...vectors, ...tests].flatMap(({ executed }) => [...executed]);
  };
  const untested = new Set(definedBy(facts));
  const defined = untested.size;
  const counts = EVIDENCE.map((evidence) => [
    evidence,
    executedUnder(evidence).filter((name) => untested.delete(name)).length,
  ]);
  const byEvidence: Record<Evidence, number> = Object.fromEntries(counts);
  const byVectors = INDEPENDENT_BASES.reduce((sum, basis) => sum + byEvidence[basis], 0);
  return {
    target,
    defined,
    byVectors,
    byEvidence,
    includesTests: records !== undefined,
    untested: [...untested],
  };
}

function definedBy({ instructions, machine, neverRun = [] }: TargetFacts): Iterable<string> {
  if (instructions || !machine) return instructions?.() ?? [];
  return machine.configs.flatMap((config) => {
    const { table } = machine.target.configure(configOf(machine.target, config)).instructionSet;
    return table.instructions
      .filter(({ mnemonic }) => !neverRun.includes(mnemonic))
      .map(({ syntax }) => syntax);
  });
}
