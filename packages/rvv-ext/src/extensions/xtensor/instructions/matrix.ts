// CUBE multiplies, on matrices (1, rows, 1, columns), and fully connected ones, on folded matrices
// (rows, C, 1, W). Read densely, either is a matrix by rows.

import { observer } from '@lanewise/numerics/internal';
import { illegal } from '../../../cpu.ts';
import type { Definition } from '../../../define.ts';
import { calculation, GROUP } from '../forms.ts';
import { restride, type Strides } from '../geometry.ts';
import type { Factor } from '../kernel.ts';
import type { Operation } from '../operation.ts';
import { Constant, isZero, type Parameter, parameter } from '../sources.ts';
import {
  addOld,
  denseFactor,
  type Kind,
  limitProducts,
  type Summation,
  summation,
  typeFitsInt16,
  writeSums,
} from '../sums.ts';
import type { Tensor } from '../tensor.ts';

/** One operand of a product. `sums` says which of its own dimensions is summed. */
interface Side {
  readonly tensor: Tensor;
  readonly sums: 'rows' | 'columns';
}

/** `out` is `rows` by `columns`. `left` has a vector of `depth` for each row, and `right` for each column. */
interface Product {
  readonly out: Tensor;
  readonly rows: number;
  readonly columns: number;
  readonly depth: number;
  readonly left: Side;
  readonly right: Side;
  /** How many values a parameter has in each row of `out`: one, or one for each column. */
  readonly parameterColumns: number;
  /** By row of `out`, and parameter column. */
  readonly bias: Parameter;
  /** Undefined where there is nothing to subtract from the weights. */
  readonly zeroPoint?: Parameter;
}

type Orientation = 'nn' | 'nt' | 'tt' | 'tn';

function cubeProduct(operation: Operation, orientation: Orientation, kind: Kind): Product {
  const [out, x, w] = ['out', 'x', 'w'].map((role) =>
    operation.tensor(role).requireShape([1, 'rows', 1, 'columns']),
  );
  const [, rows, , columns] = out.shape;
  const isTransposed = orientation === 'tt';
  const [left, right] = isTransposed ? [w, x] : [x, w];
  const depth = left.requireShape([1, rows, 1, 'K'], out).shape[3];
  const sums = orientation === 'nt' ? 'columns' : 'rows';
  right.requireShape(sums === 'rows' ? [1, depth, 1, columns] : [1, columns, 1, depth], out, left);
  const parameterColumns = isTransposed ? 1 : columns;
  const rule = [1, parameterColumns];
  const kzp = kind === 'integer' ? operation.configured('kzp') : undefined;
  return {
    out,
    rows,
    columns,
    depth,
    left: { tensor: left, sums: 'columns' },
    right: { tensor: right, sums },
    parameterColumns,
    bias: parameter(operation.source('bias'), rule, out),
    zeroPoint: kzp && !isZero(kzp) ? parameter(kzp, rule, out) : undefined,
  };
}

function foldedColumns({ shape }: Tensor): number {
  return shape[1] * shape[3];
}

function foldedProduct(operation: Operation, orientation: Orientation): Product {
  const [out, x, w] = ['out', 'x', 'w'].map((role) =>
    operation.tensor(role).requireShape(['rows', 'C', 1, 'W']),
  );
  const [rows, columns, depth] = [out.shape[0], foldedColumns(out), w.shape[0]];
  const requireColumns = (tensor: Tensor): void => {
    if (foldedColumns(tensor) !== columns)
      throw illegal(`${tensor} must have the ${columns} columns that ${out} has`);
  };
  requireColumns(w);
  const [xRows, xColumns] = orientation === 'nn' ? [rows, depth] : [depth, rows];
  x.requireShape([xRows, 'C', 1, 'W'], out, w);
  if (foldedColumns(x) < xColumns)
    throw illegal(`${out} and ${w} need ${x} to have ${xColumns} columns or more`);

  const bias = operation.source('bias');
  if (!(bias instanceof Constant)) requireColumns(bias.requireShape([1, 'C', 1, 'W']));
  const biases = bias instanceof Constant ? Int32Array.of(bias.value) : bias.read();
  const quant = operation.flag('rq') ? operation.configured('quant') : undefined;
  if (quant && !(quant instanceof Constant))
    throw illegal(`${quant} must be a constant in a fully connected multiply`);
  return {
    out,
    rows,
    columns,
    depth,
    left: { tensor: x, sums: orientation === 'nn' ? 'columns' : 'rows' },
    right: { tensor: w, sums: 'rows' },
    parameterColumns: columns,
    bias: (_, column) => biases[column % biases.length],
  };
}

/** The first `count` vectors of a side. A folded matrix may have spare columns. */
function factorOf({ tensor, sums }: Side, count: number, depth: number, arithmetic: Summation): Factor {
  const terms = arithmetic.terms(tensor, tensor.read());
  const pitch = terms.length / (sums === 'columns' ? count : depth);
  const strides: Strides = sums === 'rows' ? [0, 0, 1, pitch] : [0, 0, pitch, 1];
  const isInOrder = sums === 'columns' && pitch === depth;
  return denseFactor(
    isInOrder ? terms : restride(tensor.unit.arena, terms, [1, 1, count, depth], strides),
    depth,
    typeFitsInt16(tensor),
  );
}

function vectorSums(factor: Factor): Int32Array {
  return new Int32Array(factor.rows).map((_, index) => {
    const vector = factor.row(index);
    let sum = 0;
    for (let k = 0; k < vector.length; k++) sum = (sum + vector[k]) | 0;
    return sum;
  });
}

function exactSum(terms: Int32Array): bigint {
  return terms.reduce((sum, term) => sum + BigInt(term), 0n);
}

/** Sets each sum from its old value, its place, and the entry of a parameter for that place. */
function applyParameter(
  sums: Int32Array,
  { rows, columns, parameterColumns }: Product,
  entryAt: Parameter,
  update: (sum: number, entry: number, row: number, column: number) => number,
): void {
  for (let row = 0, i = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, i++) {
      sums[i] = update(sums[i], entryAt(row, parameterColumns > 1 ? column : 0), row, column);
    }
  }
}

function multiply(operation: Operation, product: Product, kind: Kind, accumulates: boolean): void {
  const { out, rows, columns, depth, parameterColumns, zeroPoint } = product;
  limitProducts(operation, kind, out, depth);
  const relu = operation.flag('relu');
  const arithmetic = summation(kind, operation, out, { relu, scaleColumns: parameterColumns });
  const left = factorOf(product.left, rows, depth, arithmetic);
  const right = factorOf(product.right, columns, depth, arithmetic);

  const bias = operation.source('bias');
  // In floats, even a zero bias counts: it turns an old −0 into +0.
  const startsFromOld = accumulates && kind === 'integer' && isZero(bias);
  const sums = startsFromOld ? out.read() : operation.unit.arena.take(rows * columns).fill(0);
  const termOf = arithmetic.termsOf(bias);
  if (!isZero(bias)) applyParameter(sums, product, product.bias, (_, entry) => termOf(entry));
  if (zeroPoint) {
    // Σ x·(w − z) is Σ x·w − z·Σ x, and z may differ for every sum.
    const isXLeft = product.left.tensor.role === 'x';
    const x = isXLeft ? left : right;
    const xSums = vectorSums(x);
    applyParameter(sums, product, zeroPoint, (sum, z, row, column) => {
      const vector = isXLeft ? row : column;
      if (observer.active)
        arithmetic.observeExact?.(row * columns + column, BigInt(sum) - BigInt(z) * exactSum(x.row(vector)));
      return sum - Math.imul(z, xSums[vector]);
    });
  }
  if (accumulates && !startsFromOld) addOld(sums, out, arithmetic);
  arithmetic.accumulate(sums, left, right, depth, 0);
  writeSums(sums, out, arithmetic);
}

/** In the order of their codes. */
const SHAPES = [
  { stem: 'mm', orientation: 'nn', formula: 'x·w' },
  { stem: 'mm', orientation: 'nt', formula: 'x·wᵀ' },
  { stem: 'mm', orientation: 'tt', formula: '(xᵀ·wᵀ)ᵀ' },
  { stem: 'fcmm', orientation: 'nn', formula: 'x·w of folded matrices' },
  { stem: 'fcmm', orientation: 'tn', formula: 'xᵀ·w of folded matrices' },
] as const;

const FAMILIES = [
  { first: 0, kind: 'integer', accumulates: false, flags: '_rq, _relu' },
  { first: 8, kind: 'integer', accumulates: true, flags: '_relu' },
  { first: 16, kind: 'float', accumulates: false, flags: '_relu' },
  { first: 24, kind: 'float', accumulates: true, flags: '_relu' },
] as const;

export function matrixProducts(): Definition[] {
  return FAMILIES.flatMap(({ first, kind, accumulates, flags }) =>
    SHAPES.flatMap(({ stem, orientation, formula }, i) => {
      const mnemonic = `${kind === 'float' ? 'f' : ''}${stem}${accumulates ? 'a' : ''}.${orientation}`;
      const productOf = stem === 'mm' ? cubeProduct : foldedProduct;
      return calculation(
        GROUP.matrix,
        first + i,
        `${mnemonic} out, x, w, bias, ${flags}`,
        `The ${kind} product ${formula}, plus bias${accumulates ? ' and out' : ''}`,
        (operation) => multiply(operation, productOf(operation, orientation, kind), kind, accumulates),
      );
    }),
  );
}
