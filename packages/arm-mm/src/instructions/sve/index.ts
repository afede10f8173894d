import { CLASSES } from '../classes.ts';
import type { ArmGroup } from '../define.ts';
import { arithmeticInstructions } from './arithmetic.ts';
import { contiguousInstructions } from './contiguous.ts';
import { countInstructions } from './counts.ts';
import { predicateInstructions } from './predicates.ts';

/** The instructions on Z and P registers that do not touch ZA. */
export const SVE_GROUPS: readonly ArmGroup[] = [
  { words: [CLASSES.sve], forms: predicateInstructions },
  { words: [CLASSES.sve], forms: countInstructions },
  { words: [CLASSES.sve, CLASSES.sme], forms: contiguousInstructions },
  { words: [CLASSES.sve], forms: arithmeticInstructions },
];
