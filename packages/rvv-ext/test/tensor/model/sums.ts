// Convolutions, pools, matrix products and cross comparisons.

import {
  exactly,
  F32,
  floatExtreme,
  floatValue,
  fused,
  INT8,
  INT32,
  integerValue,
  shift,
  sum,
  UINT8,
  UINT16,
  wrap,
} from './numbers.ts';
import { type Dense, type Model, positions, range, type Scene, word } from './scene.ts';

const read = (kind, pattern, type) =>
  kind === 'integer' ? integerValue(pattern, type) : floatValue(pattern, type);

/** Half of the integer factors are bytes, as in a real network. */
const factorType = (scene: Scene, kind) =>
  kind === 'integer' && scene.flag() ? scene.random.pick([INT8, UINT8]) : scene.type(kind);

/** How a list of pairs becomes an element of `out`. `starts` are the bias, and the old element. */
function finisher(
  scene: Scene,
  kind,
  out: Dense,
  { rq = 0, relu = 0, bits = 16, columns = 1, constantScale = false },
) {
  if (kind === 'float') {
    return (starts, pairs) => {
      let total = starts.length === 0 ? 0 : starts.reduce((a, b) => scene.round(sum(a, b), F32));
      for (const [a, b] of pairs) total = scene.round(fused(a, b, total), F32);
      return scene.encode(exactly(relu && total < 0 ? 0 : total), out.type);
    };
  }
  const scale = scene.integerScale(
    out.shape[1],
    columns,
    Math.min(bits, 32) + 8 - out.type.bits,
    constantScale,
  );
  scene.controls.quant = scale.operand;
  const rectified = (value) => (relu && value < 0n ? 0n : value);
  return (starts, pairs, channel, column = 0) => {
    const exact = [...starts, ...pairs.map(([a, b]) => a * b)].reduce((a, b) => a + b, 0n);
    const total = BigInt.asIntN(32, exact);
    if (!rq) return scene.fit(rectified(total), out.type);
    const [m, s, z] = scale.at(channel, column);
    return scene.saturate(rectified(shift(total * m, s, scene.mode)) + z, out.type);
  };
}

/** Puts gaps between the items of a list, and then pads it. */
function expand(items, { gap, before, after }, mode, gapItem, padItem) {
  const spaced = items.flatMap((item, i) => (i === 0 ? [item] : [...Array(gap).fill(gapItem), item]));
  const outward = (inward, count) =>
    range(count).map((i) => [padItem, inward[i + 1], inward[0], inward.at(-1 - (i % inward.length))][mode]);
  return [...outward(spaced, before).reverse(), ...spaced, ...outward(spaced.toReversed(), after)];
}

/** An input with a random window. `taps` lists the patterns under an output pixel, with their weights' places. */
function windowed(scene: Scene, type, channels: number) {
  const { random } = scene;
  const mode = random.below(4);
  const rare = (most) => (random.chance(0.3) ? scene.size(most) : 0);
  const [rows, columns] = range(2).map(() => {
    const [size, gap, kernelGap] = [scene.size(channels > 8 ? 3 : 5), rare(2), rare(2)];
    const spaced = (size - 1) * (gap + 1) + 1;
    const [before, after] = range(2).map(() => random.below(mode === 1 ? Math.min(3, spaced) : 3));
    const length = before + spaced + after;
    const kernel = Math.min(scene.size(3), Math.floor((length - 1) / (kernelGap + 1)) + 1);
    const step = scene.size(3) + gap;
    const starts = range(length).filter(
      (at) => at % step === 0 && at + (kernel - 1) * (kernelGap + 1) < length,
    );
    return { size, gap, kernelGap, before, after, kernel, step, starts };
  });
  const [padValue, gapValue, rotates, relu] = [
    scene.element(type),
    scene.element(type),
    scene.flag(),
    scene.flag(),
  ];
  Object.assign(scene.controls, {
    pad: word(
      [padValue, 0],
      [rows.before, 32],
      [rows.after, 36],
      [columns.before, 40],
      [columns.after, 44],
      [mode, 48],
    ),
    insrt: word(
      [gapValue, 0],
      [columns.gap, 32],
      [rows.gap, 36],
      [columns.kernelGap, 40],
      [rows.kernelGap, 44],
    ),
    stencil: word(
      [columns.kernel, 0],
      [rows.kernel, 16],
      [columns.step, 32],
      [rows.step, 40],
      [rotates, 62],
      [relu, 63],
    ),
  });

  const x = scene.tensor(type, [channels > 8 ? 1 : scene.size(2), channels, rows.size, columns.size]);
  const widen = (row) => expand(row, columns, mode, gapValue, padValue);
  const gapRow = expand(Array(columns.size).fill(gapValue), columns, mode, gapValue, padValue);
  const padRow = gapRow.map(() => padValue);
  const planes = range(x.shape[0]).map((n) =>
    range(channels).map((c) => {
      const plain = range(rows.size).map((h) => widen(range(columns.size).map((w) => x.bits(n, c, h, w))));
      return expand(plain, rows, mode, gapRow, padRow);
    }),
  );
  const taps = (n, c, h, w) =>
    positions([1, 1, rows.kernel, columns.kernel]).map(([, , i, j]) => ({
      bits: planes[n][c][rows.starts[h] + i * (rows.kernelGap + 1)][
        columns.starts[w] + j * (columns.kernelGap + 1)
      ],
      i: rotates ? rows.kernel - 1 - i : i,
      j: rotates ? columns.kernel - 1 - j : j,
    }));
  const outShape = (outputs) => [x.shape[0], outputs, rows.starts.length, columns.starts.length];
  return { x, taps, relu, outShape, kernel: [rows.kernel, columns.kernel] };
}

function zeroPoints(scene: Scene, kind, channels, plane) {
  // A float instruction must ignore it.
  const kzp = scene.parameter(factorType(scene, 'integer'), channels, plane);
  scene.controls.kzp = kzp;
  return (...at) => (kind === 'integer' ? kzp.integer(...at) : 0);
}

const convolution =
  (kind, { accumulates = false, hasRq = false } = {}): Model =>
  (scene) => {
    const inputs = scene.channels();
    const outputs = inputs > 8 ? scene.size(3) : scene.channels();
    const { x, taps, relu, outShape, kernel } = windowed(scene, factorType(scene, kind), inputs);
    const out = scene.tensor(scene.type(kind), outShape(outputs));
    const type = factorType(scene, kind);
    const block = { 4: 64, 8: 32, 16: 16, 32: 1 }[type.bits];
    const stored = [1, outputs, Math.ceil(inputs / block) * kernel[0] * kernel[1], block];
    const w = scene.random.chance(0.1) ? scene.constant(type) : scene.tensor(type, stored).compact();
    const bias = scene.parameter(scene.type(kind), outputs, [1, 1]);
    const zeroPoint = zeroPoints(scene, kind, outputs, [1, 1]);
    const rq = hasRq ? scene.flag() : 0;
    const finish = finisher(scene, kind, out, { rq, relu, bits: x.type.bits + type.bits });
    out.putEach((n, oc, h, column) => {
      const pairs = range(inputs).flatMap((ic) =>
        taps(n, ic, h, column).map(({ bits, i, j }) => {
          const weight = w[kind](0, oc, (Math.floor(ic / block) * kernel[0] + i) * kernel[1] + j, ic % block);
          return [read(kind, bits, x.type), weight - zeroPoint(0, oc, 0, 0)];
        }),
      );
      const old = accumulates ? [out[kind](n, oc, h, column)] : [];
      return finish([bias[kind](0, oc, 0, 0), ...old], pairs, oc);
    });
    return [out, x, w, bias, ...(hasRq ? [rq] : [])];
  };

const depthwise =
  (kind, isPool: boolean): Model =>
  (scene) => {
    const channels = scene.channels();
    const { x, taps, relu, outShape, kernel } = windowed(scene, factorType(scene, kind), channels);
    const out = scene.tensor(scene.type(kind), outShape(channels));
    const type = factorType(scene, kind);
    const isConstant = isPool || scene.random.chance(0.15);
    const w = isConstant ? scene.constant(type) : scene.tensor(type, [1, channels, ...kernel]).compact();
    const biases = isPool ? [] : [scene.parameter(scene.type(kind), channels, [1, 1])];
    zeroPoints(scene, kind, channels, [1, 1]);
    const rq = scene.flag();
    const finish = finisher(scene, kind, out, { rq, relu, bits: x.type.bits + type.bits });
    out.putEach((n, c, h, column) => {
      const pairs = taps(n, c, h, column).map(({ bits, i, j }) => [
        read(kind, bits, x.type),
        w[kind](0, c, i, j),
      ]);
      return finish(
        biases.map((bias) => bias[kind](0, c, 0, 0)),
        pairs,
        c,
      );
    });
    return [out, x, w, ...biases, ...(kind === 'integer' ? [rq] : [])];
  };

function extreme(scene: Scene, kind, which, patterns: number[], type) {
  const values = patterns.map((pattern) => read(kind, pattern, type));
  if (kind === 'integer') return wrap(BigInt(Math[which](...values.map(Number))), type);
  const best = values.reduce((a, b) => floatExtreme(which, a, b));
  // It picks an element, so even an infinite fp8 is not clamped.
  return Number.isNaN(best)
    ? scene.encode(exactly(best), type)
    : patterns[values.findIndex((it) => Object.is(it, best))];
}

const extremePool =
  (kind, which): Model =>
  (scene) => {
    const { x, taps, outShape } = windowed(scene, scene.type(kind), scene.channels());
    const out = scene.tensor(x.type, outShape(x.shape[1]));
    out.putEach((...at) =>
      extreme(
        scene,
        kind,
        which,
        taps(...at).map(({ bits }) => bits),
        x.type,
      ),
    );
    return [out, x];
  };

const regionPool =
  (kind, which): Model =>
  (scene) => {
    const x = scene.tensor(scene.type(kind), [
      scene.size(2),
      scene.channels(),
      1 + scene.size(),
      1 + scene.size(),
    ]);
    const count = scene.size(3);
    const corner = ([, , , i]) =>
      i % 4 < 2 ? scene.random.below(3) : scene.random.pick([1, 2, 3, 4, 0xffff]);
    const roi = scene.table(UINT16, x.shape[1], [1, 4 * count], corner);
    const isAverage = which === 'avg';
    const out = scene.tensor(isAverage ? scene.type(kind) : x.type, [x.shape[0], x.shape[1], 1, count]);
    const [w, rq] = [scene.constant(scene.type(kind)), scene.flag()];
    const finish = finisher(scene, kind, out, { rq, bits: x.type.bits + w.type.bits });
    scene.controls.stencil = word([1, 63]);
    out.putEach((n, c, _, region) => {
      const [left, top, right, bottom] = range(4).map((i) => roi.bits(0, c, 0, 4 * region + i));
      const patterns = positions([1, 1, x.shape[2], x.shape[3]])
        .filter(([, , h, column]) => h >= top && h <= bottom && column >= left && column <= right)
        .map(([, , h, column]) => x.bits(n, c, h, column));
      if (patterns.length === 0) return 0;
      if (!isAverage) return extreme(scene, kind, which, patterns, x.type);
      return finish(
        [],
        patterns.map((bits) => [read(kind, bits, x.type), w[kind](0, 0, 0, 0)]),
        c,
      );
    });
    return isAverage ? [out, x, w, roi, ...(kind === 'integer' ? [rq] : [])] : [out, x, roi];
  };

function matrixFlags(scene: Scene, kind, accumulates) {
  const hasRq = kind === 'integer' && !accumulates;
  const [rq, relu] = [hasRq ? scene.flag() : 0, scene.flag()];
  return { rq, relu, flags: hasRq ? [rq, relu] : [relu] };
}

const cube =
  (kind, accumulates, suffix): Model =>
  (scene) => {
    const [M, K, N] = [scene.channels(), scene.channels(), scene.size(7)];
    const matrix = (type, rows, columns) => scene.tensor(type, [1, rows, 1, columns]);
    const isTT = suffix === 'tt';
    const x = matrix(factorType(scene, kind), ...(isTT ? [K, M] : [M, K]));
    const w = matrix(factorType(scene, kind), ...(suffix === 'nn' ? [K, N] : [N, K]));
    const out = matrix(scene.type(kind), ...(isTT ? [N, M] : [M, N]));
    const plane = [1, isTT ? 1 : N];
    const bias = scene.parameter(scene.type(kind), out.shape[1], plane);
    const zeroPoint = zeroPoints(scene, kind, out.shape[1], plane);
    const { rq, relu, flags } = matrixFlags(scene, kind, accumulates);
    const finish = finisher(scene, kind, out, {
      rq,
      relu,
      bits: x.type.bits + w.type.bits,
      columns: plane[1],
    });
    for (const [, m, , n] of positions([1, M, 1, N])) {
      const place = isTT ? [0, n, 0, m] : [0, m, 0, n];
      const parameterAt = isTT ? [0, n, 0, 0] : place;
      const pairs = range(K).map((k) => [
        isTT ? x[kind](0, k, 0, m) : x[kind](0, m, 0, k),
        (suffix === 'nn' ? w[kind](0, k, 0, n) : w[kind](0, n, 0, k)) - zeroPoint(...parameterAt),
      ]);
      const starts = [bias[kind](...parameterAt), ...(accumulates ? [out[kind](...place)] : [])];
      out.put(place, finish(starts, pairs, parameterAt[1], parameterAt[3]));
    }
    return [out, x, w, bias, ...flags];
  };

function folded(scene: Scene, type, rows, columns, width = scene.size(5)) {
  return scene.tensor(type, [rows, Math.ceil(columns / width), 1, width]);
}

const cell = ({ shape }: Dense, row, column) => [row, Math.floor(column / shape[3]), 0, column % shape[3]];

const fullyConnected =
  (kind, accumulates, suffix): Model =>
  (scene) => {
    const [M, K, width] = [scene.size(5), scene.size(9), scene.size(3)];
    const N = width * scene.channels();
    const x = folded(scene, factorType(scene, kind), ...(suffix === 'nn' ? [M, K] : [K, M]));
    const w = folded(scene, factorType(scene, kind), K, N, scene.random.pick([width, N]));
    const out = folded(scene, scene.type(kind), M, N, width);
    const bias = scene.flag()
      ? scene.constantOrZero(scene.type(kind))
      : folded(scene, scene.type(kind), 1, N, width);
    scene.controls.kzp = scene.constant(INT32);
    const { rq, relu, flags } = matrixFlags(scene, kind, accumulates);
    const finish = finisher(scene, kind, out, {
      rq,
      relu,
      bits: x.type.bits + w.type.bits,
      constantScale: true,
    });
    for (const [, m, , n] of positions([1, M, 1, N])) {
      const pairs = range(K).map((k) => [
        x[kind](...(suffix === 'nn' ? cell(x, m, k) : cell(x, k, m))),
        w[kind](...cell(w, k, n)),
      ]);
      const starts = [
        bias[kind](...cell(bias, 0, n)),
        ...(accumulates ? [out[kind](...cell(out, m, n))] : []),
      ];
      out.put(cell(out, m, n), finish(starts, pairs, 0));
    }
    return [out, x, w, bias, ...flags];
  };

const cross =
  (kind, which): Model =>
  (scene) => {
    const [type, length] = [scene.type(kind), scene.size(9)];
    const a = folded(scene, type, 1, length);
    const b = scene.tensor(type, [1, scene.channels(), 1, scene.size()]);
    const out = scene.tensor(type, b.shape.with(0, length));
    out.putEach((i, c, _, w) =>
      extreme(scene, kind, which, [a.bits(...cell(a, 0, i)), b.bits(0, c, 0, w)], type),
    );
    return [out, a, b];
  };

export const SUMS: Record<string, Model> = {
  conv: convolution('integer', { hasRq: true }),
  conva: convolution('integer', { accumulates: true }),
  fconv: convolution('float'),
  fconva: convolution('float', { accumulates: true }),
};

for (const [f, kind] of Object.entries({ '': 'integer', f: 'float' })) {
  SUMS[`${f}dwconv`] = depthwise(kind, false);
  SUMS[`pool.${f}avg`] = depthwise(kind, true);
  SUMS[`roipool.${f}avg`] = regionPool(kind, 'avg');
  for (const which of ['max', 'min']) {
    SUMS[`pool.${f}${which}`] = extremePool(kind, which);
    SUMS[`roipool.${f}${which}`] = regionPool(kind, which);
    SUMS[`${f}vc${which}`] = cross(kind, which);
  }
  for (const a of ['', 'a']) {
    for (const suffix of ['nn', 'nt', 'tt']) SUMS[`${f}mm${a}.${suffix}`] = cube(kind, a === 'a', suffix);
    for (const suffix of ['nn', 'tn'])
      SUMS[`${f}fcmm${a}.${suffix}`] = fullyConnected(kind, a === 'a', suffix);
  }
}
