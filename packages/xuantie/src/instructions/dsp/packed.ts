import { type IntegerType, i8, i16, i32, u8, u32 } from '@lanewise/numerics';
import { joined, type Lanes } from '../../lanes/lanes.ts';
import type { Operands, Operation, Rule } from '../operation.ts';
import {
  absolute,
  addedToZ,
  addSubtract,
  below,
  blended,
  clipped,
  difference,
  differs,
  halving,
  larger,
  negative,
  notBelow,
  same,
  saturated,
  shiftedLeft,
  smaller,
  subtractAdd,
  sum,
  total,
} from '../rules.ts';
import { asImmediate, bothSigns, doubled, INT, inGeneral, vectorType } from '../types.ts';
import { BINARY, packed, R, type ShapeOf, shape, single, typed, UNARY, word, X, Y, Z } from './family.ts';

const ALL = bothSigns(8, 16, 32, 64);
const UP_TO_32 = bothSigns(8, 16, 32);
const UP_TO_16 = bothSigns(8, 16);

const BY_REGISTER: ShapeOf = (t) => shape(word(t), X(word(t)), R);
const EXTENDING: ShapeOf = (t) => shape(vectorType(doubled(t), 64), X(word(t)));

function byImmediate(first: (t: IntegerType) => number): ShapeOf {
  return (t) =>
    shape(
      word(t),
      X(word(t)),
      asImmediate('n', t.bits === 16 ? '24:21' : '25:21', first(t), first(t) + t.bits - 1),
    );
}

type Shift = (operands: Operands, count: Lanes) => Lanes;

const right =
  (rounds: boolean): Shift =>
  ({ x }, count) =>
    x.shiftRight(count, rounds);
const leftSaturating: Shift = (operands, count) => shiftedLeft(operands, count).saturate(operands.t);

/** A count has one bit more than the lane needs, except that a saturating shift of a word takes it all. */
function registerCount({ r, t }: Operands, shift: Shift): Lanes {
  return t.bits === 32 && shift === leftSaturating ? r.as(u32) : r.and(2 * t.bits - 1);
}

/** A shift by a register, and its twin with a final `i` in the stem. */
function shifts(
  name: string,
  immediateOpcodes: Readonly<Record<string, number>>,
  summary: string,
  shift: Shift,
): Operation[] {
  const registerOpcodes = Object.entries(immediateOpcodes).map(([type, opcode]) => [type, opcode | 0x40]);
  return [
    ...packed(
      name.replace('.', 'i.'),
      immediateOpcodes,
      summary,
      byImmediate(() => 1),
      (it) => shift(it, it.n),
    ),
    ...packed(name, Object.fromEntries(registerOpcodes), summary, BY_REGISTER, (it) =>
      shift(it, registerCount(it, shift)),
    ),
  ];
}

/** A width beyond the lane's leaves X as it is, and a signed width of 0 gives 0. */
const clippedByRegister: Rule = (operands) => {
  const { x, r, t } = operands;
  const [width, least] = [r.as(u32), Number(t.signed)];
  const most = t.bits - 1 + least;
  const result = width.isBelow(least).choose(0, clipped(operands, width.clamp(least, most)));
  return width.isAbove(most).choose(x, result);
};

const distances: Rule = ({ x, y }) => total(x.distanceTo(y));
const bytesOfBoth =
  (...picks: readonly number[]): Rule =>
  ({ x, y }) =>
    joined(x, y).pick((k) => picks[k], 4);
const halvesOfBoth =
  (half: number): Rule =>
  ({ x, y }) =>
    joined(x.slice(half, 1), y.slice(half, 1));
const fromBoth = ({ x, y }: Operands, count: Lanes): Lanes => y.shiftLeft(32).plus(x).shiftRight(count);
const duplicated: Rule = ({ x, i }) => x.lookUp(i).repeated(x.count);

function movements(): Operation[] {
  const [x, y] = [X(word(u32)), Y(word(u32))];
  const third = inGeneral('r', INT, '9:5');
  const shifted = shape(word(u32), x, asImmediate('n', '8:5', 0, 15), y, asImmediate('i', '12:9', 1, 16));
  const packShifted: Rule = ({ x, n, y, i }) => joined(x.shiftRight(n), y.shiftRight(i));
  // biome-ignore format: a table
  return [
    single('pkgll',  0xd840, 'Pack the low halves of X and Y', BINARY(i16), halvesOfBoth(0)),
    single('pkghh',  0xd860, 'Pack the high halves of X and Y', BINARY(i16), halvesOfBoth(1)),
    single('pkg',    0xa000, 'Pack the low halves of X >> N and Y >> I', shifted, packShifted),
    single('narl',   0xda00, 'Narrow X and Y to their low bytes', BINARY(i8), bytesOfBoth(0, 2, 4, 6)),
    single('narh',   0xda20, 'Narrow X and Y to their high bytes', BINARY(i8), bytesOfBoth(1, 3, 5, 7)),
    single('narlx',  0xda40, 'Interleave the low bytes of X and Y', BINARY(i8), bytesOfBoth(0, 4, 2, 6)),
    single('narhx',  0xda60, 'Interleave the high bytes of X and Y', BINARY(i8), bytesOfBoth(1, 5, 3, 7)),
    single('dup.8',  0xde00, 'Put byte I in every byte', shape(word(i8), X(word(i8)), asImmediate('i', '6:5', 0, 3)), duplicated),
    single('dup.16', 0xdf00, 'Put half I in both halves', shape(word(i16), X(word(i16)), asImmediate('i', '5', 0, 1)), duplicated),
    single('dexti',  0x9800, 'The word at bit N of Y:X', shape(INT, x, y, asImmediate('n', '9:5', 0, 31)), (it) => fromBoth(it, it.n)),
    single('dext',   0x9c00, 'The word at bit R of Y:X', shape(INT, x, y, third), (it) => fromBoth(it, it.r.and(63))),
    single('sel',    0x9000, 'The bits of X where R is set, and of Y elsewhere', shape(word(i32), x, y, third), ({ x, y, r }) => blended(x, y, r)),
  ];
}

/** The manual names these intrinsics by a signed type, though the instructions have none. */
function namedAsSigned(operation: Operation): Operation {
  return { ...operation, intrinsic: operation.intrinsic?.replace('_16', '_s16') };
}

// biome-ignore format: a table
export function packedOperations(): Operation[] {
  const [bytes, count] = [word(u8), word(u32)];
  return [
    packed('padd.W',    { s8: 0xc040, s16: 0xc000, s64: 0xc060 }, 'Add', BINARY, sum),
    packed('psub.W',    { s8: 0xc440, s16: 0xc400, s64: 0xc460 }, 'Subtract', BINARY, difference),
    packed('padd.T.s',  typed(0xc100, ALL),      'Add, saturating', BINARY, saturated(sum)),
    packed('psub.T.s',  typed(0xc500, ALL),      'Subtract, saturating', BINARY, saturated(difference)),
    packed('paddh.T',   typed(0xc200, UP_TO_32), 'Add and halve', BINARY, halving(sum)),
    packed('psubh.T',   typed(0xc600, UP_TO_32), 'Subtract and halve', BINARY, halving(difference)),
    packed('pasx.W',    { s16: 0xc860 },              'Add and subtract crosswise', BINARY, addSubtract),
    packed('psax.W',    { s16: 0xcc60 },              'Subtract and add crosswise', BINARY, subtractAdd),
    packed('pasx.T.s',  { u16: 0xc960, s16: 0xc9e0 }, 'Add and subtract crosswise, saturating', BINARY, saturated(addSubtract)),
    packed('psax.T.s',  { u16: 0xcd60, s16: 0xcde0 }, 'Subtract and add crosswise, saturating', BINARY, saturated(subtractAdd)),
    packed('pasxh.T',   { u16: 0xca60, s16: 0xcae0 }, 'Add and subtract crosswise, and halve', BINARY, halving(addSubtract)),
    packed('psaxh.T',   { u16: 0xce60, s16: 0xcee0 }, 'Subtract and add crosswise, and halve', BINARY, halving(subtractAdd)),
    packed('pabs.T.s',  { s8: 0xdc80, s16: 0xdca0, s32: 0xdcc0 }, 'Absolute value, saturating', UNARY, saturated(absolute)),
    packed('pneg.T.s',  { s8: 0xdd80, s16: 0xdda0, s32: 0xddc0 }, 'Negate, saturating', UNARY, saturated(negative)),
    packed('psabsa.T',  { u8: 0xe040 }, 'Sum of absolute differences', () => shape(count, X(bytes), Y(bytes)), distances),
    packed('psabsaa.T', { u8: 0xe140 }, 'Add the absolute differences to Z', () => shape(count, Z(count), X(bytes), Y(bytes)), addedToZ(distances)),

    packed('pcmpne.W',  { s8: 0xc840, s16: 0xc800 }, 'All ones where X != Y', BINARY, differs),
    packed('pcmphs.T',  typed(0xc900, UP_TO_16), 'All ones where X >= Y', BINARY, notBelow),
    packed('pcmplt.T',  typed(0xca00, UP_TO_16), 'All ones where X < Y', BINARY, below),
    packed('pmax.T',    typed(0xcc00, UP_TO_32), 'Maximum', BINARY, larger),
    packed('pmin.T',    typed(0xcd00, UP_TO_32), 'Minimum', BINARY, smaller),
    packed('pclipi.T',  { u32: 0xdb00, u16: 0xdb40, s32: 0xdb80, s16: 0xdbc0 }, 'Clamp signed values to N bits', byImmediate((t) => Number(t.signed)), (it) => clipped(it, it.n)),
    packed('pclip.T',   { u32: 0xdb20, u16: 0xdb60, s32: 0xdba0, s16: 0xdbe0 }, 'Clamp signed values to R bits', BY_REGISTER, clippedByRegister),

    shifts('pasr.T',    { s16: 0xd080 },              'Shift right', right(false)),
    shifts('plsr.T',    { u16: 0xd200 },              'Shift right', right(false)),
    shifts('pasr.T.r',  { s16: 0xd180, s32: 0xd1a0 }, 'Shift right, rounding', right(true)),
    shifts('plsr.T.r',  { u16: 0xd300, u32: 0xd320 }, 'Shift right, rounding', right(true)),
    shifts('plsl.W',    { s16: 0xd400 },              'Shift left', shiftedLeft).map(namedAsSigned),
    shifts('plsl.T.s',  typed(0xd500, bothSigns(16, 32)), 'Shift left, saturating', leftSaturating),

    packed('pext.T.e',  { u8: 0xd900, s8: 0xd980 }, 'Widen', EXTENDING, same),
    packed('pextx.T.e', { u8: 0xd920, s8: 0xd9a0 }, 'Widen the even bytes, then the odd ones', EXTENDING, ({ x }) => joined(x.evens(), x.odds())),
    movements(),
  ].flat();
}
