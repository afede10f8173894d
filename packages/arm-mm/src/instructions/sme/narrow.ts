// Saturating conversions and rounding shifts from two or four vectors into one.

import { saturateSignedBig, saturateUnsignedBig, shiftRightBig } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { type Fields, rangeOperand } from '@lanewise/toolkit/isa';
import { type V128, v128 } from '@lanewise/toolkit/wasm';
import { vectorName } from '../../observed.ts';
import type { ArmForm, Details } from '../define.ts';
import { translateShiftRight } from '../simd/rules/shifts.ts';
import { Segment } from '../simd/segment.ts';
import { indices, unzip } from '../simd/shuffles.ts';
import { DOUBLEWORD, type Element, narrower, sve2p1, WORD } from '../sve/define.ts';
import { segmentsOf } from '../sve/fast-predicates.ts';
import { list } from '../sve/operands.ts';
import { readZ, writeZ } from '../sve/vectors.ts';
import { sme2 } from './define.ts';

/** `U` marks an unsigned source, and `op` a signed source with an unsigned result. `opU` is SVE's name for both. */
const KINDS = [
  { prefix: 'sq', suffix: '', op: 0, U: 0, opU: '10' },
  { prefix: 'uq', suffix: '', op: 0, U: 1, opU: '11' },
  { prefix: 'sq', suffix: 'u', op: 1, U: 0, opU: '00' },
];

type Kind = (typeof KINDS)[number];

interface Shape {
  readonly wide: Element;
  readonly count: number;
  /** Otherwise each source's results follow those of the one before. */
  readonly interleaves: boolean;
}

/** Gives each source its share of every wide lane. */
function interleave(v: Segment, sources: readonly V128[][]): V128[] {
  const bits = v.bits / sources.length;
  const share = (lanes: V128, r: number): V128 =>
    v.shiftLeft(v128.and(lanes, v.constant(2 ** bits - 1)), r * bits);
  return sources[0].map((_, segment) =>
    sources.map((source, r) => share(source[segment], r)).reduce((a, b) => v128.or(a, b)),
  );
}

/** Packs the low `bits` of each lane, by halving. */
function join(v: Segment, segments: readonly V128[], bits: number): readonly V128[] {
  if (v.bits === bits) return segments;
  const halved = indices(segments.length / 2).map((i) =>
    v.let(unzip(v.bits / 2, segments[2 * i], segments[2 * i + 1], 0)),
  );
  return join(v.as(v.bits / 2), halved, bits);
}

function narrowing({ op, U }: Kind, { wide, count, interleaves }: Shape, largestShift = 0): Details {
  const narrow = narrower(wide, count);
  const saturate = op || U ? saturateUnsignedBig : saturateSignedBig;
  const shiftOf = ({ amount = 0 }: Fields): number => largestShift - amount;
  const toFields = (shift: number): Fields => ({ amount: largestShift - shift });
  return {
    summary: `${largestShift ? 'Shift right with rounding, saturate' : 'Saturate'} and ${interleaves ? 'interleave' : 'join'} ${count} vectors`,
    operands: {
      sources: list('n', count, wide),
      amount: rangeOperand({ what: 'shift', min: 1, max: largestShift, toFields, fromFields: shiftOf }),
    },
    run(cpu, fields) {
      const sources = indices(count).map((r) => readZ(cpu, fields.n + r, wide, !U));
      const lanes = interleaves
        ? sources[0].flatMap((_, e) => sources.map((each) => each[e]))
        : sources.flat();
      const results = lanes.map((lane, e) => {
        const result = saturate(shiftRightBig(lane, shiftOf(fields), 'half-up'), narrow.bits);
        observer.active?.wrote(vectorName(cpu, fields.d), e, narrow.bits, [lane]);
        return result;
      });
      writeZ(cpu, fields.d, narrow, results);
    },
    translate(t, fields) {
      const v = new Segment(t, wide.bits, !U);
      const lowest = op || U ? 0 : -(2 ** (narrow.bits - 1));
      const fit = (lanes: V128): V128 => {
        const shifted = v.let(
          largestShift ? translateShiftRight(v, lanes, shiftOf(fields), 'half-up') : lanes,
        );
        const capped = v.let(v.min(shifted, v.constant(lowest + 2 ** narrow.bits - 1)));
        return v.let(v.max(capped, v.constant(lowest)));
      };
      const sources = indices(count).map((r) =>
        segmentsOf(t).map((segment) => fit(t.z(fields.n + r, segment))),
      );
      const results = interleaves ? interleave(v, sources) : join(v, sources.flat(), narrow.bits);
      for (const [segment, lanes] of results.entries()) t.setZ(fields.d, segment, lanes);
    },
  };
}

function fromTwo(kind: Kind): ArmForm[] {
  const { prefix, suffix, op, U, opU } = kind;
  const [joined, interleaved] = [false, true].map((interleaves) => ({ wide: WORD, count: 2, interleaves }));
  const operands = '<Zd>.h, <sources>';
  return [
    sme2(
      `${prefix}cvt${suffix} ${operands}`,
      `11000001 0${op} 100011 111000 n[4:1] ${U} ddddd`,
      narrowing(kind, joined),
    ),
    sme2(
      `${prefix}rshr${suffix} ${operands}, #<amount>`,
      `11000001 111${op} amount[3:0] 110101 n[4:1] ${U} ddddd`,
      narrowing(kind, joined, 16),
    ),
    sve2p1(
      `${prefix}cvt${suffix}n ${operands}`,
      `01000101 00110001 010${op}${U}0 n[4:1] 0 ddddd`,
      narrowing(kind, interleaved),
    ),
    sve2p1(
      `${prefix}rshr${suffix}n ${operands}, #<amount>`,
      `01000101 1011 amount[3:0] 00${opU}10 n[4:1] 0 ddddd`,
      narrowing(kind, interleaved, 16),
    ),
  ];
}

function fromFour(kind: Kind, wide: Element): ArmForm[] {
  const { prefix, suffix, op, U } = kind;
  const sz = Number(wide === DOUBLEWORD);
  return [0, 1].flatMap((N) => {
    const shape = { wide, count: 4, interleaves: N === 1 };
    const rest = `${suffix}${N ? 'n' : ''} <Zd>.${narrower(wide, 4).T}, <sources>`;
    return [
      sme2(
        `${prefix}cvt${rest}`,
        `11000001 ${sz}${op} 110011 111000 n[4:2] ${N}${U} ddddd`,
        narrowing(kind, shape),
      ),
      sme2(
        `${prefix}rshr${rest}, #<amount>`,
        `11000001 ${sz ? '1 amount[5]' : '01'} 1 amount[4:0] 11011${N} n[4:2] ${op}${U} ddddd`,
        narrowing(kind, shape, wide.bits),
      ),
    ];
  });
}

export function narrowInstructions(): ArmForm[] {
  return KINDS.flatMap((kind) => [...fromTwo(kind), ...fromFour(kind, WORD), ...fromFour(kind, DOUBLEWORD)]);
}
