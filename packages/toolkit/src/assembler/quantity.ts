import { StatementError } from './dialect.ts';
import type { Section } from './section.ts';

/** A value in one of three states: known, an offset into a section that has no address yet, or unknown. */
export interface Quantity {
  readonly value: bigint;
  readonly isKnown: boolean;
  /** Addresses added, less addresses subtracted: 1 for a place, 0 for a number or a distance. */
  readonly addresses: number;
  /** The unplaced section that `value` is an offset into. */
  readonly section: Section | undefined;
}

export const UNKNOWN: Quantity = { value: 0n, isKnown: false, addresses: 0, section: undefined };

export function known(value: bigint, addresses = 0): Quantity {
  return { value, isKnown: true, addresses, section: undefined };
}

/** The place `offset` bytes into a section. */
export function placeIn(section: Section, offset: bigint): Quantity {
  if (section.address !== undefined) return known(BigInt(section.address) + offset, 1);
  return { value: offset, isKnown: false, addresses: 1, section };
}

const BITS = 64;

/** Whether a value is a 64-bit number, or the negative of one. */
function fitsIn64Bits(value: bigint): boolean {
  return value >= -0xffff_ffff_ffff_ffffn && value <= 0xffff_ffff_ffff_ffffn;
}

/** A 64-bit pattern as a signed number. Anything wider stays as it is. */
export function toSigned(value: bigint): bigint {
  return fitsIn64Bits(value) ? BigInt.asIntN(BITS, value) : value;
}

export interface BinaryOperator {
  /** A higher rank binds tighter. */
  readonly rank: number;
  apply(a: bigint, b: bigint): bigint;
}

const COMPARISON_RANK = 3;

function comparison(test: (a: bigint, b: bigint) => boolean): BinaryOperator {
  return { rank: COMPARISON_RANK, apply: (a, b) => (test(a, b) ? -1n : 0n) };
}

/** GNU's ranks are not C's: shifts bind like `*`, and bitwise operators bind tighter than `+`. */
export const BINARY_OPERATORS: Readonly<Record<string, BinaryOperator>> = {
  '*': { rank: 6, apply: (a, b) => a * b },
  '/': { rank: 6, apply: (a, b) => a / b },
  '%': { rank: 6, apply: (a, b) => a % b },
  '<<': { rank: 6, apply: (a, b) => a << b },
  '>>': { rank: 6, apply: (a, b) => BigInt.asUintN(BITS, a) >> b },
  '|': { rank: 5, apply: (a, b) => a | b },
  '&': { rank: 5, apply: (a, b) => a & b },
  '^': { rank: 5, apply: (a, b) => a ^ b },
  '!': { rank: 5, apply: (a, b) => a | ~b },
  '!!': { rank: 5, apply: (a, b) => a ^ b },
  '+': { rank: 4, apply: (a, b) => a + b },
  '-': { rank: 4, apply: (a, b) => a - b },
  '==': comparison((a, b) => a === b),
  '!=': comparison((a, b) => a !== b),
  '<>': comparison((a, b) => a !== b),
  '<': comparison((a, b) => a < b),
  '>': comparison((a, b) => a > b),
  '<=': comparison((a, b) => a <= b),
  '>=': comparison((a, b) => a >= b),
  '&&': { rank: 2, apply: (a, b) => BigInt(a !== 0n && b !== 0n) },
  '||': { rank: 1, apply: (a, b) => BigInt(a !== 0n || b !== 0n) },
};

/** `offset` is where the operator stands. */
export function applyBinary(operator: string, left: Quantity, right: Quantity, offset: number): Quantity {
  if (!fitsIn64Bits(left.value) || !fitsIn64Bits(right.value)) {
    throw new StatementError('arithmetic works on at most 64 bits', offset);
  }
  const { rank, apply } = BINARY_OPERATORS[operator];
  const a = toSigned(left.value);
  const b = toSigned(right.value);
  if (right.isKnown) checkRightOperand(operator, b, offset);
  if (left.isKnown && right.isKnown) {
    const added = operator === '+' ? left.addresses + right.addresses : 0;
    return known(
      BigInt.asIntN(BITS, apply(a, b)),
      operator === '-' ? left.addresses - right.addresses : added,
    );
  }
  if (left.section && left.section === right.section && (operator === '-' || rank === COMPARISON_RANK)) {
    return known(BigInt.asIntN(BITS, apply(a, b)));
  }
  const movesLeft = right.isKnown && (operator === '+' || operator === '-');
  const section = movesLeft ? left.section : left.isKnown && operator === '+' && right.section;
  return section ? placeIn(section, BigInt.asIntN(BITS, apply(a, b))) : UNKNOWN;
}

function checkRightOperand(operator: string, value: bigint, offset: number): void {
  if ((operator === '/' || operator === '%') && value === 0n)
    throw new StatementError('division by zero', offset);
  if ((operator === '<<' || operator === '>>') && (value < 0 || value >= BITS)) {
    throw new StatementError(`cannot shift by ${value}: the count must be 0 to ${BITS - 1}`, offset);
  }
}

/** These are exact at any width, so that `.octa` can take a negative number. */
export function applyUnary(operator: string, operand: Quantity): Quantity {
  if (operator === '+') return operand;
  if (!operand.isKnown) return UNKNOWN;
  if (operator === '!') return known(BigInt(operand.value === 0n));
  return operator === '-' ? known(-operand.value, -operand.addresses) : known(~toSigned(operand.value));
}
