import type { FloatBits } from '@lanewise/numerics';
import { type ArmForm, type Details, instruction } from '../define.ts';
import { registers, threeSame } from './encodings.ts';
import { fastLanes } from './fast-path.ts';
import { availability, lanesOf, laneWise, pickLanes, type Source, setLanes, writeLanes } from './lanes.ts';
import { type FloatShape, SCALARS, VECTORS } from './precisions.ts';
import * as rules from './rules.ts';

/** `pairwise` is the opcode among the three-same instructions, and `across` that of the reductions. */
const OPERATIONS = [
  { name: 'fmaxnm', a: 0, pairwise: '000', across: '01100', rule: rules.FMAXNM },
  { name: 'fminnm', a: 1, pairwise: '000', across: '01100', rule: rules.FMINNM },
  { name: 'fadd', a: 0, pairwise: '010', across: '01101', rule: rules.FADD },
  { name: 'fmax', a: 0, pairwise: '110', across: '01111', rule: rules.FMAX },
  { name: 'fmin', a: 1, pairwise: '110', across: '01111', rule: rules.FMIN },
] as const;

/** The first (0) or second (1) of each pair of lanes in `Vn` and then `Vm`. */
function pairMember(member: number): Source {
  return {
    lane(cpu, { precision, count }, { n, m }, lane) {
      const at = 2 * lane + member;
      return lanesOf(cpu, at < count ? n : m, precision)[at % count];
    },
    vector: (t, { bits, count }, { n, m }) =>
      t.let(
        pickLanes(bits, t.v(n), t.v(m), (lane) => {
          const at = (2 * lane + member) % (2 * count);
          return at < count ? at : 128 / bits + at - count;
        }),
      ),
  };
}

const PAIRS = [pairMember(0), pairMember(1)];

/** Combines `count` lanes as a tree: the result for the low half, with that for the high half. */
function reduction(rule: rules.FastRule, scalar: FloatShape, count: number): Details {
  const { precision } = scalar;
  return {
    ...availability(precision),
    summary: `${rule.summary}, ${count === 2 ? 'of a pair of elements' : 'across lanes'}`,
    run(cpu, { d, n }) {
      const lanes = lanesOf(cpu, n, precision);
      const reduce = (start: number, length: number): FloatBits => {
        if (length === 1) return lanes[start];
        const half = length / 2;
        return rule.run(precision.format, cpu.fp, reduce(start, half), reduce(start + half, half));
      };
      writeLanes(cpu, d, scalar, () => reduce(0, count));
    },
    translate(t, { d, n }) {
      let value = t.v(n);
      for (let results = count / 2; results >= 1; results /= 2) {
        const members = [0, 1].map((member) =>
          t.let(pickLanes(precision.bits, value, value, (lane) => 2 * lane + member)),
        );
        value = t.let(rule.translate(fastLanes(t, precision.bits, results), ...members));
      }
      setLanes(t, d, scalar, value);
    },
  };
}

export function reductionInstructions(): ArmForm[] {
  return OPERATIONS.flatMap(({ name, a, pairwise, across, rule }) => {
    const pairwiseRule = { ...rule, summary: `${rule.summary}, pairwise` };
    const ofVectors = VECTORS.map((shape) =>
      instruction(
        `${name}p ${registers(shape, 'dnm')}`,
        threeSame(shape, { U: 1, a, opcode: pairwise }),
        laneWise(pairwiseRule, shape, PAIRS),
      ),
    );
    const toScalars = SCALARS.flatMap((scalar) => {
      const U = Number(scalar.bits !== 16);
      const rest = `1110 ${a} ${scalar.precision.sz} 11000 ${across} 10 nnnnn ddddd`;
      const destination = scalar.register('d');
      // There is no FADDV, and two lanes are a pair.
      const longer = VECTORS.filter(
        ({ bits, count }) => name !== 'fadd' && bits === scalar.bits && count > 2,
      );
      return [
        instruction(
          `${name}p ${destination}, <Vn>.2${scalar.name}`,
          `${scalar.top(U)} ${rest}`,
          reduction(rule, scalar, 2),
        ),
        ...longer.map(({ register, top, count }) =>
          instruction(
            `${name}v ${destination}, ${register('n')}`,
            `${top(U)} ${rest}`,
            reduction(rule, scalar, count),
          ),
        ),
      ];
    });
    return [...ofVectors, ...toScalars];
  });
}
