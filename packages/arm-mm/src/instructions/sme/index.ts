import { CLASSES } from '../classes.ts';
import type { ArmGroup } from '../define.ts';
import { controlInstructions } from './control.ts';
import { dotProductInstructions } from './dot-products.ts';
import { moveInstructions } from './move.ts';

/** Streaming mode, and the instructions on ZA. */
export const SME_GROUPS: readonly ArmGroup[] = [
  { words: [CLASSES.branchAndSystem, CLASSES.sme], forms: controlInstructions },
  { words: [CLASSES.sme], forms: moveInstructions },
  { words: [CLASSES.sme], forms: dotProductInstructions },
];
