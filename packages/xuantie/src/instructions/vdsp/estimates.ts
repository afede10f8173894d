import type { IntegerType } from '@lanewise/numerics';
import { constant, type Lanes } from '../../lanes/lanes.ts';
import type { Operands, Operation, Rule } from '../operation.ts';
import { vectorType } from '../types.ts';
import { family, type LayoutOf, UP_TO_32, X, Y, Z } from './family.ts';

/** The straight lines that the estimates follow, for u32 lanes. Other types keep the top bits. */
const RECIPROCAL_INTERCEPT = 0xb4ac0831;
const RECIPROCAL_SLOPE = 0x78779a6b;
const ROOT_INTERCEPT = 0x7851eb85;
const EXPONENTIAL_SLOPE = 0xb8aa3ad1;
const U32_FRACTION_BITS = 30;

const fractionBits = ({ bits, signed }: IntegerType): number => bits - (signed ? 3 : 2);
const coefficient = (value: number, t: IntegerType): Lanes =>
  constant(value >>> (U32_FRACTION_BITS - fractionBits(t)));
const real = (value: number, t: IntegerType): Lanes => constant(value * 2 ** fractionBits(t));
const normalised = ({ x, t }: Operands): Lanes => x.saturateTo(real(0.5, t), real(1, t));

const reciprocal: Rule = (operands) => {
  const { t } = operands;
  const fall = coefficient(RECIPROCAL_SLOPE, t).negated().times(normalised(operands));
  return coefficient(RECIPROCAL_INTERCEPT, t).plus(fall.shiftRight(fractionBits(t)));
};
const reciprocalRoot: Rule = (operands) =>
  coefficient(ROOT_INTERCEPT, operands.t).minus(normalised(operands));
const exponential: Rule = (operands) =>
  coefficient(EXPONENTIAL_SLOPE, operands.t).times(normalised(operands)).shiftRight(fractionBits(operands.t));
const reciprocalStep: Rule = ({ x, y, t }) =>
  real(2, t).plus(x.times(y).negated().shiftRight(fractionBits(t)));
const rootStep: Rule = ({ x, y, t }) =>
  real(1.5, t).plus(
    x
      .times(y)
      .negated()
      .shiftRight(fractionBits(t) + 1),
  );

function fixedPoint(...sources: readonly (typeof X)[]): LayoutOf {
  return (t) => {
    const type = vectorType(t, 128, 'sat');
    return { result: Z(type), parameters: sources.map((source) => source(type)) };
  };
}

// biome-ignore format: a table
export function estimates(): Operation[] {
  return [
    family('vrecpe.T',  UP_TO_32, 0x1d00, 'Estimate 1/x, for fixed-point x in 0.5..1', fixedPoint(X), reciprocal),
    family('vrecps.T',  UP_TO_32, 0x1d20, "Newton's step for a reciprocal: 2 - xy", fixedPoint(X, Y), reciprocalStep),
    family('vrsqrte.T', UP_TO_32, 0x1d40, 'Estimate 1/sqrt(x), for fixed-point x in 0.5..1', fixedPoint(X), reciprocalRoot),
    family('vrsqrts.T', UP_TO_32, 0x1d60, "Newton's step for a reciprocal root: (3 - xy) / 2", fixedPoint(X, Y), rootStep),
    family('vexpe.T',   UP_TO_32, 0x1d80, 'Estimate exp(x), for fixed-point x in 0.5..1', fixedPoint(X), exponential),
  ].flat();
}
