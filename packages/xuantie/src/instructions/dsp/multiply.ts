import { type IntegerType, i8, i16, i32, i64, u32, u64 } from '@lanewise/numerics';
import type { Lanes } from '../../lanes/lanes.ts';
import { type Operation, type Rule, type Shape, typeName } from '../operation.ts';
import { addedToZ, dotProduct, fraction, product, saturated, takenFromZ, wideFraction } from '../rules.ts';
import { doubled, vectorType } from '../types.ts';
import { BINARY, packed, type ShapeOf, shape, single, word, X, Y, Z } from './family.ts';

const low = (halves: Lanes): Lanes => halves.slice(0, 1);
const high = (halves: Lanes): Lanes => halves.slice(1, 1);

function making(result: IntegerType, x: IntegerType, y = x): Shape {
  return shape(word(result), X(word(x)), Y(word(y)));
}

function updating(result: IntegerType, x: IntegerType, y = x): Shape {
  return shape(word(result), Z(word(result)), X(word(x)), Y(word(y)));
}

function limited(type: IntegerType, rule: Rule): Rule {
  return (operands) => rule(operands).saturate(type);
}

function shifted(count: number, rounds: boolean, rule: Rule): Rule {
  return (operands) => rule(operands).shiftRight(count, rounds);
}

/** `x` in the stem: Y's halves change places. */
function crossed(rule: Rule): Rule {
  return (operands) => rule({ ...operands, y: operands.y.swapped() });
}

const PRODUCTS: ShapeOf = (t) => shape(vectorType(doubled(t), 64), X(word(t)), Y(word(t)));

/** Two products at once, and the twin with Y's halves exchanged. */
function parallel(
  name: string,
  opcodes: Readonly<Record<string, number>>,
  summary: string,
  shapeOf: ShapeOf,
  rule: Rule,
): Operation[] {
  const crossedOpcodes = Object.entries(opcodes).map(([type, opcode]) => [type, opcode | 0x40]);
  return [
    ...packed(name, opcodes, summary, shapeOf, rule),
    ...packed(
      name.replace('.', 'x.'),
      Object.fromEntries(crossedOpcodes),
      `${summary}, crosswise`,
      shapeOf,
      crossed(rule),
    ),
  ];
}

// biome-ignore format: a table
function wordByWord(t: IntegerType, wide: IntegerType): Operation[] {
  const [type, sign] = [typeName(t), t.signed ? 0x200 : 0];
  return [
    single(`mul.${type}`,    0x8000 | sign, 'Multiply into a register pair', making(wide, t), product, 'mac'),
    single(`mula.${type}`,   0x8080 | sign, 'Multiply and add to a register pair', updating(wide, t), addedToZ(product), 'mac'),
    single(`muls.${type}`,   0x80c0 | sign, 'Multiply and subtract from a register pair', updating(wide, t), takenFromZ(product)),
    single(`mula.${type}.s`, 0x8180 | sign, 'Multiply and add to a register pair, saturating', updating(wide, t), limited(wide, addedToZ(product))),
    single(`muls.${type}.s`, 0x81c0 | sign, 'Multiply and subtract from a register pair, saturating', updating(wide, t), limited(wide, takenFromZ(product))),
  ];
}

// biome-ignore format: a table
function highWords(rounds: boolean): Operation[] {
  const [r, bit, how] = rounds ? ['r', 0x200, ', rounding'] : ['', 0, ''];
  const top = shifted(32, rounds, product);
  // Rounding comes after the subtraction, but truncation before it.
  const subtracted = rounds ? addedToZ(shifted(32, true, ({ x, y }) => x.times(y).negated())) : takenFromZ(top);
  return [
    single(`mul.s32.${r}h`,   0x8400 | bit, `The high word of the product${how}`, making(i32, i32), top),
    single(`rmul.s32.${r}h`,  0x8500 | bit, `Multiply Q31 fractions${how}, saturating`, making(i32, i32), saturated(fraction(product, rounds))),
    single(`mula.s32.${r}hs`, 0x8580 | bit, `Add the product's high word to Z${how}, saturating`, updating(i32, i32), saturated(addedToZ(top))),
    single(`muls.s32.${r}hs`, 0x85c0 | bit, `Subtract the product's high word from Z${how}, saturating`, updating(i32, i32), saturated(subtracted)),
    ...[low, high].flatMap((half, k) => {
      const [letter, opcode, what] = ['lh'[k], 0x8800 | (k << 10) | bit, `X times the ${k ? 'high' : 'low'} half of Y`];
      const term: Rule = ({ x, y }) => x.times(half(y));
      const suffix = rounds ? '.r' : '';
      return [
        single(`mulx${letter}.s32${suffix}`,  opcode,         `The top 32 bits of ${what}${how}`, making(i32, i32, i16), shifted(16, rounds, term)),
        single(`rmulx${letter}.s32${suffix}`, opcode | 0x100, `${what}, as fractions${how}, saturating`, making(i32, i32, i16), saturated(shifted(15, rounds, term))),
        single(`mulax${letter}.s32.${r}s`,    opcode | 0x180, `Add the top 32 bits of ${what} to Z${how}, saturating`, updating(i32, i32, i16), saturated(addedToZ(shifted(16, rounds, term)))),
      ];
    }),
  ];
}

const lowByLow: Rule = ({ x, y }) => low(x).times(low(y));
const highByHigh: Rule = ({ x, y }) => high(x).times(high(y));
const highByLow: Rule = ({ x, y }) => high(x).times(low(y));

// biome-ignore format: a table
function halfByHalf(letters: string, what: string, [opcode, wideOpcode]: readonly number[], term: Rule): Operation[] {
  return [
    single(`mul${letters}.s16`,    opcode,         `Multiply ${what}`, making(i32, i16), term),
    single(`rmul${letters}.s16`,   opcode | 0x100, `Multiply ${what} as fractions, saturating`, making(i32, i16), saturated((it) => term(it).shiftLeft(1))),
    single(`mula${letters}.s16.s`, opcode | 0x180, `Multiply ${what} and add to Z, saturating`, updating(i32, i16), saturated(addedToZ(term)), term === lowByLow ? 'mac' : 'dsp2'),
    single(`mula${letters}.s16.e`, wideOpcode,     `Multiply ${what} and add to a register pair`, updating(i64, i16), addedToZ(term)),
  ];
}

const chainedSum: Rule = (it) => lowByLow(it).plus(highByHigh(it));
const chainedDifference: Rule = (it) => lowByLow(it).minus(highByHigh(it));
const reversedDifference: Rule = (it) => highByHigh(it).minus(lowByLow(it));

/** Z takes a sum or difference of two 16-bit products, either saturating or in a register pair. */
function chained(stem: string, opcode: number, summary: string, rule: Rule): Operation[] {
  return [
    single(`${stem}.s16.s`, opcode | 0x100, `${summary}, saturating`, updating(i32, i16), saturated(rule)),
    single(`${stem}.s16.e`, opcode, `${summary}, in a register pair`, updating(i64, i16), rule),
  ];
}

// biome-ignore format: a table
export function multiplyOperations(): Operation[] {
  return [
    parallel('pmul.T',     { s16: 0x8420, u16: 0x84a0 }, 'Multiply both halves, widening', PRODUCTS, product),
    parallel('prmul.T',    { s16: 0x8520 }, 'Multiply fractions, widening and saturating', PRODUCTS, wideFraction),
    parallel('prmul.T.h',  { s16: 0x85a0 }, 'Multiply fractions, saturating', BINARY, saturated(fraction(product, false))),
    parallel('prmul.T.rh', { s16: 0x87a0 }, 'Multiply fractions, rounding and saturating', BINARY, saturated(fraction(product, true))),

    wordByWord(i32, i64),
    wordByWord(u32, u64),
    highWords(false),
    highWords(true),
    // Not `addedToZ`: compilers use it for addresses and hashes, which may wrap.
    single('mula.32.l', 0x8440, 'Multiply and add to Z', updating(i32, i32), ({ z, x, y }) => z.plus(x.times(y)), 'mac'),
    single('mulaca.s8', 0xe4c0, 'Sum of four products', making(i32, i8), dotProduct),
    halfByHalf('ll', 'the low halves', [0x8020, 0x80a0], lowByLow),
    halfByHalf('hh', 'the high halves', [0x8260, 0x82e0], highByHigh),
    halfByHalf('hl', 'the high half of X by the low half of Y', [0x8220, 0x80e0], highByLow),

    single('mulca.s16.s',  0x8920, 'x0·y0 + x1·y1, saturating', making(i32, i16), saturated(chainedSum)),
    single('mulcax.s16.s', 0x8960, 'x0·y1 + x1·y0, saturating', making(i32, i16), saturated(crossed(chainedSum))),
    single('mulcs.s16',    0x8a20, 'x0·y0 - x1·y1', making(i32, i16), chainedDifference),
    single('mulcsr.s16',   0x8a60, 'x1·y1 - x0·y0', making(i32, i16), reversedDifference),
    single('mulcsx.s16',   0x8c20, 'x0·y1 - x1·y0', making(i32, i16), crossed(chainedDifference)),
    chained('mulaca',  0x88a0, 'z + x0·y0 + x1·y1', addedToZ(chainedSum)),
    chained('mulacax', 0x88e0, 'z + x0·y1 + x1·y0', addedToZ(crossed(chainedSum))),
    chained('mulacs',  0x8aa0, 'z + x0·y0 - x1·y1', addedToZ(chainedDifference)),
    chained('mulacsr', 0x8ae0, 'z + x1·y1 - x0·y0', addedToZ(reversedDifference)),
    chained('mulacsx', 0x8ca0, 'z + x0·y1 - x1·y0', addedToZ(crossed(chainedDifference))),
    chained('mulsca',  0x8ce0, 'z - x0·y0 - x1·y1', takenFromZ(chainedSum)),
    chained('mulscax', 0x8ea0, 'z - x0·y1 - x1·y0', takenFromZ(crossed(chainedSum))),
  ].flat();
}
