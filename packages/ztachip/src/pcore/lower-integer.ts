// Expressions for the integer unit.

import { didYouMean, type SourceError } from '@lanewise/toolkit/isa';
import { type Emitter, temporaryRegister } from './emitter.ts';
import {
  constant,
  type IntegerOperand,
  type IntegerOperation,
  type Register,
  type Relation,
} from './instructions.ts';
import { lowerChoice, lowerEffect } from './lower-condition.ts';
import { DATA_FUNCTIONS, lowerNarrow } from './lower-data.ts';
import { lowerAddress } from './lower-place.ts';
import type { Expression, ExpressionOf } from './syntax.ts';
import { errorAt, type Token } from './tokens.ts';

const OPERATIONS = new Map<string, IntegerOperation>([
  ['+', 'add'],
  ['-', 'subtract'],
  ['*', 'multiply'],
  ['<<', 'shiftLeft'],
  ['>>', 'shiftRight'],
  ['&', 'and'],
  ['|', 'or'],
  ['^', 'xor'],
]);

const COMPARISONS = new Map<string, Relation>([
  ['LT', '<'],
  ['LE', '<='],
  ['GT', '>'],
  ['GE', '>='],
  ['EQ', '=='],
  ['NE', '!='],
]);

/** Gives the operand that holds the value, which is `target` when there is one. */
export function lowerInteger(emitter: Emitter, expression: Expression, target?: Register): IntegerOperand {
  const { at } = expression;
  const deliver = (value: IntegerOperand): IntegerOperand =>
    target ? emitter.move(at, value, target) : value;
  const folded = emitter.constantOf(expression);
  if (folded !== undefined) return deliver(constant(folded));
  switch (expression.kind) {
    case 'name': {
      const binding = emitter.lookUp(at);
      if (binding.kind !== 'variable' && binding.kind !== 'value') return deliver(binding);
      if (binding.kind === 'value' || binding.dimensions.length === 0) throw notAnInt(at);
      return deliver(lowerAddress(emitter, expression));
    }
    case 'unary':
      if (at.text === '&') return deliver(lowerAddress(emitter, expression.operand));
      if (at.text === '+') return lowerInteger(emitter, expression.operand, target);
      if (at.text !== '-') throw unsupportedOperator(at, 'ints');
      return emitter.integer(
        at,
        'subtract',
        [constant(0), lowerInteger(emitter, expression.operand)],
        target,
      );
    case 'binary':
      return lowerBinary(emitter, expression, target);
    case 'assign':
      return deliver(lowerIntegerAssignment(emitter, expression));
    case 'step': {
      const register = registerOf(emitter, expression.target);
      const result = expression.isPrefix ? register : emitter.move(at, register);
      lowerStep(emitter, expression);
      return deliver(result);
    }
    case 'choice': {
      const result = target ?? temporaryRegister();
      lowerChoice(emitter, expression, (arm) => lowerInteger(emitter, arm, result));
      return result;
    }
    case 'call':
      return lowerCall(emitter, expression, target ?? temporaryRegister());
    default:
      emitter.lookUp(at);
      throw notAnInt(at);
  }
}

function lowerBinary(
  emitter: Emitter,
  expression: ExpressionOf<'binary'>,
  target?: Register,
): IntegerOperand {
  const { at, left, right } = expression;
  if (at.text === ',') {
    lowerEffect(emitter, left);
    return lowerInteger(emitter, right, target);
  }
  const operation = OPERATIONS.get(at.text);
  if (!operation) throw unsupportedOperator(at, 'ints');
  const operands = [lowerInteger(emitter, left), lowerInteger(emitter, right)];
  const isLogical = at.text === '>>' && operands[0].kind === 'register' && operands[0].role === 'unsigned';
  return emitter.integer(at, isLogical ? 'shiftRightLogical' : operation, operands, target);
}

export function lowerIntegerAssignment(
  emitter: Emitter,
  { at, target, value }: ExpressionOf<'assign'>,
): Register {
  const register = registerOf(emitter, target);
  if (at.text === '=') {
    lowerInteger(emitter, value, register);
    return register;
  }
  const operation = OPERATIONS.get(at.text.slice(0, -1));
  if (!operation) throw unsupportedOperator(at, 'ints');
  return emitter.integer(at, operation, [register, lowerInteger(emitter, value)], register);
}

export function lowerStep(emitter: Emitter, { at, target }: ExpressionOf<'step'>): void {
  const register = registerOf(emitter, target);
  emitter.integer(at, at.text === '++' ? 'add' : 'subtract', [register, constant(1)], register);
}

function registerOf(emitter: Emitter, { kind, at }: Expression): Register {
  const binding = kind === 'name' ? emitter.lookUp(at) : undefined;
  if (binding?.kind === 'register') return binding;
  if (binding?.kind === 'constant') throw errorAt(at, 'the counter of an unrolled loop cannot be changed');
  throw errorAt(at, 'expected an int or pointer variable here');
}

function lowerCall(emitter: Emitter, call: ExpressionOf<'call'>, target: Register): Register {
  const { at } = call;
  const name = at.text.toUpperCase();
  const relation = COMPARISONS.get(name);
  if (!relation && name !== 'ASN_RAW') throw DATA_FUNCTIONS.has(name) ? notAnInt(at) : badCall(emitter, at);
  const operands = argumentsOf(call, relation ? 2 : 1).map((arg) => lowerNarrow(emitter, arg));
  emitter.emit(
    relation ? { kind: 'compare', at, relation, target, operands } : { kind: 'raw', at, target, operands },
  );
  return target;
}

export function argumentsOf({ at, args }: ExpressionOf<'call'>, count: number): readonly Expression[] {
  if (args.length === count) return args;
  throw errorAt(at, `${at.text} takes ${count} ${count === 1 ? 'argument' : 'arguments'}`);
}

export function badCall(emitter: Emitter, at: Token): SourceError {
  const name = at.text.toUpperCase();
  if (COMPARISONS.has(name) || name === 'ASN_RAW') return errorAt(at, `${at.text} gives an int, not data`);
  if (emitter.plainFunctions.has(at.text)) {
    return errorAt(at, `the hardware has no call instruction; make '${at.text}' a macro`);
  }
  const known = [...COMPARISONS.keys(), 'ASN_RAW', ...DATA_FUNCTIONS.keys()];
  return errorAt(at, `there is no function '${at.text}'${didYouMean(at.text, known)}`);
}

function notAnInt(at: Token): SourceError {
  return errorAt(at, `'${at.text}' is data, and an int is needed here; ASN_RAW(x) converts one`);
}

export function unsupportedOperator(at: Token, kind: 'ints' | 'data'): SourceError {
  if (/^([<>=!]=|[<>!]|&&|\|\|)$/.test(at.text)) return errorAt(at, `'${at.text}' works only in a condition`);
  if (at.text === '*') return errorAt(at, "write 'p[0]' for '*p'");
  return errorAt(at, `the pcores have no '${at.text}' for ${kind}`);
}
