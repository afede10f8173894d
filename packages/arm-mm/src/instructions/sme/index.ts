import { CLASSES } from '../classes.ts';
import type { ArmGroup } from '../define.ts';
import { accumulateInstructions } from './accumulate.ts';
import { controlInstructions } from './control.ts';
import { counterInstructions } from './counters.ts';
import { loadStoreInstructions } from './load-store.ts';
import { lookUpInstructions } from './look-up.ts';
import { moveInstructions } from './move.ts';
import { multiVectorInstructions } from './multi-vector.ts';
import { narrowInstructions } from './narrow.ts';
import { outerProductInstructions } from './outer-products.ts';
import { sliceInstructions } from './slices.ts';

/** Streaming mode, ZA, ZT0 and the multi-vector instructions. */
export const SME_GROUPS: readonly ArmGroup[] = [
  { words: [CLASSES.branchAndSystem, CLASSES.sme], forms: controlInstructions },
  { words: [CLASSES.sme], forms: outerProductInstructions },
  { words: [CLASSES.sme], forms: loadStoreInstructions },
  { words: [CLASSES.sme], forms: sliceInstructions },
  { words: [CLASSES.sme], forms: moveInstructions },
  { words: [CLASSES.sme], forms: accumulateInstructions },
  { words: [CLASSES.sme, CLASSES.sve], forms: multiVectorInstructions },
  { words: [CLASSES.sme], forms: lookUpInstructions },
  { words: [CLASSES.sme, CLASSES.sve], forms: narrowInstructions },
  { words: [CLASSES.sme, CLASSES.sve], forms: counterInstructions },
];
