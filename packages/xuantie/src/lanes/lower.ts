import type { IntegerType } from '@lanewise/numerics';
import { type Backend, NotLowered, type OrderOperator, type Row } from './backend.ts';
import type { Lanes } from './lanes.ts';
import { type Interval, intervalOfType, type Operator } from './operators.ts';

const TYPES = [8, 16, 32, 64]
  .flatMap((bits) => [true, false].map((signed) => ({ bits, signed })))
  .map((type) => ({ ...type, ...intervalOfType(type) }));

/** The formula's lanes modulo 2^`bits`, or undefined if the backend cannot compute them exactly. */
export function lower<R extends Row>(formula: Lanes, bits: number, backend: Backend<R>): R | undefined {
  try {
    return new Lowering(backend).emit(formula, Math.max(bits, backend.widths[0]));
  } catch (error) {
    if (error instanceof NotLowered) return undefined;
    throw error;
  }
}

/**
 * Sums, products and bitwise operations need only as many bits as their result keeps. Comparisons and
 * right shifts need the whole value, so they use a width that the value's interval fits in.
 */
class Lowering<R extends Row> {
  private readonly backend: Backend<R>;
  private readonly emitted = new Map<Lanes, Map<number, R>>();
  private readonly usefulWidths = new Map<Lanes, number>();

  constructor(backend: Backend<R>) {
    this.backend = backend;
  }

  emit(lanes: Lanes, bits: number): R {
    const byWidth = this.emitted.get(lanes) ?? new Map<number, R>();
    const row = byWidth.get(bits) ?? this.build(lanes, bits);
    this.emitted.set(lanes, byWidth.set(bits, row));
    return row;
  }

  private build(lanes: Lanes, bits: number): R {
    const { backend } = this;
    const { origin, args } = lanes;
    if (origin.kind === 'constant') return backend.constant(origin.values, bits);
    const useful = this.usefulWidth(lanes);
    if (useful < bits) return this.resize(this.emit(lanes, useful), bits, lanes.min < 0n);
    switch (origin.kind) {
      case 'input':
        return this.resize(backend.input(origin.name, origin.type, lanes.count), bits);
      case 'operator':
        return this.resize(this.operate(origin.operator, lanes, bits), bits);
      case 'pick':
        return backend.pick(this.emitAll(args, bits), origin.indices);
      case 'pairSums':
        return this.pairSums(args[0], bits);
      case 'lookUp': {
        if (!backend.lookUp) throw new NotLowered();
        const [table, indices] = this.emitAll(args, bits);
        return backend.lookUp(table, indices);
      }
      case 'function':
        if (!origin.host || !backend.float) throw new NotLowered();
        return this.resize(backend.float(origin.host, this.emitAll(args, 32)), bits);
    }
  }

  /** The result has at least `bits` bits. */
  private operate(operator: Operator, lanes: Lanes, bits: number): R {
    const [a, b, c] = lanes.args;
    switch (operator) {
      case 'min':
      case 'max':
      case 'less':
      case 'equal':
        return this.order(operator, a, b, bits);
      case 'select':
        return this.backend.select(this.emit(a, bits), this.emit(b, bits), this.emit(c, bits));
      case 'shiftLeft':
        return this.shift('left', a, b, bits);
      case 'shiftRight': {
        const type = this.requireType([a], bits);
        return this.shift(type.signed ? 'signed' : 'unsigned', a, b, type.bits);
      }
      case 'roundRight':
        return this.emit(this.rounded(a, b), bits);
      case 'clamp':
        return this.saturatingSum(a, b, c, bits) ?? this.emit(clamped(a, b, c), bits);
      case 'multiply':
        return (
          this.multiplyLong(a, b, bits) ?? this.backend.ring(operator, this.emit(a, bits), this.emit(b, bits))
        );
      default:
        return this.backend.ring(operator, this.emit(a, bits), this.emit(b, bits));
    }
  }

  private order(operator: OrderOperator, a: Lanes, b: Lanes, leastBits: number): R {
    const { bits, signed } = this.requireType([a, b], leastBits);
    return this.backend.order(operator, this.emit(a, bits), this.emit(b, bits), signed);
  }

  private shift(direction: 'left' | 'signed' | 'unsigned', value: Lanes, count: Lanes, bits: number): R {
    const limited = count.max < bits ? count : count.atMost(bits - 1);
    const amount = limited.min === limited.max ? Number(limited.min) : this.emit(limited, bits);
    const shifted = this.backend.shift(direction, this.emit(value, bits), amount);
    if (limited === count || direction === 'signed') return shifted;
    return this.backend.ring('and', shifted, this.emit(count.isBelow(bits), bits));
  }

  /** Adds a half first where there is room for it, and otherwise adds the last bit shifted out. */
  private rounded(value: Lanes, count: Lanes): Lanes {
    if (count.min === count.max) {
      const raised = value.plus((1n << count.min) >> 1n);
      if (this.usefulWidth(raised) === this.usefulWidth(value)) return raised.shiftRight(count);
    }
    const lastBitOut = value.shiftRight(count.atLeast(1).minus(1)).and(count.atMost(1));
    return value.shiftRight(count).plus(lastBitOut);
  }

  private saturatingSum({ origin, args }: Lanes, low: Lanes, high: Lanes, bits: number): R | undefined {
    const operator = origin.kind === 'operator' && origin.operator;
    if (!this.backend.saturating || (operator !== 'add' && operator !== 'subtract')) return undefined;
    const type = TYPES.find(
      ({ min, max }) => low.values && high.values && min === low.max && max === high.min,
    );
    if (type?.bits !== bits || !args.every((arg) => holds(type, arg))) return undefined;
    return this.backend.saturating(operator, this.emit(args[0], bits), this.emit(args[1], bits), type.signed);
  }

  private multiplyLong(a: Lanes, b: Lanes, bits: number): R | undefined {
    const half = this.typeFor([a, b], bits / 2);
    if (half?.bits !== bits / 2) return undefined;
    return this.backend.multiplyLong?.(this.emit(a, half.bits), this.emit(b, half.bits), half.signed);
  }

  private pairSums(terms: Lanes, bits: number): R {
    const { origin, args } = terms;
    const isProduct = origin.kind === 'operator' && origin.operator === 'multiply';
    const factors = isProduct && bits === 32 ? this.typeFor(args, 16) : undefined;
    const isShort = factors?.bits === 16 && factors.signed;
    const dot = isShort ? this.backend.pairDot?.(this.emit(args[0], 16), this.emit(args[1], 16)) : undefined;
    return dot ?? this.emit(terms.evens().plus(terms.odds()), bits);
  }

  /** Beyond this width, extending the result is cheaper than computing in wider lanes. */
  private usefulWidth(lanes: Lanes): number {
    let width = this.usefulWidths.get(lanes);
    if (width === undefined) {
      const own = this.typeFor([lanes], 0)?.bits ?? Number.POSITIVE_INFINITY;
      width = Math.max(own, ...lanes.args.map((arg) => this.usefulWidth(arg)));
      this.usefulWidths.set(lanes, width);
    }
    return width;
  }

  private typeFor(values: readonly Interval[], leastBits: number): IntegerType | undefined {
    const least = Math.max(leastBits, this.backend.widths[0]);
    return TYPES.find((type) => type.bits >= least && values.every((value) => holds(type, value)));
  }

  private requireType(values: readonly Interval[], leastBits: number): IntegerType {
    const type = this.typeFor(values, leastBits);
    if (!type) throw new NotLowered();
    return type;
  }

  private emitAll(rows: readonly Lanes[], bits: number): R[] {
    return rows.map((row) => this.emit(row, bits));
  }

  private resize(row: R, bits: number, signed = false): R {
    return row.bits === bits ? row : this.backend.resize(row, bits, signed);
  }
}

function holds(outer: Interval, inner: Interval): boolean {
  return inner.min >= outer.min && inner.max <= outer.max;
}

function clamped(value: Lanes, low: Lanes, high: Lanes): Lanes {
  const raised = value.min < low.max ? value.atLeast(low) : value;
  return raised.max > high.min ? raised.atMost(high) : raised;
}
