import { multiplyOperations } from './dsp/multiply.ts';
import { packedOperations } from './dsp/packed.ts';
import type { Operation } from './operation.ts';
import { addAndCompare } from './vdsp/add-compare.ts';
import { estimates } from './vdsp/estimates.ts';
import { floats } from './vdsp/float.ts';
import { move } from './vdsp/move.ts';
import { multiply } from './vdsp/multiply.ts';
import { shiftAndLogic } from './vdsp/shift-logic.ts';

/** Everything that is defined by a lane rule. Instructions and intrinsics are both made from these. */
export const OPERATION_GROUPS: Readonly<Record<string, () => Operation[]>> = {
  'vector add and compare': addAndCompare,
  'vector multiply': multiply,
  'vector shift and logic': shiftAndLogic,
  'vector move': move,
  'vector estimates': estimates,
  'vector float': floats,
  'DSP packed': packedOperations,
  'DSP multiply': multiplyOperations,
};
