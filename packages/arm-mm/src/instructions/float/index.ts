import { CLASSES } from '../classes.ts';
import type { ArmGroup } from '../define.ts';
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
export const FLOAT_GROUPS: readonly ArmGroup[] = [
  { words: [CLASSES.vector], forms: moveInstructions },
  { words: [CLASSES.vector], forms: arithmeticInstructions },
  { words: [CLASSES.vector], forms: unaryInstructions },
  { words: [CLASSES.vector], forms: compareInstructions },
  { words: [CLASSES.vector], forms: integerConversionInstructions },
  { words: [CLASSES.vector], forms: precisionConversionInstructions },
  { words: [CLASSES.vector], forms: reductionInstructions },
  { words: [CLASSES.vector], forms: complexInstructions },
  { words: [CLASSES.vector], forms: wideningInstructions },
];
