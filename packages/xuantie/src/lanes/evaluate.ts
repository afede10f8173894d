import { packLanesBig, unpackLanesBig } from '@lanewise/numerics';
import { observer, observing } from '@lanewise/numerics/internal';
import { tabulate } from '@lanewise/toolkit/isa';
import type { Environment, Lanes } from './lanes.ts';
import { observeFormula } from './observe.ts';
import { OPERATORS } from './operators.ts';

/** Bit patterns by input name, with lane 0 at the low end. */
export type Inputs = Readonly<Record<string, bigint>>;

/** The formula's lanes, wrapped so that together they fill `bits` bits. */
export function evaluate(formula: Lanes, bits: number, inputs: Inputs, environment: Environment): bigint {
  const known = new Map<Lanes, readonly bigint[]>();

  function valuesOf(lanes: Lanes): readonly bigint[] {
    const values = known.get(lanes) ?? compute(lanes, lanes.args.map(valuesOf));
    known.set(lanes, values);
    return values;
  }

  function compute({ origin, count }: Lanes, args: (readonly bigint[])[]): readonly bigint[] {
    const [a, b, c = b] = args;
    switch (origin.kind) {
      case 'input':
        return unpackLanesBig(inputs[origin.name], origin.type, count);
      case 'constant':
        return origin.values;
      case 'operator':
        return tabulate(count, (k) => OPERATORS[origin.operator](a[k], b[k], c[k]));
      case 'pick': {
        const all = args.length === 1 ? a : a.concat(...args.slice(1));
        return origin.indices.map((index) => all[index]);
      }
      case 'lookUp':
        return b.map((index) => a[Number(index)]);
      case 'pairSums':
        return tabulate(count, (k) => a[2 * k] + a[2 * k + 1]);
      case 'function':
        return tabulate(count, (k) =>
          origin.compute(
            args.map((arg) => arg[k]),
            environment,
          ),
        );
    }
  }

  const laneBits = bits / formula.count;
  if (observer.active) {
    observing(undefined, () => valuesOf(formula));
    observeFormula(observer.active, formula, laneBits, valuesOf, environment);
  }
  return packLanesBig(valuesOf(formula), { bits: laneBits, signed: false });
}
