// A complex number is two neighbouring lanes, with the real part first.

import { observer } from '@lanewise/numerics/internal';
import { vectorName } from '../../observed.ts';
import type { ArmForm, Details } from '../define.ts';
import { isNegatedByTurns, rotationOperand } from '../float/complex.ts';
import { FADD, FMLA } from '../float/rules.ts';
import { ADD, MULTIPLY_ADD } from '../simd/rules/arithmetic.ts';
import { type LaneRule, signed } from '../simd/rules/rule.ts';
import { ROUNDING_DOUBLING_MULTIPLY_ADD_HIGH, SATURATING_ADD } from '../simd/rules/saturating.ts';
import { indices, SEGMENT_BYTES } from '../simd/shuffles.ts';
import {
  DOUBLEWORD,
  ELEMENTS,
  type Element,
  HALFWORD,
  narrower,
  sve,
  sve2,
  WIDE_ELEMENTS,
  WORD,
} from './define.ts';
import { type LaneWise, laneWise, MERGING } from './lane-wise.ts';
import { indexedBits, merging, vectors } from './operands.ts';
import { float, integer, type Operation } from './operations.ts';
import { INDEXED, type Source, ZD, ZM, ZN } from './sources.ts';
import { readZ, writeZ } from './vectors.ts';

type Negate = (part: bigint, element: Element) => bigint;

const negateFloat: Negate = (part, { bits }) => part ^ (1n << BigInt(bits - 1));
const negateInteger: Negate = (part) => -part;

/** The numbers of Zm, or the one that `index` picks in each segment, turned by right angles. */
function rotated(negate: Negate, turnsOf: (rot: number) => number): Source {
  return {
    lanes(cpu, place) {
      const { rot, index } = place.fields;
      const turns = turnsOf(rot);
      const perSegment = SEGMENT_BYTES / place.element.bytes;
      return ZM.lanes(cpu, place).map((_, e, lanes) => {
        const real = index === undefined ? e - (e % 2) : e - (e % perSegment) + 2 * index;
        const part = lanes[real + ((e + turns) % 2)];
        return isNegatedByTurns(e, turns) ? negate(part, place.element) : part;
      });
    },
  };
}

/** A multiply-add uses one part of each number in Zn, so a whole product takes two instructions. */
const ONE_PART: Source = {
  lanes: (cpu, place) =>
    ZN.lanes(cpu, place).map((_, e, lanes) => lanes[e - (e % 2) + (place.fields.rot % 2)]),
};

const ANY_ROTATION = { rotate: rotationOperand([0, 90, 180, 270]) };

function complexAdd(operation: Operation, negate: Negate, element: Element, options?: LaneWise): Details {
  return {
    ...laneWise(operation, element, [ZD, rotated(negate, (rot) => 1 + 2 * rot)], options),
    summary: `${operation.summary}, complex, with rotation`,
    operands: { rotate: rotationOperand([90, 270]) },
  };
}

function complexMultiplyAdd(
  operation: Operation,
  negate: Negate,
  element: Element,
  options?: LaneWise,
): Details {
  return {
    ...laneWise(operation, element, [ONE_PART, rotated(negate, (rot) => rot), ZD], options),
    summary: `${operation.summary}, complex, with rotation`,
    operands: ANY_ROTATION,
  };
}

/** The elements whose numbers can be indexed, each with the size of a whole number. */
const INDEXABLE = [
  [HALFWORD, WORD],
  [WORD, DOUBLEWORD],
];

function floatForms(): ArmForm[] {
  return [
    ...WIDE_ELEMENTS.flatMap((element) => [
      sve(
        `fcadd ${merging(element)}, ${vectors(element, 'dm')}, #<rotate>`,
        `01100100 ${element.size} 00000 rot[0] 100 ggg mmmmm ddddd`,
        complexAdd(float(FADD), negateFloat, element, MERGING),
      ),
      sve(
        `fcmla ${merging(element)}, ${vectors(element, 'nm')}, #<rotate>`,
        `01100100 ${element.size} 0 mmmmm 0 rot[1:0] ggg nnnnn ddddd`,
        complexMultiplyAdd(float(FMLA), negateFloat, element, MERGING),
      ),
    ]),
    ...INDEXABLE.map(([element, pair]) =>
      sve(
        `fcmla ${vectors(element, 'dnm')}[<index>], #<rotate>`,
        `01100100 ${indexedBits(pair)} 0001 rot[1:0] nnnnn ddddd`,
        complexMultiplyAdd(float(FMLA), negateFloat, element),
      ),
    ),
  ];
}

function additions(name: string, op: number, rule: LaneRule): ArmForm[] {
  return ELEMENTS.map((element) =>
    sve2(
      `${name} ${vectors(element, 'ddm')}, #<rotate>`,
      `01000101 ${element.size} 00000${op} 11011 rot[0] mmmmm ddddd`,
      complexAdd(integer(rule), negateInteger, element),
    ),
  );
}

function multiplyAdds(name: string, op: number, rule: LaneRule): ArmForm[] {
  const details = (element: Element): Details => complexMultiplyAdd(integer(rule), negateInteger, element);
  return [
    ...ELEMENTS.map((element) =>
      sve2(
        `${name} ${vectors(element, 'dnm')}, #<rotate>`,
        `01000100 ${element.size} 0 mmmmm 001${op} rot[1:0] nnnnn ddddd`,
        details(element),
      ),
    ),
    ...INDEXABLE.map(([element, pair]) =>
      sve2(
        `${name} ${vectors(element, 'dnm')}[<index>], #<rotate>`,
        `01000100 ${indexedBits(pair)} 011${op} rot[1:0] nnnnn ddddd`,
        details(element),
      ),
    ),
  ];
}

/** Each lane gains one part of the products of the two numbers that it holds in each source. */
function dotProducts(wide: Element): ArmForm[] {
  const narrow = narrower(wide, 4);
  const details = (second: Source): Details => ({
    summary: 'Complex integer dot product',
    operands: ANY_ROTATION,
    run(cpu, fields) {
      const { d, n, rot } = fields;
      const parts = readZ(cpu, n, narrow, true);
      const lanes = second.lanes(cpu, { fields, element: wide, signed: false, r: 0, part: 0 });
      const imaginarySign = rot === 0 || rot === 3 ? -1n : 1n;
      const sums = readZ(cpu, d, wide).map((sum, e) => {
        const products = indices(4).reduce((total, i) => {
          const other = BigInt.asIntN(narrow.bits, lanes[e] >> BigInt((i ^ (rot % 2)) * narrow.bits));
          return total + (i % 2 ? imaginarySign : 1n) * parts[4 * e + i] * other;
        }, 0n);
        observer.active?.accumulation(sum, products, { bits: wide.bits, signed: true });
        observer.active?.wrote(vectorName(cpu, d), e, wide.bits);
        return sum + products;
      });
      writeZ(cpu, d, wide, sums);
    },
  });
  const start = `cdot <Zd>.${wide.T}, ${vectors(narrow, 'nm')}`;
  return [
    sve2(`${start}, #<rotate>`, `01000100 ${wide.size} 0 mmmmm 0001 rot[1:0] nnnnn ddddd`, details(ZM)),
    sve2(
      `${start}[<index>], #<rotate>`,
      `01000100 ${indexedBits(wide)} 0100 rot[1:0] nnnnn ddddd`,
      details(INDEXED),
    ),
  ];
}

export function complexInstructions(): ArmForm[] {
  return [
    ...floatForms(),
    ...additions('cadd', 0, ADD),
    ...additions('sqcadd', 1, signed(SATURATING_ADD)),
    ...multiplyAdds('cmla', 0, { ...MULTIPLY_ADD, signed: true }),
    ...multiplyAdds('sqrdcmlah', 1, ROUNDING_DOUBLING_MULTIPLY_ADD_HIGH),
    ...[WORD, DOUBLEWORD].flatMap(dotProducts),
  ];
}
