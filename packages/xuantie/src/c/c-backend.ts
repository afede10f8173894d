import type { IntegerType } from '@lanewise/numerics';
import { tabulate } from '@lanewise/toolkit/isa';
import type { Backend, OrderOperator, RingOperator, Row } from '../lanes/backend.ts';
import type { HostFloat } from '../lanes/lanes.ts';

/** A C expression whose type is a vector of unsigned lanes. */
export interface CRow extends Row {
  readonly text: string;
}

const SYMBOLS = {
  add: '+',
  subtract: '-',
  multiply: '*',
  and: '&',
  or: '|',
  xor: '^',
  less: '<',
  equal: '==',
};

/** The header's private name for a vector type. */
export function laneTypeName(kind: 'u' | 's' | 'f', { bits, count }: Row): string {
  return `__lw_${kind}${bits}x${count}`;
}

const unsigned = (row: Row): string => laneTypeName('u', row);
const viewed = (row: CRow, signed: boolean): string =>
  signed ? `(${laneTypeName('s', row)})${row.text}` : row.text;
const converted = (text: string, type: string): string => `__builtin_convertvector(${text}, ${type})`;

/** Lowers formulas to clang's vector extensions. A `break` among its statements gives up on the fast path. */
export class CBackend implements Backend<CRow> {
  readonly widths = [8, 16, 32, 64];
  readonly statements: string[] = [];
  private readonly source: (name: string) => string;

  /** `source` gives an expression that has exactly an input's bits. */
  constructor(source: (name: string) => string) {
    this.source = source;
  }

  input(name: string, { bits }: IntegerType, count: number): CRow {
    return { bits, count, text: `__builtin_bit_cast(${unsigned({ bits, count })}, ${this.source(name)})` };
  }

  constant(values: readonly bigint[], bits: number): CRow {
    const row = { bits, count: values.length };
    const literal = (value: bigint): string => `${BigInt.asUintN(bits, value)}u`;
    const isUniform = values.every((value) => value === values[0]);
    return {
      ...row,
      text: `((${unsigned(row)})${isUniform ? literal(values[0]) : `{${values.map(literal)}}`})`,
    };
  }

  resize(row: CRow, bits: number, signed: boolean): CRow {
    const result = { bits, count: row.count };
    return this.declare(result, converted(viewed(row, signed), unsigned(result)));
  }

  ring(operator: RingOperator, a: CRow, b: CRow): CRow {
    return this.declare(a, `${a.text} ${SYMBOLS[operator]} ${b.text}`);
  }

  order(operator: OrderOperator, a: CRow, b: CRow, signed: boolean): CRow {
    const [x, y] = [viewed(a, signed), viewed(b, signed)];
    if (operator === 'less' || operator === 'equal') return this.declare(a, `${x} ${SYMBOLS[operator]} ${y}`);
    return this.declare(a, `__builtin_elementwise_${operator}(${x}, ${y})`);
  }

  shift(direction: 'left' | 'signed' | 'unsigned', row: CRow, count: CRow | number): CRow {
    const signed = direction === 'signed';
    const amount = typeof count === 'number' ? count : viewed(count, signed);
    return this.declare(row, `${viewed(row, signed)} ${direction === 'left' ? '<<' : '>>'} ${amount}`);
  }

  select(mask: CRow, then: CRow, otherwise: CRow): CRow {
    return this.declare(mask, `(${then.text} & ${mask.text}) | (${otherwise.text} & ~${mask.text})`);
  }

  pick(rows: readonly CRow[], indices: readonly number[]): CRow {
    const [first, second = first] = rows;
    if (rows.length > 2 || first.count !== second.count)
      throw new Error('only two like rows can be shuffled');
    return this.declare(
      { bits: first.bits, count: indices.length },
      `__builtin_shufflevector(${first.text}, ${second.text}, ${indices})`,
    );
  }

  lookUp(table: CRow, indices: CRow): CRow {
    const lanes = tabulate(indices.count, (k) => `${table.text}[${indices.text}[${k}]]`);
    return this.declare(indices, `(${unsigned(indices)}){${lanes}}`);
  }

  float(operation: HostFloat, args: readonly CRow[]): CRow {
    const [row] = args;
    const floats = laneTypeName('f', row);
    this.statements.push('if (__lw_fcr & __LW_ROUNDING) break;');
    if (operation === 'fromSigned') return this.declare(row, converted(viewed(row, true), floats));
    const [a, b, c] = args.map(({ text }) => `(${floats})${text}`);
    const result = this.declare(row, this.floatResult(operation, row, a, b, c));
    const isUnusual = [...args, result].map(({ text }) => `__lw_unusual(${text})`);
    this.statements.push(`if (__lw_any(${isUnusual.join(' | ')})) break;`);
    return result;
  }

  saturating(operator: 'add' | 'subtract', a: CRow, b: CRow, signed: boolean): CRow {
    const builtin = `__builtin_elementwise_${operator === 'add' ? 'add' : 'sub'}_sat`;
    return this.declare(a, `${builtin}(${viewed(a, signed)}, ${viewed(b, signed)})`);
  }

  pairDot(a: CRow, b: CRow): CRow {
    const parts = tabulate(a.count / 8, (part) => {
      const [x, y] = [a, b].map((row) =>
        viewed(
          this.pick(
            [row],
            tabulate(8, (k) => 8 * part + k),
          ),
          true,
        ),
      );
      return this.declare({ bits: 32, count: 4 }, `__builtin_wasm_dot_s_i32x4_i16x8(${x}, ${y})`);
    });
    return this.pick(parts, tabulate(a.count / 2, Number));
  }

  private floatResult(
    operation: Exclude<HostFloat, 'fromSigned'>,
    row: Row,
    a: string,
    b: string,
    c: string,
  ): string {
    if (operation === 'minimum' || operation === 'maximum')
      return `__builtin_elementwise_${operation}(${a}, ${b})`;
    if (operation !== 'multiplyAdd') return `${a} ${SYMBOLS[operation]} ${b}`;
    const wide = { bits: 64, count: row.count };
    const [x, y, z] = [a, b, c].map((value) => converted(value, laneTypeName('f', wide)));
    // The product is exact, and rounding the sum twice matters only if it lands on a tie.
    const sum = this.declare(wide, `${x} * ${y} + ${z}`);
    this.statements.push(`if (__lw_any(__lw_ties(${sum.text}))) break;`);
    return converted(`(${laneTypeName('f', wide)})${sum.text}`, laneTypeName('f', row));
  }

  private declare({ bits, count }: Row, value: string): CRow {
    const [type, text] = [unsigned({ bits, count }), `__t${this.statements.length}`];
    this.statements.push(`${type} ${text} = (${type})(${value});`);
    return { bits, count, text };
  }
}
