// Copies, gathers, scatters and selections.

import { floatValue, INT32, sum, UINT16, UINT32, wrap } from './numbers.ts';
import { type Model, positions, range, type Scene, word } from './scene.ts';

/** Another type of the same width. */
const like = (scene: Scene, { bits }) => scene.type('any', bits);

/** `shapes` gives the shapes of the destination and the source from a random one. */
const copy =
  ([toHome, fromHome], shapes, sourceOf): Model =>
  (scene) => {
    const [toShape, fromShape] = shapes(scene.shape());
    const from = scene.placed(fromHome, scene.type(), fromShape);
    const to = scene.placed(toHome, like(scene, from.type), toShape);
    to.putEach((...at) => from.bits(...sourceOf(at, to, from)));
    return [to, from];
  };

const inOrder = (homes) =>
  copy(
    homes,
    ([n, c, h, w]) => [
      [h, c, 1, n * w],
      [n, c, h, w],
    ],
    (at, to, from) => {
      const [, channels, rows, columns] = from.shape;
      const index = to.index(at);
      return [channels * rows * columns, rows * columns, columns, 1].map((stride) =>
        Math.floor(index / stride),
      );
    },
  );
const swapNc = (homes) =>
  copy(
    homes,
    ([n, c, h, w]) => [
      [n, c, h, w],
      [c, n, h, w],
    ],
    ([n, c, h, w]) => [c, n, h, w],
  );
const spread = (homes) =>
  copy(
    homes,
    (shape) => [shape, shape.with(1, 1)],
    ([n, , h, w]) => [n, 0, h, w],
  );
const swapCw = copy(
  ['local', 'local'],
  ([n, c, h, w]) => [
    [n, c, h, w],
    [n, w, h, c],
  ],
  ([n, c, h, w]) => [n, w, h, c],
);

const reverse: Model = (scene) => {
  const dim = scene.random.below(4);
  const flip = (at, to) => at.with(dim, to.shape[dim] - 1 - at[dim]);
  return [...copy(['either', 'either'], (shape) => [shape, shape], flip)(scene), dim];
};

const fill: Model = (scene) => {
  const out = scene.tensor(scene.type(), scene.shape());
  const a = scene.source(like(scene, out.type), out.shape);
  out.putEach((...at) => a.bits(...at));
  return [out, a];
};

const matrix =
  (loads: boolean): Model =>
  (scene) => {
    const [rows, width] = [scene.size(), scene.size()];
    const columns = scene.channels() * width - scene.random.below(width);
    const flat = scene.placed('global', scene.type(), [1, 1, rows, columns]);
    const folded = scene.tensor(like(scene, flat.type), [rows, Math.ceil(columns / width), 1, width]);
    for (const at of positions(flat.shape)) {
      const inFolded = [at[2], Math.floor(at[3] / width), 0, at[3] % width];
      if (loads) folded.put(inFolded, flat.bits(...at));
      else flat.put(at, folded.bits(...inFolded));
    }
    return loads ? [folded, flat] : [flat, folded];
  };

/** Many elements are zero, or have only the sign bit. */
const sparse = (scene: Scene, type) => () =>
  scene.random.pick([0, 0, 2 ** (type.bits - 1), scene.element(type)]);

const streamed =
  (kind, masked: boolean): Model =>
  (scene) => {
    const testedType = scene.type(kind);
    const tested = scene.placed('either', testedType, scene.shape(), sparse(scene, testedType));
    const src = masked ? scene.placed('either', scene.type(), tested.shape) : tested;
    const type = masked ? like(scene, src.type) : scene.type('integer');
    const gd = scene.placed('global', type, [1, 1, 1, tested.before.length]).compact();
    const start = scene.random.below(0x10000);
    scene.controls.dmaidx = word([start, 32]);
    for (const [index, at] of positions(tested.shape).entries()) {
      if (Number(tested[kind](...at)) === 0) continue;
      gd.after[scene.count++] = masked ? src.bits(...at) : wrap(BigInt(start + index), type);
    }
    return masked ? [gd, src, tested, scene.flag()] : [gd, src];
  };

const packed =
  (masked: boolean): Model =>
  (scene) => {
    const shape = scene.shape().with(2, 1);
    const maskType = scene.type('integer');
    const mask = scene.tensor(maskType, shape, sparse(scene, maskType));
    const a = masked ? scene.tensor(scene.type(), shape) : mask;
    const out = scene.tensor(masked ? like(scene, a.type) : scene.type('integer'), shape);
    const counts = scene.tensor(UINT16, shape.with(3, 1));
    counts.putEach((n, c) => {
      const picked = range(shape[3]).filter((w) => mask.bits(n, c, 0, w) !== 0);
      for (const [i, w] of picked.entries())
        out.put([n, c, 0, i], masked ? a.bits(n, c, 0, w) : wrap(BigInt(w), out.type));
      return picked.length;
    });
    return masked ? [counts, out, a, mask] : [counts, out, a];
  };

const indexed =
  (style: 'pc' | '2d' | 'each' | 'rows', gathers: boolean): Model =>
  (scene) => {
    const { random } = scene;
    const [N, C, count, W] = [scene.size(2), scene.channels(), scene.size(5), scene.size(5)];
    const H = style === '2d' || style === 'rows' ? scene.size() : 1;
    const listShape = style === 'rows' ? [N, C, count, W] : [N, C, 1, count];
    const [outShape, aShape] = gathers ? [listShape, [N, C, H, W]] : [[N, C, H, W], listShape];
    const out = scene.tensor(scene.type(), outShape);
    const a = scene.tensor(like(scene, out.type), aShape.with(0, random.pick([1, N])));
    const type = style === '2d' ? random.pick([UINT32, INT32]) : scene.type('integer');
    const allOnes = 2 ** type.bits - 1;
    const usual = () => (style === '2d' ? random.below(H + 1) * 2 ** 16 : 0) + random.below(6);
    const indexShape = { each: listShape, rows: [N, C, count, 1] }[style] ?? [1, count, 1, 1];
    const idx = scene.tensor(type, indexShape, () =>
      random.pick([usual(), usual(), usual(), allOnes, allOnes - 1]),
    );
    const cs = scene.constantOrZero(like(scene, out.type));
    const limits = style === 'pc' && gathers ? [scene.flag()] : [];

    for (const [n, c, h, w] of positions(listShape)) {
      const index =
        indexShape === listShape || style === 'rows' ? idx.bits(n, c, h, w) : idx.bits(0, w, 0, 0);
      const [row, column] = { '2d': [Math.floor(index / 2 ** 16), index % 2 ** 16], rows: [index, w] }[
        style
      ] ?? [0, index];
      const inTable = [n, c, Math.min(row, H - 1), Math.min(column, W - 1)];
      const isSkipped = index === allOnes && limits[0] !== 0;
      if (gathers) out.put([n, c, h, w], isSkipped ? cs.bits(0, 0, 0, 0) : a.bits(...inTable));
      else if (!isSkipped) out.put(inTable, a.bits(n, c, h, w));
    }
    return gathers ? [out, a, idx, cs, ...limits] : [out, a, idx];
  };

const rows =
  (kind, gathers: boolean): Model =>
  (scene) => {
    const { random } = scene;
    const [C, H, count, W] = [scene.channels(), scene.size(), scene.size(5), scene.size(3)];
    const table = scene.placed('either', scene.type(kind), [1, C, H, W]);
    const list = scene.placed('either', scene.type(kind, table.type.bits), [1, C, count, W]);
    const type = scene.type('integer');
    const start = random.below(Math.min(2 ** type.bits - 6, 0x10000));
    const index = () => wrap(BigInt(start - 1 + random.below(H + 2)), type);
    const idx = scene.placed('either', type, [1, random.pick([1, C]), count, 1], index);
    const [filler, accumulates] = [random.uint32(), scene.flag()];
    scene.controls.dmaidx = word([filler, 0], [start, 32]);
    for (const at of positions(list.shape)) {
      const row = idx.bits(...at) - start;
      const isInside = row >= 0 && row < H;
      const inTable = at.with(2, row);
      if (gathers) list.put(at, isInside ? table.bits(...inTable) : filler % 2 ** list.type.bits);
      if (gathers || !isInside) continue;
      const old = table.after[table.index(inTable)];
      const total = () =>
        kind === 'integer'
          ? wrap(BigInt(old) + list.integer(...at), table.type)
          : scene.encode(sum(floatValue(old, table.type), list.float(...at)), table.type);
      table.put(inTable, accumulates ? total() : list.bits(...at));
    }
    return gathers ? [list, table, idx, scene.flag()] : [table, list, idx, scene.flag(), accumulates];
  };

const [ANY, LOAD, STORE] = [
  ['either', 'either'],
  ['local', 'global'],
  ['global', 'local'],
];

export const MOVES: Record<string, Model> = {
  'ls.cp': inOrder(ANY),
  'ls.ld': inOrder(LOAD),
  'ls.st': inOrder(STORE),
  'ls.cpt': swapNc(ANY),
  'ls.ldt': swapNc(LOAD),
  'ls.stt': swapNc(STORE),
  'ls.cpbc': spread(ANY),
  'ls.ldbc': spread(LOAD),
  'ls.cpr': reverse,
  'ls.mld': matrix(true),
  'ls.mst': matrix(false),
  'ls.masksel': streamed('integer', true),
  'ls.fmasksel': streamed('float', true),
  'ls.nzidx': streamed('integer', false),
  'ls.fnzidx': streamed('float', false),
  'ls.hgather': rows('any', true),
  'ls.hscatter': rows('integer', false),
  'ls.fhscatter': rows('float', false),
  cp: fill,
  bc: spread(['local', 'local']),
  'trans.cw': swapCw,
  'trans.wc': swapCw,
  masksel: packed(true),
  nzidx: packed(false),
  'gather.pc': indexed('pc', true),
  'gather2d.pc': indexed('2d', true),
  gather: indexed('each', true),
  hgatter: indexed('rows', true),
  'scatter.pc': indexed('pc', false),
  'scatter2d.pc': indexed('2d', false),
  scatter: indexed('each', false),
  hscatter: indexed('rows', false),
};
