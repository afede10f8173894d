import type { ArmForm } from '../define.ts';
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
export function baseInstructions(): ArmForm[] {
  return [
    ...moveInstructions(),
    ...addSubtractInstructions(),
    ...logicalInstructions(),
    ...bitfieldInstructions(),
    ...multiplyDivideInstructions(),
    ...bitInstructions(),
    ...conditionalInstructions(),
    ...branchInstructions(),
    ...loadStoreInstructions(),
    ...prefetchInstructions(),
    ...atomicInstructions(),
    ...systemInstructions(),
  ];
}
