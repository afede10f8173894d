// What the facts of several targets have in common.

import { posix } from 'node:path';
import type { WorkloadName } from '../workloads/definitions.ts';
import type { Backend } from './facts.ts';

export const NO_FLOATS = 'it has no floating point';
const NO_NARROWING =
  'it multiplies matrices, and leaves fixed-point rounding and saturation to the vector unit';

export const WITHOUT_FIXED_POINT = {
  requantise: NO_NARROWING,
  'fir-q15': NO_NARROWING,
  'cmatmul-q15': NO_NARROWING,
  'fft-q15': NO_NARROWING,
};

/** One file in GNU syntax for both integer GEMMs. The symbol stays on its first line, to keep line numbers. */
export function integerGemms(file: string): Backend['kernels'] {
  return {
    'gemm-s8': { file, prelude: '.set UNSIGNED, 0; ' },
    'gemm-u8s8': { file, prelude: '.set UNSIGNED, 1; ' },
  };
}

/** The kernels of these workloads are `<folder>/<workload><extension>`. */
export function kernelsIn(
  folder: string,
  workloads: readonly WorkloadName[],
  extension = '.s',
): Backend['kernels'] {
  return Object.fromEntries(workloads.map((name) => [name, { file: posix.join(folder, name + extension) }]));
}

export const Q15_WORKLOADS = ['fir-q15', 'cmatmul-q15', 'fft-q15'] as const;
export const ALL_BUT_INTEGER_GEMM = ['requantise', 'conv3x3', ...Q15_WORKLOADS, 'gemm-f32'] as const;
