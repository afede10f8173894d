// Expressions for the vector unit. Where a temporary saturates follows ztachip's compiler.

import { INT_BITS, LONGEST_SHIFT, narrowInt16 } from '../hardware.ts';
import { type Emitter, newLabel, temporaryValue } from './emitter.ts';
import {
  constant,
  type DataOperand,
  isVector,
  isWide,
  type Place,
  type Register,
  type VectorOperation,
} from './instructions.ts';
import { isData, lowerChoice, lowerEffect } from './lower-condition.ts';
import { argumentsOf, badCall, lowerInteger, unsupportedOperator } from './lower-integer.ts';
import { lowerPlace } from './lower-place.ts';
import type { Expression, ExpressionOf } from './syntax.ts';
import { diagnose, errorAt, type Token } from './tokens.ts';

const ARITHMETIC = new Map<string, VectorOperation>([
  ['+', 'add'],
  ['-', 'subtract'],
  ['*', 'multiply'],
]);

/** The opcodes that can be called by name, and how many arguments each takes. */
export const DATA_FUNCTIONS = new Map<string, [VectorOperation, number]>([
  ['ASN', ['copy', 1]],
  ['ADD', ['add', 2]],
  ['SUB', ['subtract', 2]],
  ['MUL', ['multiply', 2]],
  ['SHL', ['shiftLeft', 2]],
  ['SHR', ['shiftRight', 2]],
  ['FMA', ['multiplyAdd', 3]],
  ['FNMA', ['multiplySubtract', 3]],
  ['FMS', ['multiplySubtract', 3]],
]);

/** Where a result goes: a place, or a new temporary that is wide or not. */
type Destination = Place | 'narrow' | 'wide';

function isWideDestination(destination: Destination): boolean {
  return typeof destination === 'string' ? destination === 'wide' : isWide(destination);
}

function operate(
  emitter: Emitter,
  at: Token,
  operation: VectorOperation,
  operands: readonly DataOperand[],
  destination: Destination,
): Place {
  const accumulators = operands.filter(isWide).length;
  if (accumulators > 1) throw errorAt(at, 'an operation can read only one accumulator');
  const factors = operation.startsWith('multiply') ? operands.slice(0, 2) : [];
  if (factors.some(isWide))
    throw errorAt(at, 'an accumulator cannot be multiplied; copy it to a vint16 first');
  const target =
    typeof destination === 'string'
      ? temporaryFor(emitter, at, operation, operands, destination)
      : destination;
  emitter.emit({ kind: 'vector', at, operation, target, operands });
  return target;
}

function temporaryFor(
  emitter: Emitter,
  at: Token,
  operation: VectorOperation,
  operands: readonly DataOperand[],
  width: 'narrow' | 'wide',
): Place {
  if (width === 'wide' || !operation.startsWith('shift') || !isWide(operands[0])) {
    return temporaryValue(operands.some(isVector), width === 'wide');
  }
  // The compiler sizes a temporary by the 12-bit operands, which a shifted accumulator is not among.
  if (isVector(operands[1])) return temporaryValue(true);
  const message = "a shifted accumulator goes through a scalar here, so every lane gets lane 0's result";
  emitter.findings.warnings.push(diagnose(at, message));
  return temporaryValue(false);
}

/** Gives the operand that holds the value, which is `destination` when that is a place. */
function lowerData(
  emitter: Emitter,
  expression: Expression,
  destination: Destination = 'narrow',
): DataOperand {
  const { at } = expression;
  const deliver = (value: DataOperand): DataOperand =>
    typeof destination === 'string' ? value : operate(emitter, at, 'copy', [value], destination);
  const folded = emitter.constantOf(expression);
  if (folded !== undefined) return deliver(literal(emitter, at, folded));
  switch (expression.kind) {
    case 'unary':
      if (at.text === '+') return lowerData(emitter, expression.operand, destination);
      if (at.text !== '-') throw unsupportedOperator(at, 'data');
      return operate(
        emitter,
        at,
        'subtract',
        [constant(0), lowerData(emitter, expression.operand)],
        destination,
      );
    case 'binary':
      return lowerBinary(emitter, expression, destination);
    case 'assign':
      return deliver(lowerDataAssignment(emitter, expression));
    case 'step':
      throw unsupportedOperator(at, 'data');
    case 'choice': {
      const result =
        typeof destination === 'string' ? temporaryValue(true, destination === 'wide') : destination;
      lowerChoice(emitter, expression, (arm) => lowerData(emitter, arm, result));
      return result;
    }
    case 'call':
      return lowerCall(emitter, expression, destination);
    default:
      return deliver(lowerPlace(emitter, expression));
  }
}

export function literal(emitter: Emitter, at: Token, value: number): DataOperand {
  const narrowed = narrowInt16(value);
  if (narrowed !== value) {
    emitter.findings.warnings.push(diagnose(at, `${value} does not fit in 12 bits, and becomes ${narrowed}`));
  }
  return constant(narrowed);
}

/** An operand for a comparison or a conversion, neither of which can read an accumulator. */
export function lowerNarrow(emitter: Emitter, expression: Expression): DataOperand {
  const operand = lowerData(emitter, expression);
  if (isWide(operand))
    throw errorAt(expression.at, 'an accumulator cannot be used here; copy it to a vint16 first');
  return operand;
}

function lowerBinary(
  emitter: Emitter,
  expression: ExpressionOf<'binary'>,
  destination: Destination,
): DataOperand {
  const { at, left, right, continuesChain } = expression;
  if (at.text === ',') {
    lowerEffect(emitter, left);
    return lowerData(emitter, right, destination);
  }
  // A run of one operator that ends in an accumulator is wide from its start.
  const first = lowerData(
    emitter,
    left,
    continuesChain && isWideDestination(destination) ? 'wide' : 'narrow',
  );
  if (at.text === '<<' || at.text === '>>') return lowerShift(emitter, expression, first, destination);
  const operation = ARITHMETIC.get(at.text);
  if (!operation) throw unsupportedOperator(at, 'data');
  return operate(emitter, at, operation, [first, lowerData(emitter, right)], destination);
}

function lowerShift(
  emitter: Emitter,
  { at, right }: ExpressionOf<'binary'>,
  source: DataOperand,
  destination: Destination,
): Place {
  const operation = at.text === '<<' ? 'shiftLeft' : 'shiftRight';
  const shift = (value: DataOperand, distance: DataOperand, to: Destination): Place =>
    operate(emitter, at, operation, [value, distance], to);
  const accumulator = source.kind !== 'constant' && source.kind !== 'register' && isWide(source) && source;
  let distance = emitter.constantOf(right);
  if (distance !== undefined) {
    // One instruction shifts by at most 3. The early steps on an accumulator overwrite it.
    const between = accumulator || (isWideDestination(destination) ? 'wide' : 'narrow');
    if (distance >= 2 ** INT_BITS) throw errorAt(right.at, 'this shift is too long');
    let value = source;
    for (; distance > LONGEST_SHIFT; distance -= LONGEST_SHIFT)
      value = shift(value, constant(LONGEST_SHIFT), between);
    return shift(value, constant(Math.max(0, distance)), destination);
  }
  if (isData(emitter, right)) return shift(source, lowerNarrow(emitter, right), destination);
  const operand = lowerInteger(emitter, right);
  const count: Register = operand.kind === 'register' ? operand : emitter.move(at, operand);
  if (!accumulator) return shift(source, count, destination);

  const [again, done] = [newLabel(), newLabel()];
  shift(accumulator, count, accumulator);
  const rest = emitter.integer(at, 'subtract', [count, constant(LONGEST_SHIFT)]);
  emitter.emit({ kind: 'branch', at, relation: '<=', operands: [rest, constant(0)], label: done });
  emitter.place(again, at);
  shift(accumulator, rest, accumulator);
  emitter.integer(at, 'subtract', [rest, constant(LONGEST_SHIFT)], rest);
  emitter.emit({ kind: 'branch', at, relation: '>', operands: [rest, constant(0)], label: again });
  emitter.place(done, at);
  return shift(accumulator, rest, destination);
}

function lowerCall(emitter: Emitter, call: ExpressionOf<'call'>, destination: Destination): Place {
  const { at } = call;
  const name = at.text.toUpperCase();
  const known = DATA_FUNCTIONS.get(name);
  if (!known) throw badCall(emitter, at);
  const [operation, count] = known;
  const operands = argumentsOf(call, count).map((arg) => lowerData(emitter, arg));
  // The shift opcodes take the distance first.
  if (operation.startsWith('shift')) operands.reverse();
  if (count === 3) {
    const message = `ztachip's compiler drops the third argument of ${at.text}; write the sum with operators`;
    emitter.findings.warnings.push(diagnose(at, message));
  }
  if (name !== 'FMS') return operate(emitter, at, operation, operands, destination);
  const negated = operate(emitter, at, operation, operands, 'wide');
  return operate(emitter, at, 'subtract', [constant(0), negated], destination);
}

export function lowerDataAssignment(emitter: Emitter, { at, target, value }: ExpressionOf<'assign'>): Place {
  const place = lowerPlace(emitter, target);
  if (at.text === '=') {
    lowerData(emitter, value, place);
    return place;
  }
  const operation = ARITHMETIC.get(at.text.slice(0, -1));
  if (!operation) throw unsupportedOperator(at, 'data');
  return operate(emitter, at, operation, [place, lowerData(emitter, value)], place);
}
