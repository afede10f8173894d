import type { ArmGroup } from '../define.ts';
import { arithmeticInstructions } from './arithmetic.ts';
import { bitwiseInstructions } from './bitwise.ts';
import { compareInstructions } from './compare.ts';
import { complexInstructions } from './complex.ts';
import { contiguousInstructions } from './contiguous.ts';
import { conversionInstructions } from './convert.ts';
import { countInstructions } from './counts.ts';
import { elementaryInstructions } from './elementary.ts';
import { floatInstructions } from './float.ts';
import { gatherInstructions } from './gather.ts';
import { histogramInstructions } from './histogram.ts';
import { interleavedInstructions } from './interleaved.ts';
import { moveInstructions } from './move.ts';
import { permuteInstructions } from './permute.ts';
import { predicateInstructions } from './predicates.ts';
import { prefetchInstructions } from './prefetch.ts';
import { productInstructions } from './products.ts';
import { quadwordInstructions } from './quadwords.ts';
import { reductionInstructions } from './reductions.ts';
import { whileInstructions } from './while.ts';
import { wideningInstructions } from './widening.ts';

// The classes of the SVE encoding space, by bits 31:29.
const INTEGER = '000 0010 .*25';
const PREDICATES = '001 0010 .*25';
const MULTIPLY = '010 0010 .*25';
const FLOAT = '011 0010 .*25';
const MEMORY = '1.. 0010 .*25';

/** The instructions of SVE and SVE2, on Z and P registers. */
export const SVE_GROUPS: readonly ArmGroup[] = [
  { words: [PREDICATES], forms: whileInstructions },
  { words: [PREDICATES], forms: predicateInstructions },
  { words: [INTEGER, PREDICATES], forms: countInstructions },
  { words: [MEMORY], forms: contiguousInstructions },
  { words: [INTEGER, PREDICATES], forms: moveInstructions },
  { words: [MULTIPLY, FLOAT], forms: productInstructions },
  { words: [INTEGER, PREDICATES, MULTIPLY], forms: arithmeticInstructions },
  { words: [INTEGER, MULTIPLY], forms: bitwiseInstructions },
  { words: [INTEGER], forms: permuteInstructions },
  { words: [PREDICATES, MULTIPLY], forms: compareInstructions },
  { words: [INTEGER, FLOAT], forms: floatInstructions },
  { words: [FLOAT], forms: conversionInstructions },
  { words: [INTEGER, FLOAT], forms: reductionInstructions },
  { words: [MULTIPLY], forms: wideningInstructions },
  { words: [MEMORY], forms: gatherInstructions },
  { words: [MEMORY], forms: prefetchInstructions },
  { words: [MULTIPLY, FLOAT], forms: complexInstructions },
  { words: [MULTIPLY], forms: interleavedInstructions },
  { words: [INTEGER, MULTIPLY, FLOAT], forms: elementaryInstructions },
  { words: [INTEGER, MEMORY], forms: quadwordInstructions },
  { words: [MULTIPLY], forms: histogramInstructions },
];
