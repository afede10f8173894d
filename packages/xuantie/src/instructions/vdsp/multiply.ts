import type { IntegerType } from '@lanewise/numerics';
import { numbered } from '../../lanes/lanes.ts';
import type { Operation, Rule } from '../operation.ts';
import {
  addedToZ,
  COMPLEX_PRODUCTS,
  COMPLEX_TERMS,
  dotProduct,
  fraction,
  indexed,
  product,
  saturated,
  type TermName,
  takenFromZ,
  wideFraction,
} from '../rules.ts';
import { asImmediate, bothSigns, doubled } from '../types.ts';
import {
  BINARY,
  family,
  foldedIndex,
  followedBy,
  giving,
  type LayoutOf,
  one,
  pair,
  readingZ,
  SIGNED,
  UP_TO_32,
  WIDENING,
  widened,
  X,
  Z,
} from './family.ts';

const LONGEST_SHIFT = 15;
const INDEX_BIT = 5;
const UP_TO_16 = bothSigns(8, 16);

const DOT = giving((t) => one(doubled(doubled(t))), BINARY);
const SHIFTED = followedBy(WIDENING, () => asImmediate('n', '8:5', 0, LONGEST_SHIFT));
/** With both a shift and an index, no room is left for Y, so it is the register after X. */
const SHIFTED_INDEXED: LayoutOf = (t) => ({
  result: Z(widened(t)),
  parameters: [X(pair(t)), asImmediate('n', '24:21', 0, LONGEST_SHIFT), foldedIndex('i', t, INDEX_BIT)],
});

const highProduct: Rule = ({ x, y, t }) => x.times(y).shiftRight(t.bits);
const negatedProduct: Rule = ({ x, y }) => x.times(y).negated();
const accumulatedFraction = (rule: Rule): Rule => saturated(addedToZ(fraction(rule, true)));
const shiftedByN =
  (rule: Rule): Rule =>
  (operands) =>
    rule(operands).shiftRight(operands.n);

function term(name: TermName): Rule {
  return (operands) => {
    const { factor, other, signs } = COMPLEX_TERMS[name](operands);
    return factor.times(other).times(numbered(factor.count, (k) => signs[k % 2]));
  };
}

function plus(first: Rule, second: Rule): Rule {
  return (operands) => first(operands).plus(second(operands));
}

/** A multiply, and its twin with a final `i` in the stem, which takes one `group` of Y's lanes. */
function multiplies(
  name: string,
  types: readonly IntegerType[],
  [opcode, indexedOpcode, group = 1]: readonly number[],
  summary: string,
  layout: LayoutOf,
  rule: Rule,
): Operation[] {
  const withIndex = followedBy(layout, (t) => foldedIndex('i', t, INDEX_BIT + Math.log2(group), group));
  const source = group === 1 ? 'lane I' : `group I of ${group} lanes`;
  return [
    ...family(name, types, opcode, summary, layout, rule),
    ...family(
      name.replace('.', 'i.'),
      types,
      indexedOpcode,
      `${summary}, by ${source} of Y`,
      withIndex,
      indexed(rule, group),
    ),
  ];
}

function shiftedMultiplies(
  stem: string,
  [opcode, indexedOpcode]: readonly number[],
  summary: string,
  rule: Rule,
  accumulates: boolean,
): Operation[] {
  const layout = accumulates ? readingZ : (layoutOf: LayoutOf): LayoutOf => layoutOf;
  const fromPair: Rule = (operands) => {
    const half = operands.x.count / 2;
    return indexed(rule, 1)({ ...operands, x: operands.x.slice(0, half), y: operands.x.slice(half, half) });
  };
  return [
    ...family(`${stem}.T.e`, SIGNED, opcode, summary, layout(SHIFTED), rule),
    ...family(
      `${stem}i.T.e`,
      SIGNED,
      indexedOpcode,
      `${summary}, by lane I of the register after X`,
      layout(SHIFTED_INDEXED),
      fromPair,
    ),
  ];
}

function complexMultiplies(): Operation[] {
  const partial = (Object.keys(COMPLEX_TERMS) as TermName[]).flatMap((name, k) => {
    const summary = `Add the '${name}' half of a fractional complex product to Z, rounding and saturating`;
    const opcodes = [0x7a80 + 0x20 * k, 0x5600 + 0x100 * k, 2];
    return multiplies(
      `vrmulx${name}.T.rs`,
      SIGNED,
      opcodes,
      summary,
      readingZ(BINARY),
      accumulatedFraction(term(name)),
    );
  });
  const whole = COMPLEX_PRODUCTS.flatMap(([letters, meaning, first, second], k) => {
    const rounded = saturated(fraction(plus(term(first), term(second)), true));
    const accumulated = addedToZ(plus(shiftedByN(term(first)), shiftedByN(term(second))));
    return [
      ...family(
        `vrcmul${letters}.T.rs`,
        SIGNED,
        0x7900 + 0x20 * k,
        `Fractional ${meaning}, rounding and saturating`,
        BINARY,
        rounded,
      ),
      ...family(
        `vrcmul${letters}a.T.e`,
        SIGNED,
        0x6800 + 0x200 * k,
        `Add the ${meaning} to Z, shifting each term right by N`,
        readingZ(SHIFTED),
        accumulated,
      ),
    ];
  });
  return [...partial, ...whole];
}

// biome-ignore format: a table
export function multiply(): Operation[] {
  return [
    multiplies('vmul.T',       UP_TO_32, [0x7800, 0x4000], 'Multiply', BINARY, product),
    multiplies('vmul.T.h',     UP_TO_32, [0x7820, 0x4100], 'Multiply, keeping high halves', BINARY, highProduct),
    multiplies('vmul.T.e',     UP_TO_32, [0x7c00, 0x6000], 'Multiply, widening', WIDENING, product),
    multiplies('vmula.T',      UP_TO_32, [0x7a00, 0x5000], 'Multiply and add to Z', readingZ(BINARY), addedToZ(product)),
    multiplies('vmuls.T',      UP_TO_32, [0x7a20, 0x5100], 'Multiply and subtract from Z', readingZ(BINARY), takenFromZ(product)),
    multiplies('vmula.T.e',    UP_TO_32, [0x7e00, 0x7200], 'Multiply and add to Z, widening', readingZ(WIDENING), addedToZ(product)),
    multiplies('vmuls.T.e',    UP_TO_32, [0x7e20, 0x7300], 'Multiply and subtract from Z, widening', readingZ(WIDENING), takenFromZ(product)),
    multiplies('vmulaca.T',    UP_TO_16, [0x7840, 0x4200, 4], 'Sums of four products', DOT, dotProduct),
    multiplies('vmulacaa.T',   UP_TO_16, [0x7b00, 0x4300, 4], 'Add sums of four products to Z', readingZ(DOT), addedToZ(dotProduct)),

    multiplies('vrmul.T.se',   SIGNED, [0x7c20, 0x6100], 'Multiply fractions, widening and saturating', WIDENING, wideFraction),
    multiplies('vrmulh.T.s',   SIGNED, [0x7860, 0x5200], 'Multiply fractions, saturating', BINARY, saturated(fraction(product, false))),
    multiplies('vrmulh.T.rs',  SIGNED, [0x7880, 0x5300], 'Multiply fractions, rounding and saturating', BINARY, saturated(fraction(product, true))),
    multiplies('vrmulha.T.rs', SIGNED, [0x7a40, 0x5400], 'Multiply fractions and add to Z, rounding and saturating', readingZ(BINARY), accumulatedFraction(product)),
    multiplies('vrmulhs.T.rs', SIGNED, [0x7a60, 0x5500], 'Multiply fractions and subtract from Z, rounding and saturating', readingZ(BINARY), accumulatedFraction(negatedProduct)),

    shiftedMultiplies('vrmulshr', [0x6200, 0x6400], 'Multiply, widening, and shift right by N', shiftedByN(product), false),
    shiftedMultiplies('vrmulsa',  [0x7000, 0x7500], 'Add the product, shifted right by N, to Z', addedToZ(shiftedByN(product)), true),
    shiftedMultiplies('vrmulss',  [0x7600, 0x7400], 'Add the negated product, shifted right by N, to Z', addedToZ(shiftedByN(negatedProduct)), true),
    complexMultiplies(),
  ].flat();
}
