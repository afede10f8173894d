import type { Operation, Rule } from '../operation.ts';
import {
  above,
  absolute,
  addedToZ,
  addSubtract,
  againstZero,
  below,
  clipped,
  difference,
  differs,
  distance,
  halving,
  highHalf,
  inLowHalf,
  larger,
  negative,
  notAbove,
  notBelow,
  pairwise,
  saturated,
  smaller,
  subtractAdd,
  sum,
} from '../rules.ts';
import { doubled, inVector } from '../types.ts';
import {
  ALL,
  BINARY,
  counted,
  FROM_16,
  family,
  giving,
  type LayoutOf,
  one,
  readingZ,
  SIGNED,
  UNARY,
  UP_TO_32,
  WIDENING,
  widened,
  X,
  Y,
  Z,
} from './family.ts';

const WIDE_AND_NARROW: LayoutOf = (t) => ({ result: Z(widened(t)), parameters: [X(widened(t)), Y(one(t))] });
const PAIRS_WIDENED = giving((t) => one(doubled(t)), UNARY);
const EXCHANGED: LayoutOf = (t) => ({
  result: Z(one(t)),
  parameters: [inVector('x', one(t), '24:21'), inVector('y', one(t), '19:16')],
});

const pairSums: Rule = ({ x }) => x.pairSums();

// biome-ignore format: a table
function sums(stem: string, verb: string, opcode: number, wideOpcode: number, rule: Rule): Operation[] {
  return [
    family(`${stem}.T`,    ALL,      opcode,        verb, BINARY, rule),
    family(`${stem}.T.s`,  ALL,      opcode | 0x20, `${verb}, saturating`, BINARY, saturated(rule)),
    family(`${stem}.T.x`,  UP_TO_32, opcode | 0x40, `${verb}, with X twice as wide as Y`, WIDE_AND_NARROW, (it) => rule(it).accumulated()),
    family(`${stem}.T.h`,  FROM_16,  opcode | 0x60, `${verb}, keeping high halves`, BINARY, inLowHalf(highHalf(rule))),
    family(`${stem}.T.rh`, FROM_16,  opcode | 0x80, `${verb}, keeping rounded high halves`, BINARY, inLowHalf(highHalf(rule, true))),
    family(`${stem}h.T`,   UP_TO_32, opcode | 0xa0, `${verb} and halve`, BINARY, halving(rule)),
    family(`${stem}h.T.r`, UP_TO_32, opcode | 0xc0, `${verb} and halve, rounding`, BINARY, halving(rule, true)),
    family(`${stem}.T.e`,  UP_TO_32, wideOpcode,    `${verb}, widening`, WIDENING, rule),
  ].flat();
}

// biome-ignore format: a table
export function addAndCompare(): Operation[] {
  return [
    sums('vadd', 'Add', 0x0000, 0x0600, sum),
    sums('vsub', 'Subtract', 0x0100, 0x0620, difference),
    family('vasx.T.s',   UP_TO_32, 0x0200, 'Add and subtract crosswise, saturating', BINARY, saturated(addSubtract)),
    family('vsax.T.s',   UP_TO_32, 0x0220, 'Subtract and add crosswise, saturating', BINARY, saturated(subtractAdd)),
    family('vasxh.T',    UP_TO_32, 0x0240, 'Add and subtract crosswise, and halve', BINARY, halving(addSubtract)),
    family('vsaxh.T',    UP_TO_32, 0x0260, 'Subtract and add crosswise, and halve', BINARY, halving(subtractAdd)),
    family('vpadd.T',    ALL,      0x02c0, 'Add neighbours', BINARY, pairwise(sum)),
    family('vpadd.T.s',  ALL,      0x02e0, 'Add neighbours, saturating', BINARY, pairwise(saturated(sum))),
    family('vpadd.T.e',  UP_TO_32, 0x0680, 'Add neighbours, widening', PAIRS_WIDENED, pairSums),
    family('vpadda.T.e', UP_TO_32, 0x06a0, 'Add neighbours to Z, widening', readingZ(PAIRS_WIDENED), addedToZ(pairSums)),

    family('vneg.T',     SIGNED,   0x0700, 'Negate', UNARY, negative),
    family('vneg.T.s',   SIGNED,   0x0720, 'Negate, saturating', UNARY, saturated(negative)),
    family('vabs.T',     SIGNED,   0x0740, 'Absolute value', UNARY, absolute),
    family('vabs.T.s',   SIGNED,   0x0760, 'Absolute value, saturating', UNARY, saturated(absolute)),
    family('vsabs.T.s',  UP_TO_32, 0x0540, 'Absolute difference, saturating', BINARY, saturated(distance)),
    family('vsabs.T.e',  UP_TO_32, 0x0640, 'Absolute difference, widening', WIDENING, distance),
    family('vsabsa.T',   UP_TO_32, 0x02a0, 'Add the absolute difference to Z', readingZ(BINARY), addedToZ(distance)),
    family('vsabsa.T.e', UP_TO_32, 0x0660, 'Add the absolute difference to Z, widening', readingZ(WIDENING), addedToZ(distance)),

    family('vmax.T',     UP_TO_32, 0x0480, 'Maximum', BINARY, larger),
    family('vmin.T',     UP_TO_32, 0x04a0, 'Minimum', BINARY, smaller),
    family('vpmax.T',    UP_TO_32, 0x0500, 'Maximum of neighbours', BINARY, pairwise(larger)),
    family('vpmin.T',    UP_TO_32, 0x0520, 'Minimum of neighbours', BINARY, pairwise(smaller)),
    family('vclip.T',    ALL,      0x13c0, 'Clamp signed lanes to N bits', counted(UNARY, (t) => Number(t.signed)), (it) => clipped(it, it.n)),

    family('vcmphs.T',   UP_TO_32, 0x0400, 'All ones where X >= Y', BINARY, notBelow),
    family('vcmplt.T',   UP_TO_32, 0x0420, 'All ones where X < Y', BINARY, below),
    family('vcmpne.T',   UP_TO_32, 0x0440, 'All ones where X != Y', BINARY, differs),
    family('vcmpls.T',   UP_TO_32, 0x0400, 'All ones where X <= Y', EXCHANGED, notAbove),
    family('vcmph.T',    UP_TO_32, 0x0420, 'All ones where X > Y', EXCHANGED, above),
    family('vcmpnez.T',  UP_TO_32, 0x0460, 'All ones where X != 0', UNARY, againstZero(differs)),
    family('vcmphsz.T',  SIGNED,   0x0780, 'All ones where X >= 0', UNARY, againstZero(notBelow)),
    family('vcmpltz.T',  SIGNED,   0x07a0, 'All ones where X < 0', UNARY, againstZero(below)),
    family('vcmphz.T',   SIGNED,   0x07c0, 'All ones where X > 0', UNARY, againstZero(above)),
    family('vcmplsz.T',  SIGNED,   0x07e0, 'All ones where X <= 0', UNARY, againstZero(notAbove)),
  ].flat();
}
