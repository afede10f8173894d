import type { ArmForm } from '../define.ts';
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
export function simdInstructions(): ArmForm[] {
  return [
    ...threeSameInstructions(),
    ...threeDifferentInstructions(),
    ...byElementInstructions(),
    ...twoRegisterInstructions(),
    ...shiftImmediateInstructions(),
    ...reductionInstructions(),
    ...dotProductInstructions(),
    ...immediateInstructions(),
    ...copyInstructions(),
    ...permuteInstructions(),
    ...structureInstructions(),
  ];
}
