import { observer } from '@lanewise/numerics/internal';
import { type Fields, INTEGER_LANES, type IntegerLanes, splatLanes, tabulate } from '@lanewise/toolkit/isa';
import { i64x2, repeatedLanes, shuffleLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { HartForm } from '../../../define.ts';
import type { Plan } from '../../../plan.ts';
import { OP, OP_V } from '../encoding.ts';
import { vectorInstruction } from '../forms.ts';
import { CHUNK_BITS } from '../simd.ts';
import type { VectorTranslator } from '../translation.ts';

interface Reduction {
  readonly name: string;
  readonly funct6: string;
  readonly summary: string;
  readonly isSigned?: boolean;
  readonly widens?: boolean;
  /** Set if taking an operand twice changes nothing. For the others, 0 changes nothing. */
  readonly isIdempotent?: boolean;
  combine(a: bigint, b: bigint): bigint;
  simd(ops: IntegerLanes): (a: V128, b: V128) => V128;
}

const SUM: Pick<Reduction, 'combine' | 'simd'> = { combine: (a, b) => a + b, simd: (ops) => ops.add };
const LEAST = { isIdempotent: true, combine: (a: bigint, b: bigint) => (a < b ? a : b) };
const GREATEST = { isIdempotent: true, combine: (a: bigint, b: bigint) => (a > b ? a : b) };

// biome-ignore format: a table
const REDUCTIONS: readonly Reduction[] = [
  { name: 'vredsum',   funct6: '000000', summary: 'Sum', ...SUM },
  { name: 'vredand',   funct6: '000001', summary: 'AND', isIdempotent: true, combine: (a, b) => a & b, simd: () => v128.and },
  { name: 'vredor',    funct6: '000010', summary: 'OR', combine: (a, b) => a | b, simd: () => v128.or },
  { name: 'vredxor',   funct6: '000011', summary: 'Exclusive OR', combine: (a, b) => a ^ b, simd: () => v128.xor },
  { name: 'vredminu',  funct6: '000100', summary: 'Unsigned minimum', ...LEAST, simd: (ops) => ops.minU },
  { name: 'vredmin',   funct6: '000101', summary: 'Minimum', isSigned: true, ...LEAST, simd: (ops) => ops.minS },
  { name: 'vredmaxu',  funct6: '000110', summary: 'Unsigned maximum', ...GREATEST, simd: (ops) => ops.maxU },
  { name: 'vredmax',   funct6: '000111', summary: 'Maximum', isSigned: true, ...GREATEST, simd: (ops) => ops.maxS },
  { name: 'vwredsumu', funct6: '110000', summary: 'Wide unsigned sum', widens: true, ...SUM },
  { name: 'vwredsum',  funct6: '110001', summary: 'Wide sum', isSigned: true, widens: true, ...SUM },
];

/** Each lane gathers its own total, and the lanes are then folded in halves. */
function translate(reduction: Reduction, unit: VectorTranslator, { vd, vs1, vs2, vm }: Fields): void {
  const { t } = unit;
  const { sew, vlmax } = unit.type;
  const width = reduction.widens ? 2 * sew : sew;
  const combine = reduction.simd(INTEGER_LANES[width]);
  const first = t.let(splatLanes(width, unit.get(vs1, 0, width)));
  const totals = t.let(reduction.isIdempotent ? first : repeatedLanes(width, 0));
  unit.forEachChunk({ vm, width }, (chunk) => {
    const combined = combine(totals, chunk.read(vs2, sew, reduction.isSigned));
    t.set(totals, chunk.whereActive(width, combined, totals));
  });
  const lanes = CHUNK_BITS / width;
  for (let half = Math.min(lanes, vlmax) / 2; half >= 1; half /= 2) {
    const upperHalf = tabulate(lanes, (lane) => (lane + half) % lanes);
    t.set(totals, combine(totals, t.let(shuffleLanes(width / 8, totals, totals, upperHalf))));
  }
  t.when(unit.vl, () => unit.set(vd, 0, width, i64x2.extract(combine(totals, first), 0)));
}

export function integerReductions(plan: Plan): HartForm[] {
  return REDUCTIONS.map((reduction) => {
    const { name, funct6, summary, isSigned, widens, combine } = reduction;
    const get = isSigned ? 'getSigned' : 'get';
    const bits = `${funct6} vm vs2 vs1 ${widens ? OP.IVV : OP.MVV} vd ${OP_V}`;
    return vectorInstruction(plan, `${name}.vs <vd>, <vs2>, <vs1>`, bits, {
      summary: `${summary} of vs1[0] and the elements of vs2`,
      startsAtZero: true,
      check(rules, { vd, vs2 }) {
        rules.group(vs2);
        if (widens) rules.requireWidth(vd, 2 * rules.sew);
      },
      run(unit, { vd, vs1, vs2, vm }) {
        const { sew } = unit.type;
        const width = widens ? 2 * sew : sew;
        const terms = [unit[get](vs1, 0, width)];
        unit.forEachActive(vm, (i) => terms.push(unit[get](vs2, i, sew)));
        const total = terms.reduce((sum, term) => combine(sum, term));
        if (widens)
          observer.active?.accumulation(terms[0], total - terms[0], { bits: width, signed: !!isSigned });
        else if (combine === SUM.combine) observer.active?.signlessTotal(terms, width);
        if (unit.vl > 0) unit.set(vd, 0, width, total);
      },
      translate: (unit, fields) => translate(reduction, unit, fields),
    });
  });
}
