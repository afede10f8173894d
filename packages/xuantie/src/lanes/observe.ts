import { saturateBig } from '@lanewise/numerics';
import type { Observation } from '@lanewise/numerics/internal';
import type { Environment, Lanes } from './lanes.ts';

/**
 * Tells the numerics report about a formula that has been evaluated. Lanes move about inside a formula,
 * so this follows each lane of the result back to its inputs, and repeats the steps that can go wrong.
 */
export function observeFormula(
  observation: Observation,
  formula: Lanes,
  laneBits: number,
  valuesOf: (lanes: Lanes) => readonly bigint[],
  environment: Environment,
): void {
  const visited = new Map<Lanes, Set<number>>();
  let operands: bigint[] = [];

  function visit(lanes: Lanes, k: number): void {
    const seen = visited.get(lanes) ?? new Set();
    if (seen.has(k)) return;
    visited.set(lanes, seen.add(k));
    for (const [source, index] of sourcesOf(lanes, k, valuesOf)) visit(source, index);

    const { origin } = lanes;
    const args = (): bigint[] => lanes.args.map((arg) => valuesOf(arg)[k]);
    if (origin.kind === 'input') operands.push(valuesOf(lanes)[k]);
    else if (origin.kind === 'function') origin.compute(args(), environment);
    else if (origin.kind === 'operator' && origin.role === 'saturation') {
      const [value, min, max] = args();
      saturateBig(value, min, max);
    }
  }

  // A sum that is saturated afterwards is not at the top of its formula, and cannot wrap.
  const accumulates = formula.origin.kind === 'operator' && formula.origin.role === 'accumulation';
  for (const [k, value] of valuesOf(formula).entries()) {
    visited.clear();
    operands = [];
    visit(formula, k);
    if (accumulates) observation.sum(value, { bits: laneBits, signed: formula.args[0].min < 0n });
    observation.lane(formula.count === 1 ? undefined : k, laneBits, operands);
  }
}

/** The lanes that lane `k` is made from. */
function sourcesOf(
  { origin, args }: Lanes,
  k: number,
  valuesOf: (lanes: Lanes) => readonly bigint[],
): [Lanes, number][] {
  const [first, second, third] = args;
  if (origin.kind === 'pairSums')
    return [
      [first, 2 * k],
      [first, 2 * k + 1],
    ];
  if (origin.kind === 'lookUp') return [[first, Number(valuesOf(second)[k])]];
  if (origin.kind === 'operator' && origin.operator === 'select')
    return [[valuesOf(first)[k] ? second : third, k]];
  if (origin.kind !== 'pick') return args.map((arg) => [arg, k]);
  let [row, index] = [0, origin.indices[k]];
  while (index >= args[row].count) index -= args[row++].count;
  return [[args[row], index]];
}
