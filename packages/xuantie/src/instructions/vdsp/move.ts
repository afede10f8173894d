import { type IntegerType, i32, i64, u8 } from '@lanewise/numerics';
import { constant, joined, type Lanes, numbered } from '../../lanes/lanes.ts';
import type { Operands, Operation, Parameter, Rule } from '../operation.ts';
import { highHalf, inLowHalf, inserted, same, saturatedToHalf, total } from '../rules.ts';
import { asImmediate, asSigned, bothSigns, INT, inGeneral, scalarType, vectorType } from '../types.ts';
import {
  BINARY,
  BYTES,
  FROM_16,
  family,
  foldedIndex,
  followedBy,
  giving,
  type LayoutOf,
  one,
  pair,
  readingZ,
  SIZE_BITS,
  UNARY,
  UP_TO_32,
  widened,
  withoutIntrinsic,
  X,
  Z,
} from './family.ts';

const lanesOf = ({ bits }: IntegerType): number => 128 / bits;

function laneIndex(t: IntegerType, spare = 0): Parameter {
  return asImmediate('i', `${20 + Math.log2(lanesOf(t))}:21`, 0, lanesOf(t) - 1 - spare);
}

/** X is a general register here, which takes bit 20, so the size moves to bit 4. */
function fromGeneral(parameters: (t: IntegerType) => Parameter[]): LayoutOf {
  return (t) => ({
    result: Z(one(t)),
    parameters: parameters(t),
    size: t.bits === 16 ? 0x10 : SIZE_BITS[t.bits],
  });
}

const generalX = (t: IntegerType): Parameter => inGeneral('x', scalarType(t), '20:16');
const ONE_LANE_IN = readingZ(fromGeneral((t) => [generalX(t), laneIndex(t)]));
const TWO_LANES_IN = readingZ(fromGeneral((t) => [generalX(i64), laneIndex(t, 1)]));
const TO_GENERAL: LayoutOf = (t) => ({
  ...UNARY(t),
  result: inGeneral('z', scalarType({ ...t, bits: 32 }), '4:0'),
});
const PAIR_TO_PAIR: LayoutOf = (t) => ({ result: Z(pair(t)), parameters: [X(pair(t))] });

const insertTwo: Rule = ({ z, x, i }) =>
  inserted(inserted(z, i, x.as(i32).slice(0, 1)), i.plus(1), x.as(i32).slice(1, 1));
const signBits: Rule = ({ x, t }) =>
  total(
    x
      .as(asSigned(t))
      .isBelow(0)
      .and(numbered(x.count, (k) => 1 << k)),
  );
const reversed: Rule = ({ x }) => x.pick((k) => x.count - 1 - k);

/** `.l`, `.h`, `.sl` and `.rh` narrow X into the low half and Y into the high half. */
function ofBoth(rule: Rule): Rule {
  return (operands) => rule({ ...operands, x: joined(operands.x, operands.y) });
}

const transposed: Rule = ({ x, y }) => {
  const n = x.count;
  return joined(x, y).pick((k) => (k % 2) * n + ((k % n) & ~1) + Math.floor(k / n));
};
const interleaved: Rule = ({ x }) => x.pick((k) => (k >> 1) + ((k % 2) * x.count) / 2);
const deinterleaved: Rule = ({ x }) => joined(x.evens(), x.odds());

function tableLookUp({ x, y }: Operands, missing: Lanes): Lanes {
  const index = y.as(u8);
  return index.isBelow(x.count).choose(x.lookUp(index.and(x.count - 1)), missing);
}

/** Control bits 3:0 are one less than the count of bytes from X. Bits 5 and 4 take the top of X and of Y. */
function extracted({ x, y }: Operands, control: Lanes): Lanes {
  const lane = numbered(x.count);
  const fromX = control.and(0xf).plus(1);
  const inX = lane.plus(control.and(0x20).equals(0).choose(0, constant(x.count).minus(fromX)));
  const inY = lane.minus(control.and(0x10).equals(0).choose(fromX, 0)).plus(x.count);
  return joined(x, y).lookUp(
    lane
      .isBelow(fromX)
      .choose(inX, inY)
      .and(2 * x.count - 1),
  );
}

function extractControl(): Parameter {
  const control = asImmediate('n', '25,20,7:4', 0, 62);
  const refuses = (value: number): string | undefined =>
    value % 16 === 15 ? 'a number whose low four bits are not all set' : undefined;
  return { ...control, range: { ...control.range, refuses } };
}

/** The forms of `vdup`, `vins` and `vpkg` that work on `count` registers. */
function registerGroups(count: number): Operation[] {
  const group = (t: IntegerType): ReturnType<typeof one> => vectorType(t, 128 * count);
  // Lanes that run on from one register reach the next only when they start near its end.
  const runOn = (place: typeof X, t: IntegerType): Parameter =>
    count === 1 ? place(one(t)) : { ...place(pair(t)), isLoose: true };
  const spreading: LayoutOf = (t) => ({ result: Z(group(t)), parameters: [runOn(X, t), laneIndex(t)] });
  const gathering: LayoutOf = (t) => ({ result: runOn(Z, t), parameters: [X(group(t)), laneIndex(t)] });
  const placing = (layout: LayoutOf): LayoutOf => followedBy(readingZ(layout), (t) => foldedIndex('j', t, 4));

  const spread: Rule = ({ x, i, t }) =>
    x.lookUp(i.plus(numbered(count * lanesOf(t), (k) => Math.floor(k / lanesOf(t)))));
  const insert: Rule = (operands) => {
    const { z, j, t } = operands;
    return numbered(z.count, (k) => k % lanesOf(t))
      .equals(j)
      .choose(spread(operands), z);
  };
  const pack: Rule = ({ z, x, i, j, t }) => {
    const distance = numbered(z.count).minus(j);
    const register = distance.clamp(0, count - 1);
    return distance.equals(register).choose(x.lookUp(register.times(lanesOf(t)).plus(i)), z);
  };

  const step = count - 1;
  const operations = [
    ...family(
      `vdup.W.${count}`,
      UP_TO_32,
      0x1a40 + 0x10 * step,
      'Fill register k of Z with lane I + k of X',
      spreading,
      spread,
    ),
    ...family(
      `vins.W.${count}`,
      UP_TO_32,
      0x0800 + 0x80 * step,
      'Put lane I + k of X in lane J of register k of Z',
      placing(spreading),
      insert,
    ),
    ...family(
      `vpkg.W.${count}`,
      count > 1 ? UP_TO_32 : [],
      0x0a00 + 0x80 * step,
      'Put lane I of register k of X in lane J + k of Z',
      placing(gathering),
      pack,
    ),
  ];
  return count <= 2 ? operations : withoutIntrinsic(operations);
}

/** The manual types this byte as `signed char`. */
const BYTE: Parameter = {
  ...asImmediate('n', '24:21,19:16', 0, 255),
  rangeInC: { min: -128, max: 255, step: 1 },
};

function fromByte(size: number, ...more: readonly Parameter[]): LayoutOf {
  return (t) => ({ result: Z(one(t)), parameters: [BYTE, ...more], size });
}

const HIGH_MASK: LayoutOf = (t) => ({
  result: Z(one(t)),
  parameters: [{ ...Z(one(t)), isImplicit: true }, BYTE],
});

const shiftedByte: Rule = ({ n, i, t }) =>
  n
    .shiftLeft(i.times(8))
    .xor(t.signed ? -1 : 0)
    .repeated(lanesOf(t));
const bitsAsLanes: Rule = ({ n }) =>
  n
    .and(numbered(8, (k) => 1 << k))
    .equals(0)
    .not();
const highMask: Rule = (operands) => joined(operands.z.slice(0, 8), bitsAsLanes(operands));

// biome-ignore format: a table
export function move(): Operation[] {
  return [
    family('vmtvr.W.1', UP_TO_32, 0x1c00, 'Put a general register in lane I', ONE_LANE_IN, ({ z, x, i }) => inserted(z, i, x)),
    family('vmtvr.W.2', UP_TO_32, 0x1c20, 'Put two general registers in lanes I and I + 1', TWO_LANES_IN, insertTwo),
    family('vdupg.W',   UP_TO_32, 0x1c40, 'Put a general register in every lane', fromGeneral((t) => [generalX(t)]), ({ x, t }) => x.repeated(lanesOf(t))),
    family('vmfvr.T',   UP_TO_32, 0x1c80, 'Extend lane I into a general register', followedBy(TO_GENERAL, laneIndex), ({ x, i }) => x.lookUp(i))
      .map(withSignInBit5),
    family('vsext.W',   UP_TO_32, 0x1cc0, "Gather the lanes' top bits in a general register", TO_GENERAL, signBits),

    family('vmov.T.e',  UP_TO_32, 0x0f40, 'Widen', giving(widened, UNARY), same),
    family('vmov.W.l',  FROM_16,  0x0c00, 'Narrow X and Y to their low halves', BINARY, ofBoth(same)),
    family('vmov.W.h',  FROM_16,  0x0c20, 'Narrow X and Y to their high halves', BINARY, ofBoth(highHalf(same))),
    family('vmov.T.sl', FROM_16,  0x0c40, 'Narrow X and Y, saturating', BINARY, ofBoth(saturatedToHalf(same))),
    family('vmov.T.rh', FROM_16,  0x0c60, 'Narrow X and Y to their rounded high halves', BINARY, ofBoth(highHalf(same, true))),

    [...'qhwd'].flatMap((letter, k) => family(`vrev${letter}.*`, bothSigns(8 << k), 0x0d00, 'Reverse the lanes', UNARY, reversed)),
    family('vtrn.W',    UP_TO_32, 0x0f20, 'Interleave the even lanes of X and Y, then the odd ones', giving(pair, BINARY), transposed),
    family('vitl.W.2',  UP_TO_32, 0x1a90, 'Interleave two registers', PAIR_TO_PAIR, interleaved),
    family('vdtl.W.2',  UP_TO_32, 0x1b10, 'The even lanes of two registers, then the odd ones', PAIR_TO_PAIR, deinterleaved),
    family('vtbl.W',    BYTES,    0x0c80, 'The bytes of X that Y numbers, or zero', BINARY, (it) => tableLookUp(it, constant(0))),
    family('vtbx.W',    BYTES,    0x0ca0, 'The bytes of X that Y numbers, or those of Z', readingZ(BINARY), (it) => tableLookUp(it, it.z)),
    family('vexti.W',   BYTES,    0x1600, 'Join bytes from an end of X and an end of Y', followedBy(BINARY, extractControl), (it) => extracted(it, it.n)),
    family('vext.W',    BYTES,    0x1580, 'Join bytes from an end of X and an end of Y', followedBy(BINARY, () => inGeneral('r', INT, '25,20,6:4')), (it) => extracted(it, it.r.as(u8).slice(0, 1))),
    [1, 2, 3, 4].flatMap(registerGroups),

    family('vmovi.W',    BYTES,         0x0d80, 'Put N in every byte', fromByte(0x0200_0000), ({ n }) => n.repeated(16)),
    family('vmovi.T',    bothSigns(16), 0x0d80, 'Put N << 8I, or if signed its complement, in every lane', fromByte(0x0210_0000, asImmediate('i', '6', 0, 1)), shiftedByte),
    family('vmovi.T',    bothSigns(32), 0x0d80, 'Put N << 8I, or if signed its complement, in every lane', fromByte(0, asImmediate('i', '6', 0, 3, [0x0010_0000, 0])), shiftedByte),
    family('vmaski.W.l', BYTES,         0x0da0, 'Spread the bits of N over the low bytes, and clear the rest', fromByte(0), inLowHalf(bitsAsLanes)),
    family('vmaski.W.h', BYTES,         0x0db0, 'Spread the bits of N over the high bytes', HIGH_MASK, highMask),
    family('vmaski.W',   bothSigns(16), 0x0da0, 'Spread the bits of N over the lanes', fromByte(SIZE_BITS[16]), bitsAsLanes),
  ].flat();
}

/** Z is a general register here, which takes bit 4. */
function withSignInBit5(operation: Operation): Operation {
  return operation.laneType.signed ? { ...operation, word: operation.word + 0x10 } : operation;
}
