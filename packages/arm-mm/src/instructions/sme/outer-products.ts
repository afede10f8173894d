// Instructions that update a whole tile from two vectors, Zn down its rows and Zm along its columns.

import { populationCountBig } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { Names, namedOperand, numberedNames, type Operand } from '@lanewise/toolkit/isa';
import { v128 } from '@lanewise/toolkit/wasm';
import type { Feature } from '../../config.ts';
import type { ArmCpu } from '../../cpu.ts';
import type { ArmForm, Details } from '../define.ts';
import { FMLA } from '../float/rules.ts';
import { SIGNS } from '../simd/rules/products.ts';
import { Segment } from '../simd/segment.ts';
import { indices } from '../simd/shuffles.ts';
import { BYTE, DOUBLEWORD, type Element, HALFWORD, highRegister, WORD } from '../sve/define.ts';
import { list } from '../sve/operands.ts';
import { float, type Operation, observeLane } from '../sve/operations.ts';
import { readPredicate } from '../sve/predicate-state.ts';
import { BFLOAT_DOT, halfDot, integerDot } from '../sve/product-operations.ts';
import { readVector, readZ, writeVector } from '../sve/vectors.ts';
import { onZa } from './define.ts';
import { type OuterProduct, signBitOf, TileUpdate } from './tile-updates.ts';

function negatedSum(operation: Operation): Operation {
  const { translate } = operation;
  return {
    ...operation,
    prepare(cpu, element, fields) {
      const apply = operation.prepare(cpu, element, fields);
      return (n, m, sum) => sum - apply(n, m, 0n);
    },
    translate:
      translate &&
      ((t, element, [n, m, sum], fields) =>
        new Segment(t, element.bits, false).subtract(
          sum,
          translate(t, element, [n, m, v128.const(0n)], fields),
        )),
  };
}

/** Each wide lane of a source with its inactive narrow elements zeroed, and which of them are active, as bits. */
function activeParts(
  cpu: ArmCpu,
  z: number,
  g: number,
  { wide, narrow }: OuterProduct,
  flip = 0n,
): { value: bigint; active: number }[] {
  const ways = wide.bytes / narrow.bytes;
  const parts = readZ(cpu, z, narrow);
  const isActive = readPredicate(cpu, g, narrow);
  return indices(parts.length / ways).map((e) => {
    const kept = indices(ways).filter((i) => isActive[e * ways + i]);
    return {
      value: kept.reduce((lane, i) => lane | ((parts[e * ways + i] ^ flip) << BigInt(i * narrow.bits)), 0n),
      active: kept.reduce((bits, i) => bits | (1 << i), 0),
    };
  });
}

function updateTile(
  cpu: ArmCpu,
  tile: number,
  { operation, wide }: Pick<OuterProduct, 'operation' | 'wide'>,
  update: (sum: bigint, row: number, column: number) => bigint,
): void {
  for (const row of indices(cpu.za.bytes / wide.bytes)) {
    const vector = row * wide.bytes + tile;
    const offset = cpu.za.offsetOf(vector);
    const results = readVector(cpu, offset, wide).map((sum, column) => {
      const result = update(sum, row, column);
      if (observer.active) observeLane(observer.active, operation, wide, `za${vector}`, column, sum, result);
      return result;
    });
    writeVector(cpu, offset, wide, results);
  }
}

function tileOperand({ bytes, T }: Element): Operand {
  return namedOperand('tile', new Names(`a .${T} tile`, numberedNames('za', bytes)));
}

function accumulating(plain: OuterProduct, subtracts: boolean): Details {
  const negatesRows = subtracts && plain.kind === 'float';
  const product = subtracts && !negatesRows ? { ...plain, operation: negatedSum(plain.operation) } : plain;
  const { operation, wide, narrow } = product;
  return {
    summary: `${operation.summary}, ${subtracts ? 'taken from' : 'added to'} a tile as an outer product`,
    operands: { ZAda: tileOperand(wide) },
    isCostly: true,
    run(cpu, fields) {
      const apply = operation.prepare(cpu, wide, fields);
      const rows = activeParts(cpu, fields.n, fields.g, product, negatesRows ? signBitOf(narrow) : 0n);
      const columns = activeParts(cpu, fields.m, fields.h, product);
      // An element with no active pair keeps its bits.
      updateTile(cpu, fields.tile, product, (sum, i, j) =>
        rows[i].active & columns[j].active ? apply(rows[i].value, columns[j].value, sum) : sum,
      );
    },
    translate: operation.translate && ((t, fields) => new TileUpdate(t, product, fields).whole(negatesRows)),
  };
}

/** `encoding` is bits 31:21, then those between `S` and the tile. */
function outerProducts(
  prefix: string,
  encoding: string,
  product: OuterProduct,
  feature: Feature = 'sme',
): ArmForm[] {
  const [top, opcode, low] = encoding.split(' ');
  const { wide, narrow } = product;
  return [0, 1].map((S) =>
    onZa(
      `${prefix}mop${'as'[S]} <ZAda>.${wide.T}, <Pg>/m, <Ph>/m, <Zn>.${narrow.T}, <Zm>.${narrow.T}`,
      `${top} ${opcode} mmmmm hhh ggg nnnnn ${S} ${low} tile[${Math.log2(wide.bytes) - 1}:0]`,
      { ...accumulating(product, S === 1), feature },
    ),
  );
}

const MATCHING_BITS: Operation = {
  summary: 'The count of equal bits',
  accumulator: 'signed',
  prepare: () => (n, m, sum) => sum + BigInt(populationCountBig(~(n ^ m), 32)),
};

function vectorAdditions(wide: Element, V: number): ArmForm {
  const operation: Operation = {
    summary: `Add a vector to each ${V ? 'column' : 'row'} of a tile`,
    accumulator: 'either',
    prepare: () => (row, column, sum) => sum + (V ? row : column),
    translate: (t, { bits }, [row, column, sum]) => new Segment(t, bits, false).add(sum, V ? row : column),
  };
  const { run, translate, ...rest } = accumulating({ operation, wide, narrow: wide, kind: 'other' }, false);
  const isDouble = wide === DOUBLEWORD;
  return onZa(
    `add${'hv'[V]}a <ZAda>.${wide.T}, <Pg>/m, <Ph>/m, <Zn>.${wide.T}`,
    `11000000 ${wide.size} 01000${V} hhh ggg nnnnn 00 ${isDouble ? 'tile[2:0]' : '0 tile[1:0]'}`,
    {
      ...rest,
      summary: operation.summary,
      feature: isDouble ? 'sme-i16i64' : 'sme',
      run: (cpu, fields) => run(cpu, { ...fields, m: fields.n }),
      translate: (t, fields) => translate?.(t, { ...fields, m: fields.n }),
    },
  );
}

/** With a pair of registers, the second serves the far half of the other source's dimension. */
function quarterTileProducts(prefix: string, u0: number, u1: number, operation: Operation): ArmForm[] {
  const FIRST_ZM = 16;
  return [0, 1].flatMap((S) =>
    [0, 1].flatMap((N) =>
      [0, 1].map((M) => {
        const summed = S ? negatedSum(operation) : operation;
        const second = list('m', M + 1, BYTE);
        return onZa(
          `${prefix}mop4${'as'[S]} <ZAda>.s, ${N ? '<first>' : '<Zn>.b'}, ${M ? '<second>' : '<Zm>.b'}`,
          `1000000${u0} 00${u1} ${M} m[3:1] 0 100000 ${N} n[3:1] 0 ${S} 00 tile[1:0]`,
          {
            feature: 'sme-mop4',
            summary: `${operation.summary}, ${S ? 'taken from' : 'added to'} each quarter of a tile as an outer product`,
            operands: {
              ZAda: tileOperand(WORD),
              first: list('n', 2, BYTE),
              Zm: highRegister('m', 'z', FIRST_ZM, 16),
              second: {
                parse(parser) {
                  const at = parser.skipBlanks();
                  return (
                    list('high', 2, BYTE).parse(parser) &&
                    parser.set(
                      'm',
                      (parser.fields.high ?? FIRST_ZM) - FIRST_ZM,
                      at,
                      'the register number, less 16,',
                    )
                  );
                },
                print: (fields) => second.print({ m: FIRST_ZM + fields.m }),
              },
            },
            run(cpu, fields) {
              const apply = summed.prepare(cpu, WORD, fields);
              const rows = [0, N].map((r) => readZ(cpu, fields.n + r, WORD));
              const columns = [0, M].map((r) => readZ(cpu, FIRST_ZM + fields.m + r, WORD));
              const halfOf = (i: number): number => Number(2 * i >= rows[0].length);
              updateTile(cpu, fields.tile, { operation, wide: WORD }, (sum, i, j) =>
                apply(rows[halfOf(j)][i], columns[halfOf(i)][j], sum),
              );
            },
            isCostly: true,
            translate(t, fields) {
              const product = { operation: summed, wide: WORD, narrow: BYTE, kind: 'integer' } as const;
              const [n, m] = [fields.n, FIRST_ZM + fields.m];
              new TileUpdate(t, product, fields).quarters([n, n + N], [m, m + M]);
            },
          },
        );
      }),
    ),
  );
}

export function outerProductInstructions(): ArmForm[] {
  const integers = Object.entries(SIGNS).flatMap(([prefix, signs]) => {
    const [u0, u1] = [Number(!signs.n), Number(!signs.m)];
    const operation = integerDot(signs, 4);
    const twoWay: OuterProduct = {
      operation: integerDot(signs, 2),
      wide: WORD,
      narrow: HALFWORD,
      kind: 'integer',
    };
    return [
      ...outerProducts(prefix, `1010000${u0} 10${u1} 00`, {
        operation,
        wide: WORD,
        narrow: BYTE,
        kind: 'integer',
      }),
      ...outerProducts(
        prefix,
        `1010000${u0} 11${u1} 0`,
        { operation, wide: DOUBLEWORD, narrow: HALFWORD, kind: 'integer' },
        'sme-i16i64',
      ),
      ...(u0 === u1 ? outerProducts(prefix, `1010000${u0} 100 10`, twoWay, 'sme2') : []),
      ...quarterTileProducts(prefix, u0, u1, operation),
    ];
  });
  const fused = float(FMLA, true);
  return [
    ...integers,
    ...outerProducts('f', '10000000 100 00', { operation: fused, wide: WORD, narrow: WORD, kind: 'float' }),
    ...outerProducts(
      'f',
      '10000000 110 0',
      { operation: fused, wide: DOUBLEWORD, narrow: DOUBLEWORD, kind: 'float' },
      'sme-f64f64',
    ),
    ...outerProducts('f', '10000001 101 00', {
      operation: halfDot(true),
      wide: WORD,
      narrow: HALFWORD,
      kind: 'float',
    }),
    ...outerProducts('bf', '10000001 100 00', {
      operation: BFLOAT_DOT,
      wide: WORD,
      narrow: HALFWORD,
      kind: 'float',
    }),
    ...outerProducts(
      'b',
      '10000000 100 10',
      { operation: MATCHING_BITS, wide: WORD, narrow: WORD, kind: 'other' },
      'sme2',
    ),
    ...[WORD, DOUBLEWORD].flatMap((wide) => [vectorAdditions(wide, 0), vectorAdditions(wide, 1)]),
  ];
}
