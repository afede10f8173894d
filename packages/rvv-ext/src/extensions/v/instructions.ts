import type { Definition } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { aliases } from './aliases.ts';
import { configuration } from './configuration.ts';
import { floatArithmetic } from './float/arithmetic.ts';
import { floatConversions } from './float/conversions.ts';
import { floatReductions } from './float/reductions.ts';
import { floatUnaries } from './float/unary.ts';
import { integerArithmetic } from './integer/arithmetic.ts';
import { fixedPoint } from './integer/fixed-point.ts';
import { integerReductions } from './integer/reductions.ts';
import type { VectorLayout } from './layout.ts';
import { maskInstructions } from './masks.ts';
import { elementTransfers } from './memory/elements.ts';
import { wholeRegisters } from './memory/whole-registers.ts';
import { permutes } from './permutes.ts';

/** In the order of the manual's chapters. */
export function vectorInstructions(layout: VectorLayout, plan: Plan): Definition[] {
  return [
    ...configuration(layout),
    ...elementTransfers(plan),
    ...wholeRegisters(layout),
    ...integerArithmetic(plan),
    ...fixedPoint(plan),
    ...floatArithmetic(plan),
    ...floatUnaries(plan),
    ...floatConversions(plan),
    ...integerReductions(plan),
    ...floatReductions(plan),
    ...maskInstructions(plan),
    ...permutes(plan),
    ...aliases(),
  ];
}
