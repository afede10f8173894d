import {
  BF16,
  biasOf,
  exactly,
  F16,
  F32,
  floatExtreme,
  floatValue,
  fused,
  INT4,
  INT8,
  INT16,
  INT32,
  integerValue,
  product,
  quotient,
  reciprocalRoot,
  shift,
  sum,
  UINT4,
  UINT8,
  UINT32,
  wholeNumber,
  wrap,
} from './numbers.ts';
import type { Model, Scene } from './scene.ts';

/** A destination, and a source for each kind. */
function operands(scene: Scene, outKind, ...kinds) {
  const out = scene.tensor(scene.type(outKind), scene.shape());
  return [out, ...kinds.map((kind) => scene.source(scene.type(kind), out.shape))];
}

function shiftCounts(scene: Scene, shape) {
  const type = scene.type('integer');
  const count = () =>
    scene.random.chance(0.9) ? wrap(BigInt(scene.random.below(44) - 34), type) : scene.element(type);
  return scene.source(type, shape, count);
}

const shifting =
  (compute, hasSatu = true): Model =>
  (scene) => {
    const [out, a, b] = operands(scene, 'integer', 'integer', 'integer');
    const counts = shiftCounts(scene, out.shape);
    const satu = scene.flag();
    out.putEach((...at) => {
      const exact = compute(a.integer(...at), b.integer(...at), out.integer(...at));
      const count = BigInt.asIntN(counts.type.bits, counts.integer(...at));
      return scene.fit(shift(exact, count, scene.mode), out.type, hasSatu ? satu === 1 : scene.saturates);
    });
    return [out, a, b, counts, ...(hasSatu ? [satu] : [])];
  };

const integers =
  (arity: number, ending: 'fit' | 'wrap', compute): Model =>
  (scene) => {
    const [out, ...sources] = operands(scene, 'integer', ...Array(arity).fill('integer'));
    out.putEach((...at) => {
      const exact = compute(...sources.map((source) => source.integer(...at)));
      return ending === 'fit' ? scene.fit(exact, out.type) : wrap(exact, out.type);
    });
    return [out, ...sources];
  };

/** `compute` gets the binary digits of a, from the top. */
const digits =
  (hasCount: boolean, compute): Model =>
  (scene) => {
    const [out] = operands(scene, 'integer');
    const a = scene.typedSource(scene.type('integer'), out.shape);
    const counts = shiftCounts(scene, out.shape);
    out.putEach((...at) =>
      compute(
        a
          .bits(...at)
          .toString(2)
          .padStart(a.type.bits, '0'),
        counts.integer(...at),
        out.type,
        scene,
      ),
    );
    return hasCount ? [out, a, counts] : [out, a];
  };

const rightShift = (read) =>
  digits(true, (text, count, type, scene) =>
    scene.fit(shift(read(text.length, BigInt(`0b${text}`)), -count, scene.mode), type),
  );

const leading = (pattern: RegExp) =>
  digits(false, (text, _, type) => wrap(BigInt(pattern.exec(text)[0].length), type));

const floats =
  (arity: number, compute): Model =>
  (scene) => {
    const [out, ...sources] = operands(scene, 'float', ...Array(arity).fill('float'));
    out.putEach((...at) =>
      scene.encode(compute(...[...sources, out].map((it) => it.float(...at))), out.type),
    );
    return [out, ...sources];
  };

const choosing =
  (kind, holds, hasD: boolean): Model =>
  (scene) => {
    const [out] = operands(scene, 'any');
    const type = scene.type(kind);
    // Few values, so that some are equal.
    const pool = [0, 2 ** (type.bits - 1), scene.element(type), scene.element(type)];
    const a = scene.source(type, out.shape, () => scene.random.pick(pool));
    const b = scene.flag()
      ? scene.source(type, out.shape, () => scene.random.pick(pool))
      : scene.source(scene.type(kind), out.shape);
    const [c, d] = [0, 1].map(() => scene.source(scene.type('any', out.type.bits), out.shape));
    out.putEach((...at) => {
      if (holds(a[kind](...at), b[kind](...at))) return c.bits(...at);
      return hasD ? d.bits(...at) : 0;
    });
    return [out, a, b, c, ...(hasD ? [d] : [])];
  };

const converting =
  (to, from, compute): Model =>
  (scene) => {
    const [out] = operands(scene, to);
    const a = scene.typedSource(scene.type(from), out.shape);
    out.putEach((...at) => compute(scene, a[from](...at), out.type, a.type, a.bits(...at)));
    return [out, a];
  };

const taylor: Model = (scene) => {
  const [out, a] = operands(scene, 'float', 'float');
  const coeff = scene.parameter(scene.type('float'), out.shape[1], [1, scene.size(5)]);
  out.putEach((n, c, h, w) => {
    const top = coeff.shape[3] - 1;
    let value = exactly(coeff.float(0, c, 0, top));
    for (let k = top - 1; k >= 0; k--) {
      value = fused(scene.round(value, out.type), a.float(n, c, h, w), coeff.float(0, c, 0, k));
    }
    return scene.encode(value, out.type);
  });
  return [out, a, coeff];
};

const integerScaled =
  (compute): Model =>
  (scene) => {
    const [out, a] = operands(scene, 'integer', 'integer');
    const scale = scene.integerScale(out.shape[1], 1, a.type.bits + 8 - out.type.bits);
    out.putEach((n, c, h, w) =>
      scene.saturate(compute(a.integer(n, c, h, w), ...scale.at(c, 0), scene.mode), out.type),
    );
    return [out, a, scale.operand];
  };

/** A CR has the factor and a zero point. A TR has the factor in word `factorAt`, and `otherType` beside it. */
function floatScale(scene: Scene, channels: number, factorAt: number, otherType) {
  if (scene.flag()) {
    const operand = scene.constant(F32);
    const zeroPoint = scene.element(INT16);
    operand.upper = zeroPoint * 256;
    return { operand, at: () => [operand.float(0, 0, 0, 0), Number(integerValue(zeroPoint, INT16))] };
  }
  const operand = scene.table(F32, channels, [1, 2]);
  const other = (bits) => (otherType === F32 ? floatValue(bits, F32) : Number(integerValue(bits, otherType)));
  return {
    operand,
    at: (c) => [operand.float(0, c, 0, factorAt), other(operand.bits(0, c, 0, 1 - factorAt))],
  };
}

const rq0: Model = (scene) => {
  const [out, a] = operands(scene, 'integer', 'integer');
  const scale = floatScale(scene, out.shape[1], 0, F32);
  out.putEach((n, c, h, w) => {
    const [factor, offset] = scale.at(c);
    const single = scene.round(exactly(Number(a.integer(n, c, h, w))), F32, scene.mode);
    const value = scene.round(sum(scene.round(product(single, factor), F32), offset), F32);
    return scene.saturate(wholeNumber(value, scene.mode), out.type);
  });
  return [out, a, scale.operand];
};

const dq0: Model = (scene) => {
  const [out, a] = operands(scene, 'float', 'integer');
  const scale = floatScale(scene, out.shape[1], 1, INT16);
  out.putEach((n, c, h, w) => {
    const [factor, zeroPoint] = scale.at(c);
    const single = scene.round(exactly(Number(a.integer(n, c, h, w)) - zeroPoint), F32, scene.mode);
    return scene.encode(exactly(scene.round(product(single, factor), F32)), out.type, scene.mode);
  });
  return [out, a, scale.operand];
};

const dq2: Model = (scene) => {
  const gsize = scene.random.below(scene.isSmall ? 1 : 4);
  const group = 32 * 2 ** gsize;
  const shape = [1, scene.size(2), scene.size(2), scene.size(2 * group + 9)];
  const type = scene.random.pick([F16, BF16]);
  const out = scene.tensor(type, shape);
  const a = scene.tensor(scene.random.pick([UINT4, INT4, UINT8, INT8]), shape);
  const pair = () => scene.element(type) * 2 ** 16 + scene.element(type);
  const scale = scene.tensor(
    scene.random.pick([INT32, UINT32]),
    shape.with(3, Math.ceil(shape[3] / group)),
    pair,
  );
  out.putEach((n, c, h, w) => {
    const bits = scale.bits(n, c, h, Math.floor(w / group));
    const centred = scene.round(sum(Number(a.integer(n, c, h, w)), -floatValue(bits >>> 16, type)), type);
    return scene.encode(product(centred, floatValue(bits & 0xffff, type)), type);
  });
  return [out, a, scale, gsize];
};

const RELATIONS = { lt: (a, b) => a < b, eq: (a, b) => a === b, gt: (a, b) => a > b };

export const ELEMENT_WISE: Record<string, Model> = {
  add: shifting((a, b) => a + b),
  sub: shifting((a, b) => a - b),
  mul: shifting((a, b) => a * b),
  mac: shifting((a, b, old) => old + a * b, false),
  max: integers(2, 'fit', (a, b) => BigInt(Math.max(Number(a), Number(b)))),
  min: integers(2, 'fit', (a, b) => BigInt(Math.min(Number(a), Number(b)))),
  abs: integers(1, 'fit', (a) => (a < 0n ? -a : a)),
  and: integers(2, 'wrap', (a, b) => a & b),
  or: integers(2, 'wrap', (a, b) => a | b),
  xor: integers(2, 'wrap', (a, b) => a ^ b),
  not: integers(1, 'wrap', (a) => -1n - a),
  lshr: rightShift(BigInt.asUintN),
  ashr: rightShift(BigInt.asIntN),
  rshr: digits(true, (text, count, type) => {
    const cut = text.length - (((Number(count) % text.length) + text.length) % text.length);
    return wrap(BigInt(`0b${text.slice(cut)}${text.slice(0, cut)}`), type);
  }),
  clz: leading(/^0*/),
  clo: leading(/^1*/),

  fadd: floats(2, sum),
  fsub: floats(2, (a, b) => sum(a, -b)),
  fmul: floats(2, product),
  fdiv: floats(2, quotient),
  fmac: floats(2, fused),
  fmax: floats(2, (a, b) => exactly(floatExtreme('max', a, b))),
  fmin: floats(2, (a, b) => exactly(floatExtreme('min', a, b))),
  fabs: floats(1, (a) => exactly(Math.abs(a))),

  ...Object.fromEntries(
    Object.entries(RELATIONS).flatMap(([name, holds]) => [
      [`sel${name}`, choosing('integer', holds, false)],
      [`cmp${name}`, choosing('integer', holds, true)],
      [`fsel${name}`, choosing('float', holds, false)],
      [`fcmp${name}`, choosing('float', holds, true)],
    ]),
  ),

  'cvt.i2i': integers(1, 'fit', (a) => a),
  'cvt.i2f': converting('float', 'integer', (scene, a, type) =>
    scene.encode(exactly(Number(a)), type, scene.mode),
  ),
  'cvt.f2i': converting('integer', 'float', (scene, a, type) =>
    scene.saturate(wholeNumber(a, scene.mode), type),
  ),
  'cvt.f2f': converting('float', 'float', (scene, a, type, from) => {
    if (from !== type || !Number.isFinite(a) || a === 0) return scene.encode(exactly(a), type, scene.mode);
    return scene.encode(exactly(Math.sign(a) * Math.abs(Number(wholeNumber(a, scene.mode)))), type);
  }),
  'sfu.norm': converting('integer', 'float', (_scene, _a, type, from, bits) => {
    const field = Math.floor((bits % 2 ** (from.bits - 1)) / 2 ** from.fractionBits);
    return wrap(BigInt(field - biasOf(from)), type);
  }),
  'sfu.rsqrt': floats(1, reciprocalRoot),
  'sfu.taylor': taylor,

  rq0,
  dq0,
  rq1: integerScaled((a, m, s, z, mode) => shift(a * m, s, mode) + z),
  dq1: integerScaled((a, m, s, z, mode) => shift((a - z) * m, s, mode)),
  dq2,
};
