// Saturating conversions and rounding shifts from two or four vectors into one.

import { saturateSignedBig, saturateUnsignedBig, shiftRightBig } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { type Fields, rangeOperand } from '@lanewise/toolkit/isa';
import { vectorName } from '../../observed.ts';
import type { ArmForm, Details } from '../define.ts';
import { indices } from '../simd/shuffles.ts';
import { DOUBLEWORD, type Element, narrower, sve2p1, WORD } from '../sve/define.ts';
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
