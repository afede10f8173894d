// A quantised network on the tensor extension: convolution, depthwise convolution, max pool and a fully
// connected layer. The same network in plain integer loops must give the same scores.
//
//   node tensor-network.js

import { assemble, createMachine } from '@lanewise/rvv-ext';
import {
  configure,
  convolutionWeights,
  laneBytes,
  padWord,
  roundingWord,
  scaleTable,
  scaleWord,
  stencilWord,
} from '@lanewise/rvv-ext/extensions/xtensor';

const [INPUTS, CHANNELS, SIDE, CLASSES] = [3, 40, 16, 10];
const POOLED = SIDE / 2;
const FEATURES = CHANNELS * POOLED * POOLED;

let seed = 1;
function randomIntegers(Type, count, bits) {
  return Type.from({ length: count }, () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
    return seed >> (32 - bits);
  });
}

/** A layer's weights, with a bias and a requantisation for each output. */
function layer(outputs, weightsEach, shift) {
  return {
    weights: randomIntegers(Int8Array, outputs * weightsEach, 8),
    biases: randomIntegers(Int32Array, outputs, 12),
    scales: Array.from(randomIntegers(Int32Array, outputs, 29), (offset) => ({
      multiplier: 0x6000_0000 + offset,
      shift,
      zeroPoint: 0,
    })),
  };
}

const image = randomIntegers(Int8Array, INPUTS * SIDE * SIDE, 8);
const conv = layer(CHANNELS, INPUTS * 9, -40);
const depthwise = layer(CHANNELS, 9, -38);
const dense = layer(CLASSES, FEATURES, -42);

function onTensorExtension() {
  const isa = 'rv64gcv_xtensor';
  const scoresAt = 0x100_0000;
  const data = [];
  const lines = [];
  let freeMain = scoresAt + CLASSES;
  let freeLocal = 0;

  const set = (instruction, word) => lines.push(`li t0, ${word}`, `${instruction} t0`);
  function allocate(register, type, shape, layout) {
    const tensor = { type, shape, layout, address: freeLocal };
    freeLocal += laneBytes(tensor);
    lines.push(configure(register, tensor));
  }
  /** Puts an array in main memory, and loads it into a new local tensor. */
  function load(register, type, shape, array) {
    allocate(register, type, shape, 'compact');
    lines.push(configure('ga0', { type, shape, address: freeMain }), `ls.ld ${register}, ga0`);
    data.push([freeMain, new Uint8Array(array.buffer)]);
    freeMain += array.byteLength;
  }
  function loadLayer({ biases, scales }, shape, weights) {
    load('ta20', 'int8', shape, Int8Array.from(weights));
    load('ta21', 'int32', [1, CHANNELS, 1, 1], biases);
    load('ta22', 'int32', [1, CHANNELS, 1, 2], scaleTable(scales));
    lines.push('cfg.quant ta22');
  }

  set('cfg.round_mode', roundingWord('half-up'));
  set('cfg.stencil', stencilWord({ kernel: [3, 3], relu: true }));
  set('cfg.pad', padWord({ top: 1, bottom: 1, left: 1, right: 1 }));
  load('ta8', 'int8', [1, INPUTS, SIDE, SIDE], image);

  const blocked = convolutionWeights('int8', conv.weights, [CHANNELS, INPUTS, 3, 3]);
  loadLayer(conv, blocked.shape, blocked.elements);
  allocate('ta9', 'int8', [1, CHANNELS, SIDE, SIDE]);
  lines.push('conv ta9, ta8, ta20, ta21, 1');

  loadLayer(depthwise, [1, CHANNELS, 3, 3], depthwise.weights);
  allocate('ta10', 'int8', [1, CHANNELS, SIDE, SIDE]);
  lines.push('dwconv ta10, ta9, ta20, ta21, 1');

  set('cfg.stencil', stencilWord({ kernel: [2, 2], step: [2, 2] }));
  set('cfg.pad', padWord({}));
  allocate('ta11', 'int8', [1, CHANNELS, POOLED, POOLED]);
  lines.push('pool.max ta11, ta10');

  // The pooled planes are already one folded row, with a channel for every POOLED² columns.
  allocate('ta12', 'int8', [1, CHANNELS, 1, POOLED * POOLED]);
  lines.push('ls.cp ta12, ta11');
  load('ta20', 'int8', [FEATURES, CLASSES, 1, 1], dense.weights);
  load('ta21', 'int32', [1, CLASSES, 1, 1], dense.biases);
  set('cfgcr ca1,', scaleWord(dense.scales[0]));
  allocate('ta13', 'int8', [1, CLASSES, 1, 1]);
  lines.push('cfg.quant ca1', 'fcmm.nn ta13, ta12, ta20, ta21, 1, 0');
  lines.push(
    configure('ga0', { type: 'int8', shape: [1, 1, 1, CLASSES], address: scoresAt }),
    'ls.mst ga0, ta13',
  );

  const machine = createMachine({ isa });
  machine.load(assemble(lines.join('\n'), { isa }));
  machine.memory.map(scoresAt, freeMain - scoresAt);
  for (const [address, bytes] of data) machine.memory.write(address, bytes);
  machine.run();
  return new Int8Array(machine.memory.read(scoresAt, CLASSES).buffer);
}

function requantise(sum, { multiplier, shift }, least) {
  const half = 1n << BigInt(-shift - 1);
  const scaled = Number((BigInt(sum) * BigInt(multiplier) + half) >> BigInt(-shift));
  return Math.min(Math.max(scaled, least), 127);
}

/** A padded 3 x 3 layer with ReLU. `inputsOf` lists the input channels of an output channel. */
function plainConvolution(input, { weights, biases, scales }, inputsOf) {
  const isInside = (position) => position >= 0 && position < SIDE;
  return new Int8Array(CHANNELS * SIDE * SIDE).map((_, at) => {
    const [channel, row, column] = [Math.floor(at / SIDE / SIDE), Math.floor(at / SIDE) % SIDE, at % SIDE];
    const inputs = inputsOf(channel);
    let sum = biases[channel];
    for (const [i, from] of inputs.entries()) {
      for (let tap = 0; tap < 9; tap++) {
        const [h, w] = [row + Math.floor(tap / 3) - 1, column + (tap % 3) - 1];
        const weight = weights[(channel * inputs.length + i) * 9 + tap];
        if (isInside(h) && isInside(w)) sum += input[(from * SIDE + h) * SIDE + w] * weight;
      }
    }
    return requantise(sum, scales[channel], 0);
  });
}

function inPlainLoops() {
  const first = plainConvolution(image, conv, () => [0, 1, 2]);
  const second = plainConvolution(first, depthwise, (channel) => [channel]);
  const features = new Int8Array(FEATURES).map((_, at) => {
    const corner = 2 * SIDE * Math.floor(at / POOLED) + 2 * (at % POOLED);
    return Math.max(...[0, 1, SIDE, SIDE + 1].map((offset) => second[corner + offset]));
  });
  return new Int8Array(CLASSES).map((_, label) => {
    const sum = features.reduce(
      (total, x, k) => total + x * dense.weights[k * CLASSES + label],
      dense.biases[label],
    );
    return requantise(sum, dense.scales[0], -128);
  });
}

console.log(`tensor extension: ${onTensorExtension().join(' ')}`);
console.log(`plain loops:      ${inPlainLoops().join(' ')}`);
