// A complex number is two neighbouring lanes, with the real part first.

import { type Fields, mappedOperand, type Operand } from '@lanewise/toolkit/isa';
import { v128 } from '@lanewise/toolkit/wasm';
import { type ArmForm, type Details, instruction } from '../define.ts';
import { ELEMENT_LETTERS } from '../shapes.ts';
import { registers } from './encodings.ts';
import { laneWise, picked, type Source, VD, VN } from './lanes.ts';
import { type FloatShape, VECTORS } from './precisions.ts';
import { FADD, FMLA } from './rules.ts';

/** A rotation in degrees, kept in the field `rot` as its place in `degrees`. */
export function rotationOperand(degrees: readonly number[]): Operand {
  return mappedOperand({
    encode(value, parser, at) {
      const rot = degrees.indexOf(Number(value));
      if (rot >= 0) parser.set('rot', rot, at);
      else parser.reject(`the rotation must be one of ${degrees.join(', ')}, not ${value}`, at);
    },
    print: ({ rot }) => String(degrees[rot]),
  });
}

/** Whether turning a number by so many right angles negates what lands in this lane. */
export function isNegatedByTurns(lane: number, turns: number): boolean {
  return lane % 2 === 0 ? turns === 1 || turns === 2 : turns >= 2;
}

/** The numbers of `Vm`, or the one that `index` picks, turned by right angles. */
function rotated(turnsOf: (fields: Fields) => number): Source {
  const parts = picked('m', (lane, fields) => {
    const { index = lane >> 1 } = fields;
    return 2 * index + ((lane ^ turnsOf(fields)) & 1);
  });
  return {
    lane(cpu, shape, fields, lane) {
      const part = parts.lane(cpu, shape, fields, lane);
      return isNegatedByTurns(lane, turnsOf(fields)) ? shape.precision.format.negate(part) : part;
    },
    vector(t, shape, fields) {
      let signs = 0n;
      for (let lane = 0; lane < shape.count; lane++) {
        if (isNegatedByTurns(lane, turnsOf(fields))) signs |= 1n << BigInt((lane + 1) * shape.bits - 1);
      }
      return t.let(v128.xor(parts.vector(t, shape, fields), v128.const(signs)));
    },
  };
}

const COMPLEX = { feature: 'fcma' } as const;

function complexAdd(shape: FloatShape): Details {
  return {
    ...laneWise(FADD, shape, [VN, rotated(({ rot }) => 1 + 2 * rot)], COMPLEX),
    summary: 'Floating-point complex add',
    operands: { rotate: rotationOperand([90, 270]) },
  };
}

/** Uses one part of each number in `Vn`, so a whole product takes two instructions. */
function complexMultiplyAdd(shape: FloatShape): Details {
  const onePart = picked('n', (lane, { rot }) => (lane & ~1) | (rot & 1));
  return {
    ...laneWise(FMLA, shape, [onePart, rotated(({ rot }) => rot), VD], COMPLEX),
    summary: 'Floating-point complex multiply-accumulate',
    operands: { rotate: rotationOperand([0, 90, 180, 270]) },
  };
}

/** The bits that index a number, in the arrangements that hold more than one. */
const INDEX_BITS: Readonly<Record<string, { L: string; H: string } | undefined>> = {
  '4h': { L: 'index[0]', H: '0' },
  '8h': { L: 'index[0]', H: 'index[1]' },
  '4s': { L: '0', H: 'index[0]' },
};

export function complexInstructions(): ArmForm[] {
  return VECTORS.flatMap((shape) => {
    const { Q, size } = shape;
    const operands = `${registers(shape, 'dnm')}, #<rotate>`;
    const forms = [
      instruction(
        `fcadd ${operands}`,
        `0 ${Q} 1 01110 ${size} 0 mmmmm 111 rot[0] 01 nnnnn ddddd`,
        complexAdd(shape),
      ),
      instruction(
        `fcmla ${operands}`,
        `0 ${Q} 1 01110 ${size} 0 mmmmm 110 rot[1:0] 1 nnnnn ddddd`,
        complexMultiplyAdd(shape),
      ),
    ];
    const index = INDEX_BITS[shape.name];
    if (!index) return forms;
    const byElement = instruction(
      `fcmla ${registers(shape, 'dn')}, <Vm>.${ELEMENT_LETTERS[shape.bits]}[<index>], #<rotate>`,
      `0 ${Q} 1 01111 ${size} ${index.L} mmmmm 0 rot[1:0] 1 ${index.H} 0 nnnnn ddddd`,
      complexMultiplyAdd(shape),
    );
    return [...forms, byElement];
  });
}
