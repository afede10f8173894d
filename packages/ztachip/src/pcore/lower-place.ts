// Turns names and indices into the hardware's addressing modes.

import { LANES, SHARED_POINTER } from '../hardware.ts';
import type { Emitter } from './emitter.ts';
import {
  constant,
  type IntegerOperand,
  isPointer,
  type Place,
  type Register,
  type Variable,
} from './instructions.ts';
import { elementCount, shapeOf } from './layout.ts';
import { lowerInteger } from './lower-integer.ts';
import type { Expression } from './syntax.ts';
import { errorAt, type Token } from './tokens.ts';

interface Offset {
  readonly offset: number;
  readonly index?: Register;
}

/** An instruction has three bits for the offset from a pointer. */
const LARGEST_POINTER_OFFSET = 7;

function splitIndices(expression: Expression): { at: Token; indices: Expression[] } {
  const indices: Expression[] = [];
  let base = expression;
  for (; base.kind === 'index'; base = base.base) indices.unshift(base.index);
  if (base.kind !== 'name') throw errorAt(base.at, 'expected a variable here');
  return { at: base.at, indices };
}

export function lowerPlace(emitter: Emitter, expression: Expression): Place {
  const { at, indices } = splitIndices(expression);
  const base = emitter.lookUp(at);
  if (base.kind === 'value') return base;
  if (base.kind === 'variable') return variablePlace(emitter, at, base, indices);
  if (base.kind !== 'register' || !isPointer(base)) {
    throw errorAt(
      at,
      `'${at.text}' is an int, and the hardware cannot turn one into data; pass an int16 instead`,
    );
  }
  if (indices.length !== 1) throw errorAt(at, `the pointer '${at.text}' takes one index`);
  const { offset, index } = sumIndices(emitter, at, indices, [1]);
  const pointee = { kind: 'memory', isVector: base.role === 'vector-pointer', base } as const;
  if (offset >= 0 && offset <= LARGEST_POINTER_OFFSET) return { ...pointee, offset, index };
  return {
    ...pointee,
    offset: 0,
    index: emitter.integer(at, 'add', [index ?? constant(0), constant(offset)]),
  };
}

function variablePlace(emitter: Emitter, at: Token, base: Variable, indices: Expression[]): Place {
  const rank = base.dimensions.length;
  const mayPickLane = base.isVector && base.space !== 'accumulator';
  if (indices.length < rank || indices.length > rank + Number(mayPickLane)) {
    const lane = mayPickLane ? ', and one more for a lane' : '';
    throw errorAt(at, `'${at.text}' takes ${rank} ${rank === 1 ? 'index' : 'indices'}${lane}`);
  }
  const found = locate(emitter, at, base, indices);
  if (base.space === 'accumulator') return { kind: 'accumulator', base, ...found };
  return { kind: 'memory', isVector: base.isVector && indices.length === rank, base, ...found };
}

/** Counts in vectors, unless the variable is scalar or a lane is picked. */
function locate(emitter: Emitter, at: Token, variable: Variable, indices: Expression[]): Offset {
  const picksLane = indices.length > variable.dimensions.length;
  const shape = picksLane ? shapeOf(variable) : variable.dimensions;
  const strides = indices.map((_, i) => elementCount(shape.slice(i + 1)));
  const { offset, index } = sumIndices(emitter, at, indices, strides);
  const countsVectors = variable.isVector && !picksLane && variable.space !== 'accumulator';
  return { offset: offset + variable.address / (countsVectors ? LANES : 1), index };
}

function sumIndices(emitter: Emitter, at: Token, indices: Expression[], strides: number[]): Offset {
  let offset = 0;
  let sum: IntegerOperand | undefined;
  for (const [i, expression] of indices.entries()) {
    const { fixed, varying } = splitConstant(emitter, expression);
    offset = (offset + fixed * strides[i]) | 0;
    if (!varying) continue;
    let term = lowerInteger(emitter, varying);
    if (strides[i] !== 1) term = emitter.integer(at, 'multiply', [term, constant(strides[i])]);
    sum = sum ? emitter.integer(at, 'add', [sum, term]) : term;
  }
  return { offset, index: !sum || sum.kind === 'register' ? sum : emitter.move(at, sum) };
}

/** The constant in `i + 3` costs no instruction. */
function splitConstant(emitter: Emitter, index: Expression): { fixed: number; varying?: Expression } {
  const fixed = emitter.constantOf(index);
  if (fixed !== undefined) return { fixed };
  const operator = index.at.text;
  if (index.kind === 'binary' && (operator === '+' || operator === '-')) {
    const [left, right] = [emitter.constantOf(index.left), emitter.constantOf(index.right)];
    if (right !== undefined) return { fixed: operator === '+' ? right : -right, varying: index.left };
    if (left !== undefined && operator === '+') return { fixed: left, varying: index.right };
  }
  return { fixed: 0, varying: index };
}

/** The value of `&a[i]`, `&p[i]` or a bare array name. */
export function lowerAddress(emitter: Emitter, expression: Expression): IntegerOperand {
  const { at, indices } = splitIndices(expression);
  const base = emitter.lookUp(at);
  if (base.kind === 'register' && isPointer(base) && indices.length === 1) {
    return emitter.integer(at, 'add', [base, lowerInteger(emitter, indices[0])]);
  }
  if (base.kind !== 'variable' || base.space === 'accumulator') {
    throw errorAt(at, 'only int16 and vint16 variables have an address');
  }
  if (indices.length > shapeOf(base).length) throw errorAt(at, `'${at.text}' has too many indices`);
  const { offset, index } = locate(emitter, at, base, indices);
  const address = constant(offset + (base.space === 'shared' ? SHARED_POINTER : 0));
  return index ? emitter.integer(at, 'add', [address, index]) : address;
}
