import { type ArmForm, instruction } from '../define.ts';
import { byElement, registers, threeSame } from './encodings.ts';
import { ELEMENT, EVEN_WHEN_STREAMING, laneWise, VA, VD, VM, VN } from './lanes.ts';
import { SCALARS, SCALARS_AND_VECTORS, VECTORS } from './precisions.ts';
import * as rules from './rules.ts';

const TWO_SOURCE = [
  { name: 'fmul', opcode: '0000', rule: rules.FMUL },
  { name: 'fdiv', opcode: '0001', rule: rules.FDIV },
  { name: 'fadd', opcode: '0010', rule: rules.FADD },
  { name: 'fsub', opcode: '0011', rule: rules.FSUB },
  { name: 'fmax', opcode: '0100', rule: rules.FMAX },
  { name: 'fmin', opcode: '0101', rule: rules.FMIN },
  { name: 'fmaxnm', opcode: '0110', rule: rules.FMAXNM },
  { name: 'fminnm', opcode: '0111', rule: rules.FMINNM },
  { name: 'fnmul', opcode: '1000', rule: rules.FNMUL },
];

const THREE_SOURCE = [
  { name: 'fmadd', o1: 0, o0: 0, rule: rules.FMLA },
  { name: 'fmsub', o1: 0, o0: 1, rule: rules.FMLS },
  { name: 'fnmadd', o1: 1, o0: 0, rule: rules.FNMLA },
  { name: 'fnmsub', o1: 1, o0: 1, rule: rules.FNMLS },
];

function scalarArithmetic(): ArmForm[] {
  return SCALARS.flatMap((shape) => [
    ...TWO_SOURCE.map(({ name, opcode, rule }) =>
      instruction(
        `${name} ${registers(shape, 'dnm')}`,
        `00011110 ${shape.precision.ftype} 1 mmmmm ${opcode} 10 nnnnn ddddd`,
        laneWise(rule, shape, [VN, VM], EVEN_WHEN_STREAMING),
      ),
    ),
    ...THREE_SOURCE.map(({ name, o1, o0, rule }) =>
      instruction(
        `${name} ${registers(shape, 'dnma')}`,
        `00011111 ${shape.precision.ftype} ${o1} mmmmm ${o0} aaaaa nnnnn ddddd`,
        laneWise(rule, shape, [VN, VM, VA], EVEN_WHEN_STREAMING),
      ),
    ),
  ]);
}

/** `scalar` marks those with a scalar form too, and says whether streaming mode has it. */
const THREE_SAME = [
  { name: 'fmaxnm', U: 0, a: 0, opcode: '000', rule: rules.FMAXNM },
  { name: 'fminnm', U: 0, a: 1, opcode: '000', rule: rules.FMINNM },
  { name: 'fmla', U: 0, a: 0, opcode: '001', rule: rules.FMLA, accumulates: true },
  { name: 'fmls', U: 0, a: 1, opcode: '001', rule: rules.FMLS, accumulates: true },
  { name: 'fadd', U: 0, a: 0, opcode: '010', rule: rules.FADD },
  { name: 'fsub', U: 0, a: 1, opcode: '010', rule: rules.FSUB },
  { name: 'fabd', U: 1, a: 1, opcode: '010', rule: rules.FABD, scalar: {} },
  { name: 'fmulx', U: 0, a: 0, opcode: '011', rule: rules.FMULX, scalar: EVEN_WHEN_STREAMING },
  { name: 'fmul', U: 1, a: 0, opcode: '011', rule: rules.FMUL },
  { name: 'fmax', U: 0, a: 0, opcode: '110', rule: rules.FMAX },
  { name: 'fmin', U: 0, a: 1, opcode: '110', rule: rules.FMIN },
  { name: 'frecps', U: 0, a: 0, opcode: '111', rule: rules.FRECPS, scalar: EVEN_WHEN_STREAMING },
  { name: 'frsqrts', U: 0, a: 1, opcode: '111', rule: rules.FRSQRTS, scalar: EVEN_WHEN_STREAMING },
  { name: 'fdiv', U: 1, a: 0, opcode: '111', rule: rules.FDIV },
] as const;

function vectorArithmetic(): ArmForm[] {
  return THREE_SAME.flatMap((entry) => {
    const scalar = 'scalar' in entry ? entry.scalar : undefined;
    const sources = 'accumulates' in entry ? [VN, VM, VD] : [VN, VM];
    return (scalar ? SCALARS_AND_VECTORS : VECTORS).map((shape) =>
      instruction(
        `${entry.name} ${registers(shape, 'dnm')}`,
        threeSame(shape, entry),
        laneWise(entry.rule, shape, sources, shape.isScalar ? scalar : undefined),
      ),
    );
  });
}

const BY_ELEMENT = [
  { name: 'fmla', U: 0, opcode: '0001', rule: rules.FMLA, sources: [VN, ELEMENT, VD] },
  { name: 'fmls', U: 0, opcode: '0101', rule: rules.FMLS, sources: [VN, ELEMENT, VD] },
  { name: 'fmul', U: 0, opcode: '1001', rule: rules.FMUL, sources: [VN, ELEMENT] },
  { name: 'fmulx', U: 1, opcode: '1001', rule: rules.FMULX, sources: [VN, ELEMENT] },
];

function elementArithmetic(): ArmForm[] {
  return BY_ELEMENT.flatMap(({ name, U, opcode, rule, sources }) =>
    SCALARS_AND_VECTORS.map((shape) => {
      const { operands, bits } = byElement(shape, U, opcode);
      return instruction(`${name} ${operands}`, bits, laneWise(rule, shape, sources));
    }),
  );
}

export function arithmeticInstructions(): ArmForm[] {
  return [...scalarArithmetic(), ...vectorArithmetic(), ...elementArithmetic()];
}
