import { observer } from '@lanewise/numerics/internal';
import { type Fields, tabulate } from '@lanewise/toolkit/isa';
import { i32, i64 } from '@lanewise/toolkit/wasm';
import { type Hart, illegal } from '../../cpu.ts';
import { binary, type HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { type Element, type ElementType, readElement, writeElement } from '../../tiles/elements.ts';
import { environmentFor, isCostlyProduct, leaveRegion } from '../../tiles/product.ts';
import type { HartTranslator } from '../../translator.ts';
import { zve32x } from '../v/index.ts';
import { tileInstruction, whyMisaligned } from './forms.ts';
import { xime } from './index.ts';
import { KINDS, type Kind } from './kinds.ts';
import { type Geometry, geometryOf } from './layout.ts';
import { TileProduct } from './translation.ts';

/** Which tile of A each tile of C takes: its own, the first, or the one that a register names. */
type Variant = '' | '0' | 'x';

/** The values that mgemmx's index may have: multiples of `step` below `end`. */
function indexRange(kind: Kind, { sew, lmul, tiles }: Geometry): { step: number; end: number } {
  if (!kind.hasNarrowTiles) return { step: 1, end: lmul * tiles };
  return { step: 2, end: (tiles * sew) / kind.semiring(sew).a.bits };
}

function tileIndex(hart: Hart, rs3: number, kind: Kind, geometry: Geometry): number {
  const index = hart.unsignedX(rs3);
  const { step, end } = indexRange(kind, geometry);
  if (index >= end) throw illegal(`the tile index is ${index}, but A has only ${end} tiles`);
  if (Number(index) % step !== 0)
    throw illegal(`the tile index is ${index}, but .${kind.name} needs an even one`);
  return Number(index);
}

function multiply(
  hart: Hart,
  { vd, vs1, vs2 }: Fields,
  kind: Kind,
  geometry: Geometry,
  index?: number,
): void {
  const { sew, lmul, lambda, tiles } = geometry;
  const vectors = hart.stateOf(zve32x);
  const { view } = hart.memory;
  const semiring = kind.semiring(sew);
  const env = environmentFor(hart, semiring);
  const read = (register: number, position: number, type: ElementType): Element =>
    readElement(view, vectors.offsetOf(register, position, type.bits), type);
  const positionOf = (tile: number, i: number, j: number): number => (tile * lambda + i) * lambda + j;

  // The factors of one element of C, in the order of their steps.
  const parts = sew / semiring.b.bits;
  const factors = (make: (k: number, part: number) => Element): Element[] =>
    tabulate(lambda * parts, (step) =>
      kind.hasNarrowTiles
        ? make(step % lambda, Math.floor(step / lambda))
        : make(Math.floor(step / parts), step % parts),
    );
  const rowOfA = (s: number, i: number): Element[] =>
    factors((k, part) =>
      read(
        vs1,
        kind.hasNarrowTiles ? positionOf(s + part, i, k) : positionOf(s, i, k) * parts + part,
        semiring.a,
      ),
    );
  const columnOfB = (t: number, j: number): Element[] =>
    factors((k, part) =>
      read(
        vs2,
        kind.hasNarrowTiles ? positionOf(part * tiles + t, k, j) : positionOf(t, k, j) * parts + part,
        semiring.b,
      ),
    );

  const results = tabulate(lmul * tiles, (t) => {
    const columns = tabulate(lambda, (j) => columnOfB(t, j));
    return tabulate(lambda, (i) => {
      const row = rowOfA(index ?? t, i);
      return columns.map((column, j) => {
        const position = positionOf(t, i, j);
        const result = semiring.fold(read(vd, position, semiring.c), row, column, env);
        if (observer.active) vectors.observeElement(vd, position, sew);
        return result;
      });
    });
  });
  for (const [position, value] of results.flat(2).entries()) {
    writeElement(view, vectors.offsetOf(vd, position, sew), sew, value);
  }
}

function whyIllegal(kind: Kind, { sew, lmul }: Geometry, { vd, vs1, vs2 }: Fields): string | undefined {
  if (!kind.widths.includes(sew)) return `SEW is ${sew}, but .${kind.name} needs ${kind.widths.join(' or ')}`;
  if (lmul < 1) return `LMUL is 1/${1 / lmul}, but tiles fill whole registers`;
  if (lmul > 1 && kind.hasNarrowTiles) return `LMUL is ${lmul}, but .${kind.name} needs 1`;
  return whyMisaligned(vd, lmul) ?? whyMisaligned(vs1, lmul) ?? whyMisaligned(vs2, lmul);
}

function translateMultiply(
  t: HartTranslator,
  fields: Fields,
  kind: Kind,
  variant: Variant,
  geometry: Geometry,
): void {
  const product = new TileProduct(t, kind, geometry);
  if (variant !== 'x') {
    product.emit(fields, variant === '0' ? 0 : undefined);
    return;
  }
  const { step, end } = indexRange(kind, geometry);
  // Both bounds are powers of two.
  t.bailIf(i64.ne(i64.and(t.x(fields.rs3), ~(end - step)), 0));
  product.emit(fields, t.let(i32.wrap(t.x(fields.rs3))));
}

function multiplyInstruction(plan: Plan, kind: Kind, variant: Variant): HartForm {
  const k = binary(kind.k, 4);
  const { bits, source } = {
    '': { bits: `000 ${k} vs2 vs1 010 vd`, source: 'A[t]' },
    0: { bits: `000 ${k} vs2 vs1 011 vd`, source: 'A[0]' },
    x: { bits: `rs3 ${k.slice(2)} vs2 vs1 1${k.slice(0, 2)} vd`, source: 'A[x]' },
  }[variant];
  const [sew] = kind.widths;
  const semiring = kind.semiring(sew);
  const { lambda, tiles } = geometryOf(plan.layoutOf(xime), { sew, lmul: 1 });
  const isCostly = isCostlyProduct((lambda ** 3 * tiles * sew) / semiring.b.bits, !!semiring.c.format);
  const syntax = `mgemm${variant}.${kind.name} <vd>, <vs1>, <vs2>${variant === 'x' ? ', <rs3>' : ''}`;
  return tileInstruction(plan, syntax, bits, {
    summary: `C[t] ⊕= ${source} ⊗ B[t] for each tile t, on ${kind.summary}`,
    usesFloats: !!semiring.c.format,
    isCostly,
    whyIllegal: (geometry, fields) => whyIllegal(kind, geometry, fields),
    run(hart, fields, geometry) {
      const index = variant === 'x' ? tileIndex(hart, fields.rs3, kind, geometry) : 0;
      multiply(hart, fields, kind, geometry, variant === '' ? undefined : index);
    },
    translate(t, fields, geometry) {
      if (isCostly) leaveRegion(t);
      translateMultiply(t, fields, kind, variant, geometry);
    },
  });
}

export function multiplies(plan: Plan): HartForm[] {
  return KINDS.flatMap((kind) => {
    const variants: Variant[] = kind.hasNarrowTiles ? ['0', 'x'] : ['', '0', 'x'];
    return variants.map((variant) => multiplyInstruction(plan, kind, variant));
  });
}
