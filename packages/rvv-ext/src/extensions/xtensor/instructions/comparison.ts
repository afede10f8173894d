import { f32 } from '@lanewise/numerics';
import { illegal } from '../../../cpu.ts';
import type { Definition } from '../../../define.ts';
import { type Elements, type ElementWise, elementWise } from '../element-wise.ts';
import { type Extreme, extremeOf } from '../extremes.ts';
import { calculation, GROUP, type Semantics, transfer } from '../forms.ts';
import { requireSameType } from '../sources.ts';
import type { Kind } from '../sums.ts';

const RELATIONS = {
  lt: { symbol: '<', holds: (a: number, b: number) => a < b },
  eq: { symbol: '=', holds: (a: number, b: number) => a === b },
  gt: { symbol: '>', holds: (a: number, b: number) => a > b },
};

type Relation = keyof typeof RELATIONS;

function numbers(each: ElementWise, role: string, kind: Kind): Elements {
  if (kind === 'integer') return each.integers(role);
  const singles = each.floats(role);
  return (i) => f32.toNumber(singles(i));
}

/** Gives c where the relation holds, and elsewhere d, or zero if there is no d. */
function choice(kind: Kind, relation: Relation, hasD: boolean): Semantics {
  return elementWise((each) => {
    const [a, b] = [numbers(each, 'a', kind), numbers(each, 'b', kind)];
    const [c, d] = [each.patterns('c'), hasD ? each.patterns('d') : () => 0];
    const { holds } = RELATIONS[relation];
    return (i) => (holds(a(i), b(i)) ? c(i) : d(i));
  });
}

/** a and b are folded rows. Row i of out is the extreme of a's column i and each column of b. */
function cross(kind: Kind, which: Extreme): Semantics {
  return (operation) => {
    const [out, a, b] = ['out', 'a', 'b'].map((role) => operation.tensor(role));
    for (const row of [a, b]) requireSameType(row.requireShape([1, 'C', 1, 'W']), out, kind);
    out.requireShape(['length of a', b.shape[1], 1, b.shape[3]], b);
    if (Math.ceil(out.shape[0] / a.shape[3]) !== a.shape[1]) {
      throw illegal(
        `${out} must have a batch for each column of ${a} but for the unused end of its last channel`,
      );
    }
    const pick = extremeOf(kind, which, out);
    const [columnsOfA, columnsOfB] = [a.read(), b.read()];
    const { length } = columnsOfB;
    out.fill((i) => pick(columnsOfA[Math.floor(i / length)], columnsOfB[i % length]));
  };
}

function ofKind(kind: Kind): Definition[] {
  const isFloat = kind === 'float';
  const f = isFloat ? 'f' : '';
  const test = (relation: Relation): string => `Give c where ${kind} a ${RELATIONS[relation].symbol} b`;
  return [
    ...(['gt', 'eq', 'lt'] as const).map((relation, i) =>
      calculation(
        GROUP[kind],
        9 + i,
        `${f}sel${relation} out, a, b, c`,
        `${test(relation)}, else zero`,
        choice(kind, relation, false),
      ),
    ),
    ...(['lt', 'eq', 'gt'] as const).map((relation, i) =>
      transfer(
        (isFloat ? 27 : 24) + i,
        `${f}cmp${relation} out, a, b, c, d`,
        `${test(relation)}, else d`,
        choice(kind, relation, true),
      ),
    ),
    ...(['max', 'min'] as const).map((which, i) =>
      calculation(
        GROUP.cross,
        (isFloat ? 2 : 0) + i,
        `${f}vc${which} out, a, b`,
        `The ${kind} ${which}imum of each element of a with each element of b`,
        cross(kind, which),
      ),
    ),
  ].flat();
}

export function comparisons(): Definition[] {
  return [...ofKind('integer'), ...ofKind('float')];
}
