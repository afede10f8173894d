import type { MachineFacts, MachineVariant } from '../targets/facts.ts';
import { factsOf, TARGETS } from '../targets/index.ts';
import { type Evaluate, onMachine } from './evaluate.ts';
import { OPERATIONS, type Operation, type OperationName } from './operations.ts';

export interface Member {
  readonly target: string;
  readonly instruction: string;
}

export interface Comparison {
  readonly operation: OperationName;
  readonly inputsTried: number;
  /** The members of a group agree on every input tried. */
  readonly groups: readonly (readonly Member[])[];
  /** The smallest input for each pair of groups, with every group's result. */
  readonly separators: readonly {
    readonly input: readonly number[];
    readonly results: readonly number[][];
  }[];
  /** Targets with no such instruction. */
  readonly absent: readonly string[];
}

export interface Candidate extends Member {
  readonly evaluate: Evaluate;
}

export async function compareTargets(name: OperationName): Promise<Comparison> {
  const candidates: Candidate[] = [];
  for (const target of TARGETS) {
    const { variants, machine } = await factsOf(target);
    for (const variant of variants[name] ?? []) {
      const evaluate =
        'open' in variant ? variant.open() : onMachine(machine as MachineFacts, OPERATIONS[name], variant);
      candidates.push({
        target,
        instruction: variant.label ?? mnemonicsOf(variant as MachineVariant),
        evaluate,
      });
    }
  }
  const absent = TARGETS.filter((target) => !candidates.some((it) => it.target === target));
  return { operation: name, ...compareCandidates(OPERATIONS[name], candidates), absent };
}

export function compareCandidates(
  operation: Operation,
  candidates: readonly Candidate[],
): Omit<Comparison, 'operation' | 'absent'> {
  const order = bySize(operation);
  const inputs = inputsOf(operation).sort(order);
  const groups: { members: Member[]; evaluate: Evaluate; results: string[] }[] = [];
  for (const { evaluate, ...member } of candidates) {
    const results = inputs.map((input) => String(evaluate(input)));
    const same = groups.find((group) => group.results.every((result, index) => result === results[index]));
    if (same) same.members.push(member);
    else groups.push({ members: [member], evaluate, results });
  }

  const separators = new Map<string, number[]>();
  for (const [index, first] of groups.entries()) {
    for (const second of groups.slice(index + 1)) {
      const found = inputs[first.results.findIndex((result, at) => result !== second.results[at])];
      const smallest = shrink(
        operation,
        found,
        (input) => String(first.evaluate(input)) !== String(second.evaluate(input)),
      );
      separators.set(String(smallest), smallest);
    }
  }
  return {
    inputsTried: inputs.length,
    groups: groups.map(({ members }) => members),
    separators: [...separators.values()]
      .sort(order)
      .map((input) => ({ input, results: groups.map((it) => it.evaluate(input)) })),
  };
}

function mnemonicsOf({ asm }: MachineVariant): string {
  const mnemonics = asm.split('\n').map((line) => line.trim().split(' ')[0]);
  return [...new Set(mnemonics)].filter((it) => !/^nop$/i.test(it)).join(', ');
}

function inputsOf({ operands }: Operation): number[][] {
  return Object.values(operands).reduce<number[][]>(
    (inputs, { values }) => inputs.flatMap((input) => values.map((value) => [...input, value])),
    [[]],
  );
}

/** By the sum of the magnitudes. A float's is its place in its list. */
function bySize({ operands }: Operation): (a: number[], b: number[]) => number {
  const list = Object.values(operands);
  const size = (input: number[]): number =>
    input.reduce(
      (sum, value, at) => sum + (list[at].type === 'f32' ? list[at].values.indexOf(value) : Math.abs(value)),
      0,
    );
  return (a, b) => size(a) - size(b);
}

/** Moves integer operands towards zero, by powers of two, for as long as the groups still differ. */
function shrink(operation: Operation, input: number[], separates: (input: number[]) => boolean): number[] {
  let best = input;
  for (const [at, { type }] of Object.values(operation.operands).entries()) {
    if (type === 'f32') continue;
    for (let step = 2 ** 31; step >= 1; step /= 2) {
      const nearer = best.map((value, index) => (index === at ? value - Math.sign(value) * step : value));
      if (Math.abs(best[at]) >= step && separates(nearer)) best = nearer;
    }
  }
  return best === input ? input : shrink(operation, best, separates);
}
