import { CLASSES } from '../classes.ts';
import type { ArmGroup } from '../define.ts';
import { byElementInstructions } from './by-element.ts';
import { copyInstructions } from './copy.ts';
import { dotProductInstructions } from './dot-products.ts';
import { immediateInstructions } from './immediates.ts';
import { structureInstructions } from './load-store.ts';
import { permuteInstructions } from './permute.ts';
import { reductionInstructions } from './reductions.ts';
import { shiftImmediateInstructions } from './shift-immediate.ts';
import { threeDifferentInstructions } from './three-different.ts';
import { threeSameInstructions } from './three-same.ts';
import { twoRegisterInstructions } from './two-register.ts';

/** The AdvSIMD integer instructions, vector and scalar, and the structure loads and stores. */
export const SIMD_GROUPS: readonly ArmGroup[] = [
  { words: [CLASSES.threeRegister, CLASSES.byElement], forms: dotProductInstructions },
  { words: [CLASSES.structures], forms: structureInstructions },
  { words: [CLASSES.copyAndPermute], forms: copyInstructions },
  { words: [CLASSES.shiftOrImmediate], forms: immediateInstructions },
  { words: [CLASSES.copyAndPermute, CLASSES.twoRegisterAndAcross], forms: permuteInstructions },
  { words: [CLASSES.threeRegister], forms: threeSameInstructions },
  { words: [CLASSES.twoRegisterAndAcross], forms: reductionInstructions },
  { words: [CLASSES.twoRegisterAndAcross], forms: twoRegisterInstructions },
  { words: [CLASSES.shiftOrImmediate], forms: shiftImmediateInstructions },
  { words: [CLASSES.threeDifferent], forms: threeDifferentInstructions },
  { words: [CLASSES.byElement], forms: byElementInstructions },
];
