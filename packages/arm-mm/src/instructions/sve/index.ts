import type { ArmForm } from '../define.ts';
import { arithmeticInstructions } from './arithmetic.ts';
import { contiguousInstructions } from './contiguous.ts';
import { countInstructions } from './counts.ts';
import { predicateInstructions } from './predicates.ts';

/** The instructions on Z and P registers that do not touch ZA. */
export function sveInstructions(): ArmForm[] {
  return [
    ...predicateInstructions(),
    ...countInstructions(),
    ...contiguousInstructions(),
    ...arithmeticInstructions(),
  ];
}
