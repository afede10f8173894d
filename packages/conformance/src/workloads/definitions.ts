// The one exact definition of each workload. Matrices are row-major, and a complex number is re, then im.

import {
  createFixedEnvironment,
  createFloatEnvironment,
  defineComplexFormat,
  dotProduct,
  f32,
  q15,
  q31,
  reverseBits,
  roundToInteger,
  saturateSigned,
  shiftRight,
} from '@lanewise/numerics';
import { floats, integers, withGainUnderTwo, withinUnitCircle } from './inputs.ts';
import type { Lanes, Problem, Size, Workload } from './workload.ts';

const Q15_BITS = 15;

const MATRIX_SIZES: readonly Size[] = [
  { m: 1, n: 1, k: 1 },
  { m: 4, n: 8, k: 16 },
  { m: 3, n: 5, k: 7 },
  { m: 7, n: 19, k: 37 },
  { m: 18, n: 3, k: 70 },
];

const row = (matrix: Lanes, index: number, length: number): Int8Array =>
  matrix.subarray(index * length, (index + 1) * length) as Int8Array;

const toQ15 = (exact: number): number => saturateSigned(shiftRight(exact, Q15_BITS, 'half-up'), 16);

function sum(count: number, term: (index: number) => number): number {
  let total = 0;
  for (let index = 0; index < count; index++) total += term(index);
  return total;
}

function integerGemm(A: typeof Int8Array | typeof Uint8Array, types: string): Workload {
  return {
    summary: `c (m × n, int32) = a (m × k) × bᵀ (n × k), ${types}`,
    sizes: MATRIX_SIZES,
    inputs: ({ m, n, k }, random, style) => ({
      a: integers(new A(m * k), random, style),
      b: integers(new Int8Array(n * k), random, style),
    }),
    compute: ({ size: { m, n, k }, inputs: { a, b } }) =>
      new Int32Array(m * n).map((_, i) => dotProduct(row(a, Math.floor(i / n), k), row(b, i % n, k))),
  };
}

const requantise: Workload = {
  summary:
    'y (int8) = x (int32) × a Q31 multiplier, shifted right, plus a zero point; both roundings half-up',
  sizes: [1, 7, 16, 45, 131].map((n) => ({ n })),
  fixed: ['parameters'],
  inputs({ n }, random, style) {
    const multiplier =
      style === 'random' ? 2 ** 30 + random.below(2 ** 30) : random.pick([2 ** 30, 2 ** 31 - 1]);
    const shift = 1 + random.below(style === 'edge' ? 3 : 20);
    // Most int32 values would only saturate, so they are scaled to about twice the output's range.
    const scale = (x: number): number => (style === 'extreme' || random.chance(0.1) ? x : x >> (22 - shift));
    return {
      x: integers(new Int32Array(n), random, style === 'edge' ? 'random' : style).map(scale),
      parameters: Int32Array.of(multiplier, shift, random.below(256) - 128),
    };
  },
  compute({ inputs: { x, parameters } }) {
    const [multiplier, shift, zeroPoint] = parameters;
    const env = createFixedEnvironment('half-up', 'saturate');
    return Int8Array.from(x, (value) =>
      saturateSigned(shiftRight(q31.multiply(value, multiplier, env), shift, 'half-up') + zeroPoint, 8),
    );
  },
};

const convolution: Workload = {
  summary: 'y (h × w, int32) = the valid correlation of x (h + 2 × w + 2, int8) with 3 × 3 int8 weights',
  sizes: [
    { h: 1, w: 1 },
    { h: 2, w: 16 },
    { h: 3, w: 5 },
    { h: 5, w: 37 },
    { h: 2, w: 70 },
  ],
  inputs: ({ h, w }, random, style) => ({
    x: integers(new Int8Array((h + 2) * (w + 2)), random, style),
    weights: integers(new Int8Array(9), random, style),
  }),
  compute: ({ size: { h, w }, inputs: { x, weights } }) =>
    new Int32Array(h * w).map((_, i) => {
      const window = (dy: number): Int8Array =>
        row(x, Math.floor(i / w) + dy, w + 2).subarray(i % w, (i % w) + 3);
      return sum(3, (dy) => dotProduct(window(dy), row(weights, dy, 3)));
    }),
};

const fir: Workload = {
  summary:
    'y[i] = Σ x[i + t] × h[t] in Q15, summed exactly, rounded half-up and saturated; the gain is under 2',
  sizes: [
    { n: 1, taps: 1 },
    { n: 16, taps: 2 },
    { n: 7, taps: 3 },
    { n: 37, taps: 11 },
    { n: 70, taps: 19 },
  ],
  inputs: ({ n, taps }, random, style) => ({
    x: integers(new Int16Array(n + taps - 1), random, style),
    h: withGainUnderTwo(integers(new Int16Array(taps), random, style), taps),
  }),
  compute: ({ size: { n, taps }, inputs: { x, h } }) =>
    new Int16Array(n).map((_, i) => toQ15(sum(taps, (t) => x[i + t] * h[t]))),
};

const complexMatrixMultiply: Workload = {
  summary:
    'c (m × n) = a (m × k) × bᵀ (n × k) in complex Q15, rounded and saturated as the FIR is, with its limit on gain',
  sizes: [
    { m: 1, n: 1, k: 1 },
    { m: 4, n: 8, k: 2 },
    { m: 3, n: 5, k: 7 },
    { m: 2, n: 19, k: 13 },
  ],
  inputs: ({ m, n, k }, random, style) => ({
    a: integers(new Int16Array(2 * m * k), random, style),
    b: withGainUnderTwo(integers(new Int16Array(2 * n * k), random, style), 2 * k),
  }),
  compute({ size: { m, n, k }, inputs }) {
    const c = new Int16Array(2 * m * n);
    for (let i = 0; i < m * n; i++) {
      const [a, b] = [row(inputs.a, Math.floor(i / n), 2 * k), row(inputs.b, i % n, 2 * k)];
      c[2 * i] = toQ15(sum(k, (t) => a[2 * t] * b[2 * t] - a[2 * t + 1] * b[2 * t + 1]));
      c[2 * i + 1] = toQ15(sum(k, (t) => a[2 * t] * b[2 * t + 1] + a[2 * t + 1] * b[2 * t]));
    }
    return c;
  },
};

/** For each stage, the factor of each of its n / 2 butterflies. */
function twiddles(n: number): Int16Array {
  const parts: number[] = [];
  for (let run = n / 2; run >= 1; run /= 2) {
    for (let j = 0; j < n / 2; j++) {
      const angle = (-2 * Math.PI * (j - (j % run))) / n;
      parts.push(Math.cos(angle), Math.sin(angle));
    }
  }
  // Keeping clear of -1 lets a kernel negate a factor.
  return Int16Array.from(parts, (part) => roundToInteger(part * (2 ** Q15_BITS - 1), 'half-even'));
}

export function bitReversed(parts: Int16Array): Int16Array {
  return parts.map((_, i) => parts[2 * reverseBits(i >> 1, Math.log2(parts.length / 2)) + (i & 1)]);
}

const fft: Workload = {
  summary:
    'a constant-geometry radix-2 FFT of bit-reversed complex Q15, keeping every stage: ' +
    't = x[2j + 1] × w[j] rounded half-up, then y[j] and y[j + n/2] = (x[2j] ± t) >> 1',
  sizes: [2, 4, 16, 64].map((n) => ({ n })),
  smaller: (n) => Array.from({ length: Math.log2(n) - 1 }, (_, power) => 2 << power),
  fixed: ['w'],
  inputs: ({ n }, random, style) => ({
    x: bitReversed(withinUnitCircle(integers(new Int16Array(2 * n), random, style))),
    w: twiddles(n),
  }),
  compute({ size: { n }, inputs }) {
    const complex = defineComplexFormat(q15);
    const env = createFixedEnvironment('half-up', 'saturate');
    const stages = new Int16Array(2 * n * Math.log2(n));
    for (let stage = 0, x = inputs.x; stage < Math.log2(n); x = row(stages, stage++, 2 * n)) {
      const [y, w] = [row(stages, stage, 2 * n), row(inputs.w, stage, n)];
      for (let j = 0; j < n / 2; j++) {
        const t = complex.multiply(
          { re: x[4 * j + 2], im: x[4 * j + 3] },
          { re: w[2 * j], im: w[2 * j + 1] },
          env,
        );
        for (const [part, value] of [t.re, t.im].entries()) {
          y[2 * j + part] = shiftRight(x[4 * j + part] + value, 1, 'floor');
          y[2 * j + part + n] = shiftRight(x[4 * j + part] - value, 1, 'floor');
        }
      }
    }
    return stages;
  },
};

const floatGemm: Workload = {
  summary: 'c (m × n) = a (m × k) × b (k × n) in f32: from +0, one fused multiply-add for each k in order',
  sizes: MATRIX_SIZES,
  inputs: ({ m, n, k }, random, style) => ({
    a: floats(m * k, random, style),
    b: floats(k * n, random, style),
  }),
  compute({ size: { m, n, k }, inputs: { a, b } }) {
    const env = createFloatEnvironment();
    return new Float32Array(m * n).map((_, i) => {
      let total = f32.fromNumber(0);
      for (let t = 0; t < k; t++) {
        const [left, right] = [a[Math.floor(i / n) * k + t], b[t * n + (i % n)]];
        total = f32.multiplyAdd(f32.fromNumber(left), f32.fromNumber(right), total, env);
      }
      return f32.toNumber(total);
    });
  },
};

/** Σ |a × b| for one element of the float GEMM, to which its rounding errors are proportional. */
export function sumOfMagnitudes({ size: { n, k }, inputs: { a, b } }: Problem, index: number): number {
  return sum(k, (t) => Math.abs(a[Math.floor(index / n) * k + t] * b[t * n + (index % n)]));
}

export const WORKLOADS = {
  'gemm-s8': integerGemm(Int8Array, 'both int8'),
  'gemm-u8s8': integerGemm(Uint8Array, 'uint8 by int8'),
  requantise,
  conv3x3: convolution,
  'fir-q15': fir,
  'cmatmul-q15': complexMatrixMultiply,
  'fft-q15': fft,
  'gemm-f32': floatGemm,
} satisfies Record<string, Workload>;

export type WorkloadName = keyof typeof WORKLOADS;
