import { ACCUMULATORS, GLOBALS, INT_REGISTERS, LANES, PCORE_WORDS, POINTER_REGISTERS } from '../hardware.ts';
import { requireConstant } from './constant.ts';
import type { Register, Variable } from './instructions.ts';
import type { Declaration } from './syntax.ts';
import { errorAt } from './tokens.ts';

export type Member = Variable | Register;

/** How much of each store is taken. */
export interface Usage {
  shared: number;
  private: number;
  accumulator: number;
  ints: number;
  pointers: number;
}

export interface ClassLayout {
  readonly members: ReadonlyMap<string, Member>;
  readonly usage: Readonly<Usage>;
}

export function roundToVector(words: number): number {
  return Math.ceil(words / LANES) * LANES;
}

/** The variable's dimensions, with the lanes as one more. */
export function shapeOf({ dimensions, isVector }: Variable): number[] {
  return isVector ? [...dimensions, LANES] : [...dimensions];
}

export function elementCount(shape: readonly number[]): number {
  return shape.reduce((count, size) => count * size, 1);
}

export function isAccumulator({ type }: Declaration): boolean {
  return type === 'int32' || type === 'vint32';
}

/** The kind of register that a declaration asks for, if it asks for one. */
export function registerRole(declaration: Declaration): Register['role'] | undefined {
  const { at, type, isPointer, isShared, dimensions } = declaration;
  if (type === 'void' || type === 'float') throw errorAt(at, `the hardware has no ${type} variables`);
  const isInt = type === 'int' || type === 'unsigned';
  if (isShared && (isInt || isPointer || isAccumulator(declaration))) {
    throw errorAt(at, 'only int16 and vint16 can be shared');
  }
  if (!isInt && !isPointer) return undefined;
  if (dimensions.length > 0) throw errorAt(at, 'ints and pointers cannot be arrays');
  if (!isPointer && isInt) return type;
  if (type === 'int16' || type === 'vint16') return type === 'int16' ? 'word-pointer' : 'vector-pointer';
  throw errorAt(at, 'a pointer must point to int16 or vint16');
}

/** Gives data or accumulators the next free address. */
export function allocate(declaration: Declaration, usage: Usage): Variable {
  const { at, type, isShared } = declaration;
  const dimensions = declaration.dimensions.map((dimension) => {
    const size = requireConstant(dimension, 'the size of an array');
    if (size > 0 && size <= PCORE_WORDS) return size;
    throw errorAt(dimension.at, `the size of an array must be from 1 to ${PCORE_WORDS}, not ${size}`);
  });
  const space = isAccumulator(declaration) ? 'accumulator' : isShared ? 'shared' : 'private';
  const isVector = type !== 'int16';
  const hasLanes = isVector && space !== 'accumulator';
  const address = hasLanes ? roundToVector(usage[space]) : usage[space];
  usage[space] = address + elementCount(dimensions) * (hasLanes ? LANES : 1);
  if (usage.accumulator > ACCUMULATORS) {
    throw errorAt(
      at,
      `out of accumulators: this makes ${usage.accumulator}, and a thread has ${ACCUMULATORS}`,
    );
  }
  return { kind: 'variable', name: at.text, space, isVector, dimensions, address };
}

/** Vectors come first; within each kind the order is that of declaration. */
function inLayoutOrder(declarations: readonly Declaration[]): Declaration[] {
  const names = new Set<string>();
  for (const { at } of declarations) {
    if (names.has(at.text)) throw errorAt(at, `'${at.text}' is declared twice`);
    names.add(at.text);
  }
  const rank = ({ type, isPointer }: Declaration): number => Number(type !== 'vint16' || isPointer);
  return [...declarations].sort((a, b) => rank(a) - rank(b));
}

/** Every class starts at the same addresses, just after the file's literals. */
export function layOutClass(declarations: readonly Declaration[], literalCount: number): ClassLayout {
  const usage = { shared: roundToVector(literalCount), private: 0, accumulator: 0, ints: 0, pointers: 0 };
  const members = new Map<string, Member>();
  for (const declaration of inLayoutOrder(declarations)) {
    const { at, isGlobal, isPointer } = declaration;
    if (isGlobal) throw errorAt(at, "only an operator's int parameter can be _global");
    const role = registerRole(declaration);
    if (!role) {
      members.set(at.text, allocate(declaration, usage));
      continue;
    }
    const slot = isPointer ? INT_REGISTERS + usage.pointers++ : usage.ints++;
    if (usage.ints > INT_REGISTERS || usage.pointers > POINTER_REGISTERS) {
      throw errorAt(
        at,
        `out of registers: a thread has ${INT_REGISTERS} ints and ${POINTER_REGISTERS} pointers`,
      );
    }
    members.set(at.text, { kind: 'register', role, name: at.text, slot });
  }
  return { members, usage };
}

export interface ParameterLayout {
  /** The words that the host writes, which for an `int` are copied to a register on entry. */
  readonly parameters: ReadonlyMap<string, Variable>;
  /** The names of the `_global` parameters, in order. */
  readonly globals: readonly string[];
}

export function layOutParameters(declarations: readonly Declaration[], usage: Usage): ParameterLayout {
  const parameters = new Map<string, Variable>();
  const globals: string[] = [];
  usage.private = roundToVector(usage.private);
  for (const declaration of inLayoutOrder(declarations)) {
    const { at, isPointer, isShared, isGlobal } = declaration;
    if (isPointer || isShared || isAccumulator(declaration)) {
      throw errorAt(at, 'a parameter must be int16, vint16, int or _global int');
    }
    const isInt = !!registerRole(declaration);
    if (!isGlobal)
      parameters.set(at.text, allocate(isInt ? { ...declaration, type: 'int16' } : declaration, usage));
    else if (!isInt) throw errorAt(at, 'only an int can be _global');
    else if (globals.push(at.text) > GLOBALS)
      throw errorAt(at, `at most ${GLOBALS} parameters can be _global`);
  }
  return { parameters, globals };
}
