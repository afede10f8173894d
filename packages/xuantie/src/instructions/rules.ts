// The lane rules that the names' stems and suffixes stand for. VDSPv2 and DSPv2 share them.

import { alternating, constant, joined, type Lanes, numbered, type Operand } from '../lanes/lanes.ts';
import type { Operands, Rule } from './operation.ts';
import { doubled, halved } from './types.ts';

export const sum: Rule = ({ x, y }) => x.plus(y);
export const difference: Rule = ({ x, y }) => x.minus(y);
export const product: Rule = ({ x, y }) => x.times(y);
export const distance: Rule = ({ x, y }) => x.distanceTo(y);
export const larger: Rule = ({ x, y }) => x.atLeast(y);
export const smaller: Rule = ({ x, y }) => x.atMost(y);
export const absolute: Rule = ({ x }) => x.distanceTo(0);
export const negative: Rule = ({ x }) => x.negated();
export const same: Rule = ({ x }) => x;

export const differs: Rule = ({ x, y }) => x.equals(y).not();
export const notBelow: Rule = ({ x, y }) => x.isBelow(y).not();
export const below: Rule = ({ x, y }) => x.isBelow(y);
export const above: Rule = ({ x, y }) => x.isAbove(y);
export const notAbove: Rule = ({ x, y }) => x.isAbove(y).not();

/** `asx`: the odd lane is x1 + y0, and the even lane x0 - y1. */
export const addSubtract: Rule = ({ x, y }) => alternating(x.minus(y.swapped()), x.plus(y.swapped()));
/** `sax`: the odd lane is x1 - y0, and the even lane x0 + y1. */
export const subtractAdd: Rule = ({ x, y }) => alternating(x.plus(y.swapped()), x.minus(y.swapped()));

/** `.s` */
export function saturated(rule: Rule): Rule {
  return (operands) => rule(operands).saturate(operands.t);
}

/** A final `a` in the stem. */
export function addedToZ(rule: Rule): Rule {
  return (operands) => operands.z.plus(rule(operands)).accumulated();
}

/** A final `s` in the stem. */
export function takenFromZ(rule: Rule): Rule {
  return (operands) => operands.z.minus(rule(operands)).accumulated();
}

/** `h` in the stem. */
export function halving(rule: Rule, rounds = false): Rule {
  return (operands) => rule(operands).shiftRight(1, rounds);
}

/** `.h` and `.rh` of a narrowing operation. */
export function highHalf(rule: Rule, rounds = false): Rule {
  return (operands) => rule(operands).shiftRight(operands.t.bits / 2, rounds);
}

/** `.ls` and `.sl` */
export function saturatedToHalf(rule: Rule): Rule {
  return (operands) => rule(operands).saturate(halved(operands.t));
}

/** Narrowed lanes fill the low half of the register, and the high half is cleared. */
export function inLowHalf(rule: Rule): Rule {
  return (operands) => {
    const lanes = rule(operands);
    return joined(lanes, constant(0).repeated(lanes.count));
  };
}

/** `vp`: combines neighbours, those of X and then those of Y. */
export function pairwise(rule: Rule): Rule {
  return (operands) => {
    const both = joined(operands.x, operands.y);
    return rule({ ...operands, x: both.evens(), y: both.odds() });
  };
}

/** A final `z` in a comparison. */
export function againstZero(rule: Rule): Rule {
  return (operands) => rule({ ...operands, y: constant(0) });
}

/** A final `i` in a multiply: Y is replaced everywhere by its Ith group of lanes. */
export function indexed(rule: Rule, group: number): Rule {
  return (operands) => {
    const { y, i } = operands;
    return rule({ ...operands, y: y.lookUp(i.times(group).plus(numbered(y.count, (k) => k % group))) });
  };
}

/** A product of two fractions, as a fraction twice as wide. */
export const wideFraction: Rule = ({ x, y, t }) => {
  const products = x.times(y);
  return products.plus(products).saturate(doubled(t));
};

/** Brings a product of two fractions back to the lanes' own format, before saturation. */
export function fraction(rule: Rule, rounds: boolean): Rule {
  return (operands) => rule(operands).shiftRight(operands.t.bits - 1, rounds);
}

/** The sums of four neighbouring products. */
export const dotProduct: Rule = ({ x, y }) => x.times(y).pairSums().pairSums();

export function total(lanes: Lanes): Lanes {
  return lanes.count === 1 ? lanes : total(lanes.pairSums());
}

/** Ones in the low `count` bits. */
export function lowMask(count: Lanes): Lanes {
  return constant(1).shiftLeft(count).minus(1);
}

/** Reads X as signed whatever its type, and clamps it to the type's range at `bits` bits. */
export function clipped({ x, t }: Operands, bits: Lanes): Lanes {
  const largest = lowMask(t.signed ? bits.minus(1) : bits);
  return x.as({ bits: t.bits, signed: true }).saturateTo(t.signed ? largest.not() : 0, largest);
}

/** Further than the lane is wide, every count gives the same result. */
export function shiftedLeft({ x, t }: Operands, count: Lanes): Lanes {
  return x.shiftLeft(count.atMost(t.bits));
}

/** The bits of `x` where `mask` is set, and of `y` elsewhere. */
export function blended(x: Lanes, y: Lanes, mask: Lanes): Lanes {
  return x.and(mask).or(y.and(mask.not()));
}

/** Half of a complex product: `factor` times `other`, negated where `signs` is -1. */
export interface ComplexTerm {
  readonly factor: Lanes;
  readonly other: Lanes;
  readonly signs: readonly number[];
}

/** With the real part in the even lane, `aa` is (x0·y0, x0·y1) and `as` is (-x1·y1, x1·y0). */
export const COMPLEX_TERMS = {
  aa: ({ x, y }: Operands): ComplexTerm => ({ factor: x.pick((k) => k & ~1), other: y, signs: [1, 1] }),
  as: ({ x, y }: Operands): ComplexTerm => ({
    factor: x.pick((k) => k | 1),
    other: y.swapped(),
    signs: [-1, 1],
  }),
  ss: ({ x, y }: Operands): ComplexTerm => ({ factor: x.pick((k) => k & ~1), other: y, signs: [-1, -1] }),
  sa: ({ x, y }: Operands): ComplexTerm => ({
    factor: x.pick((k) => k | 1),
    other: y.swapped(),
    signs: [1, -1],
  }),
};

export type TermName = keyof typeof COMPLEX_TERMS;

/** In opcode order: the letters after `cmul`, what they mean, and the two terms. */
export const COMPLEX_PRODUCTS: readonly (readonly [string, string, TermName, TermName])[] = [
  ['', 'complex product', 'aa', 'as'],
  ['c', 'complex product with X conjugated', 'aa', 'sa'],
  ['n', 'negated complex product', 'ss', 'sa'],
  ['cn', 'negated complex product with X conjugated', 'ss', 'as'],
];

/** `value` in lane `index`, and `others` elsewhere. */
export function inserted(others: Lanes, index: Operand, value: Lanes): Lanes {
  return numbered(others.count).equals(index).choose(value, others);
}
