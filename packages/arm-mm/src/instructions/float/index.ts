import type { ArmForm } from '../define.ts';
import { arithmeticInstructions } from './arithmetic.ts';
import { compareInstructions } from './compare.ts';
import { complexInstructions } from './complex.ts';
import { integerConversionInstructions } from './convert-integer.ts';
import { precisionConversionInstructions } from './convert-precision.ts';
import { moveInstructions } from './move.ts';
import { reductionInstructions } from './reduce.ts';
import { unaryInstructions } from './unary.ts';
import { wideningInstructions } from './widening.ts';

/** The floating-point instructions, scalar and AdvSIMD. */
export function floatInstructions(): ArmForm[] {
  return [
    ...moveInstructions(),
    ...arithmeticInstructions(),
    ...unaryInstructions(),
    ...compareInstructions(),
    ...integerConversionInstructions(),
    ...precisionConversionInstructions(),
    ...reductionInstructions(),
    ...complexInstructions(),
    ...wideningInstructions(),
  ];
}
