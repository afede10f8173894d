import { type ArmForm, instruction } from '../define.ts';
import { type Opcode, oneSource, registers, twoRegister } from './encodings.ts';
import { FRECPE, FRECPX, FRSQRTE, URECPE, URSQRTE } from './estimates.ts';
import { EVEN_WHEN_STREAMING, laneWise, VN } from './lanes.ts';
import { HALF, SCALARS, SCALARS_AND_VECTORS, SINGLE, vectorsOf } from './precisions.ts';
import * as rules from './rules.ts';

/** `scalar` is the opcode among the floating-point instructions; the other bits are AdvSIMD's. */
interface Unary extends Opcode {
  readonly name: string;
  readonly scalar: string;
  readonly rule: rules.LaneRule;
}

const UNARY: readonly Unary[] = [
  { name: 'fabs', scalar: '000001', U: 0, a: 1, opcode: '01111', rule: rules.FABS },
  { name: 'fneg', scalar: '000010', U: 1, a: 1, opcode: '01111', rule: rules.FNEG },
  { name: 'fsqrt', scalar: '000011', U: 1, a: 1, opcode: '11111', rule: rules.FSQRT },
  { name: 'frintn', scalar: '001000', U: 0, a: 0, opcode: '11000', rule: rules.FRINTN },
  { name: 'frintp', scalar: '001001', U: 0, a: 1, opcode: '11000', rule: rules.FRINTP },
  { name: 'frintm', scalar: '001010', U: 0, a: 0, opcode: '11001', rule: rules.FRINTM },
  { name: 'frintz', scalar: '001011', U: 0, a: 1, opcode: '11001', rule: rules.FRINTZ },
  { name: 'frinta', scalar: '001100', U: 1, a: 0, opcode: '11000', rule: rules.FRINTA },
  { name: 'frintx', scalar: '001110', U: 1, a: 0, opcode: '11001', rule: rules.FRINTX },
  { name: 'frinti', scalar: '001111', U: 1, a: 1, opcode: '11001', rule: rules.FRINTI },
];

const SIZED_ROUNDINGS: readonly Unary[] = [
  { name: 'frint32z', scalar: '010000', U: 0, a: 0, opcode: '11110', rule: rules.FRINT32Z },
  { name: 'frint32x', scalar: '010001', U: 1, a: 0, opcode: '11110', rule: rules.FRINT32X },
  { name: 'frint64z', scalar: '010010', U: 0, a: 0, opcode: '11111', rule: rules.FRINT64Z },
  { name: 'frint64x', scalar: '010011', U: 1, a: 0, opcode: '11111', rule: rules.FRINT64X },
];

function unaryForms(entries: readonly Unary[], shapes: typeof SCALARS, feature?: 'frintts'): ArmForm[] {
  return entries.flatMap((entry) =>
    shapes.map((shape) =>
      instruction(
        `${entry.name} ${registers(shape, 'dn')}`,
        shape.isScalar ? oneSource(shape.precision.ftype, entry.scalar) : twoRegister(shape, entry),
        laneWise(entry.rule, shape, [VN], { feature, streaming: shape.isScalar }),
      ),
    ),
  );
}

const ESTIMATES = [
  { name: 'frecpe', U: 0, a: 1, opcode: '11101', rule: FRECPE, shapes: SCALARS_AND_VECTORS },
  { name: 'frsqrte', U: 1, a: 1, opcode: '11101', rule: FRSQRTE, shapes: SCALARS_AND_VECTORS },
  { name: 'frecpx', U: 0, a: 1, opcode: '11111', rule: FRECPX, shapes: SCALARS },
  { name: 'urecpe', U: 0, a: 1, opcode: '11100', rule: URECPE, shapes: vectorsOf(SINGLE) },
  { name: 'ursqrte', U: 1, a: 1, opcode: '11100', rule: URSQRTE, shapes: vectorsOf(SINGLE) },
] as const;

function estimates(): ArmForm[] {
  return ESTIMATES.flatMap((entry) =>
    entry.shapes.map((shape) =>
      instruction(
        `${entry.name} ${registers(shape, 'dn')}`,
        twoRegister(shape, entry),
        laneWise(entry.rule, shape, [VN], shape.isScalar ? EVEN_WHEN_STREAMING : undefined),
      ),
    ),
  );
}

export function unaryInstructions(): ArmForm[] {
  const singlesAndDoubles = SCALARS_AND_VECTORS.filter(({ precision }) => precision !== HALF);
  return [
    ...unaryForms(UNARY, SCALARS_AND_VECTORS),
    ...unaryForms(SIZED_ROUNDINGS, singlesAndDoubles, 'frintts'),
    ...estimates(),
  ];
}
