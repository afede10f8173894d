import { CLASSES } from '../classes.ts';
import type { ArmGroup } from '../define.ts';
import { addSubtractInstructions } from './add-subtract.ts';
import { atomicInstructions } from './atomic.ts';
import { bitfieldInstructions } from './bitfield.ts';
import { bitInstructions } from './bits.ts';
import { branchInstructions } from './branch.ts';
import { conditionalInstructions } from './conditional.ts';
import { loadStoreInstructions } from './load-store.ts';
import { logicalInstructions } from './logical.ts';
import { moveInstructions } from './move.ts';
import { multiplyDivideInstructions } from './multiply-divide.ts';
import { prefetchInstructions } from './prefetch.ts';
import { systemInstructions } from './system.ts';

/** The A64 integer, branch, system and load/store instructions. */
export const BASE_GROUPS: readonly ArmGroup[] = [
  { words: [CLASSES.dataImmediate, CLASSES.dataRegister], forms: moveInstructions },
  { words: [CLASSES.dataImmediate, CLASSES.dataRegister], forms: addSubtractInstructions },
  { words: [CLASSES.dataImmediate, CLASSES.dataRegister], forms: logicalInstructions },
  { words: [CLASSES.dataImmediate], forms: bitfieldInstructions },
  { words: [CLASSES.dataRegister], forms: multiplyDivideInstructions },
  { words: [CLASSES.dataRegister], forms: bitInstructions },
  { words: [CLASSES.dataRegister, CLASSES.branchAndSystem], forms: conditionalInstructions },
  { words: [CLASSES.branchAndSystem], forms: branchInstructions },
  { words: [CLASSES.loadStore], forms: loadStoreInstructions },
  { words: [CLASSES.loadStore], forms: prefetchInstructions },
  { words: [CLASSES.exclusive, CLASSES.atomic], forms: atomicInstructions },
  { words: [CLASSES.branchAndSystem, CLASSES.reserved], forms: systemInstructions },
];
