import type { ArmForm } from '../define.ts';
import { controlInstructions } from './control.ts';
import { dotProductInstructions } from './dot-products.ts';
import { moveInstructions } from './move.ts';

/** Streaming mode, and the instructions on ZA. */
export function smeInstructions(): ArmForm[] {
  return [...controlInstructions(), ...moveInstructions(), ...dotProductInstructions()];
}
