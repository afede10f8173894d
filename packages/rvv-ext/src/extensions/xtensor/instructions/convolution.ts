import type { Definition } from '../../../define.ts';
import { calculation, GROUP, type Semantics } from '../forms.ts';
import { weightBlock } from '../geometry.ts';
import type { Factor } from '../kernel.ts';
import type { Operation } from '../operation.ts';
import { Constant, parameter, type Source } from '../sources.ts';
import {
  addOld,
  denseFactor,
  type Kind,
  limitProducts,
  type Summation,
  summation,
  typeFitsInt16,
  valuesFitInt16,
  writeSums,
} from '../sums.ts';
import type { Tensor } from '../tensor.ts';
import { Window } from '../window.ts';

/** The weights by (oc, ic, i, j). In memory, each tap holds a block of input channels side by side. */
function unblockedWeights(w: Source, outputs: number, inputs: number, taps: number): Int32Array {
  const weights = new Int32Array(outputs * inputs * taps);
  if (w instanceof Constant) return weights.fill(w.value);
  const stored = w.read();
  const [, , rows, block] = w.shape;
  for (let oc = 0; oc < outputs; oc++) {
    for (let ic = 0; ic < inputs; ic++) {
      const first = (oc * rows + Math.floor(ic / block) * taps) * block + (ic % block);
      for (let tap = 0; tap < taps; tap++)
        weights[(oc * inputs + ic) * taps + tap] = stored[first + tap * block];
    }
  }
  return weights;
}

/** Turns each kernel through half a circle, if the stencil says so. */
function rotate(weights: Int32Array, { rotates, taps }: Window): void {
  if (!rotates) return;
  for (let first = 0; first < weights.length; first += taps) weights.subarray(first, first + taps).reverse();
}

function subtractZeroPoints(operation: Operation, weights: Int32Array, out: Tensor): void {
  const zeroPointOf = parameter(operation.configured('kzp'), [1, 1], out);
  const depth = weights.length / out.shape[1];
  for (let oc = 0; oc < out.shape[1]; oc++) {
    const zeroPoint = zeroPointOf(oc, 0);
    for (let k = 0; k < depth; k++) weights[oc * depth + k] -= zeroPoint;
  }
}

/** Sums in the shape of `out`, which start from their channel's bias. */
function biasedSums(bias: Source, out: Tensor, arithmetic: Summation): Int32Array {
  const [, channels, height, width] = out.shape;
  const [biasOf, termOf] = [parameter(bias, [1, 1], out), arithmetic.termsOf(bias)];
  const sums = out.unit.arena.take(out.count());
  const pixels = height * width;
  for (let plane = 0; plane * pixels < sums.length; plane++) {
    sums.fill(termOf(biasOf(plane % channels, 0)), plane * pixels, (plane + 1) * pixels);
  }
  return sums;
}

/** For each batch, the product of the weights and the patch of input under each output pixel. */
function convolve(kind: Kind, accumulates: boolean): Semantics {
  return (operation) => {
    const { unit } = operation;
    const [out, x] = [operation.tensor('out'), operation.tensor('x')];
    const [batches, outputs, height, width] = out.shape;
    const [inputs, pixels] = [x.shape[1], height * width];
    const window = new Window(unit, x, out, outputs);
    const depth = inputs * window.taps;
    limitProducts(operation, kind, out, depth);
    unit.limit('steps', batches * pixels * depth, window);
    unit.limit('elements', outputs * depth, window);

    const arithmetic = summation(kind, operation, out, { relu: window.relu });
    const w = operation.source('w', (bits) => {
      const block = weightBlock(bits);
      return [1, outputs, Math.ceil(inputs / block) * window.taps, block];
    });
    const weights = arithmetic.terms(w, unblockedWeights(w, outputs, inputs, window.taps));
    rotate(weights, window);
    if (kind === 'integer') subtractZeroPoints(operation, weights, out);
    const kernels = denseFactor(weights, depth, valuesFitInt16(weights));

    const [planes, fillers] = [x.read(), window.fillers].map((elements) => arithmetic.terms(x, elements));
    const gather = window.over(planes, fillers);
    const patch = new Int32Array(depth);
    const sums = biasedSums(operation.source('bias'), out, arithmetic);
    if (accumulates) addOld(sums, out, arithmetic);
    for (let n = 0; n < batches; n++) {
      const patches: Factor = {
        rows: pixels,
        fitsInt16: typeFitsInt16(x),
        row(pixel) {
          gather(patch, pixel, n * inputs, inputs);
          return patch;
        },
      };
      const batch = sums.subarray(n * outputs * pixels, (n + 1) * outputs * pixels);
      arithmetic.accumulate(batch, kernels, patches, depth, n * outputs * pixels);
    }
    writeSums(sums, out, arithmetic);
  };
}

/** Convolves each channel with its own kernel. An average pool has no bias, and a constant weight. */
export function depthwise(kind: Kind, use: 'convolution' | 'pool'): Semantics {
  return (operation) => {
    const { unit } = operation;
    const [out, x] = [operation.tensor('out'), operation.tensor('x')];
    const [, channels, height, width] = out.shape;
    const window = new Window(unit, x, out, x.shape[1]);
    const { taps, kernelHeight, kernelWidth } = window;
    unit.limit('steps', out.count() * taps, out);
    unit.limit('elements', channels * taps, window);

    const arithmetic = summation(kind, operation, out, { relu: window.relu });
    const w =
      use === 'pool'
        ? operation.constant('w')
        : operation.source('w', () => [1, channels, kernelHeight, kernelWidth]);
    const weights = arithmetic.terms(
      w,
      w instanceof Constant ? new Int32Array(channels * taps).fill(w.value) : w.read(),
    );
    rotate(weights, window);

    const gather = window.over(arithmetic.terms(x, x.read()), arithmetic.terms(x, window.fillers));
    const patch = new Int32Array(taps);
    const sums =
      use === 'pool' ? new Int32Array(out.count()) : biasedSums(operation.source('bias'), out, arithmetic);
    const pixels = height * width;
    for (let plane = 0; plane * pixels < sums.length; plane++) {
      const channel = plane % channels;
      const kernel = weights.subarray(channel * taps, (channel + 1) * taps);
      for (let pixel = 0; pixel < pixels; pixel++) {
        gather(patch, pixel, plane, 1);
        const index = plane * pixels + pixel;
        sums[index] = arithmetic.dot(sums[index], kernel, patch, index);
      }
    }
    writeSums(sums, out, arithmetic);
  };
}

export function convolutions(): Definition[] {
  const define = (code: number, heading: string, summary: string, semantics: Semantics): Definition[] =>
    calculation(GROUP.convolution, code, heading, summary, semantics);
  return [
    define(0, 'conv out, x, w, bias, _rq', 'Integer convolution', convolve('integer', false)),
    define(
      1,
      'dwconv out, x, w, bias, _rq',
      'Integer depthwise convolution',
      depthwise('integer', 'convolution'),
    ),
    define(2, 'conva out, x, w, bias', 'Integer convolution, added to out', convolve('integer', true)),
    define(3, 'fconv out, x, w, bias', 'Float convolution', convolve('float', false)),
    define(4, 'fconva out, x, w, bias', 'Float convolution, added to out', convolve('float', true)),
    define(5, 'fdwconv out, x, w, bias', 'Float depthwise convolution', depthwise('float', 'convolution')),
  ].flat();
}
