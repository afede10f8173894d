import type { Expression } from './syntax.ts';
import { errorAt } from './tokens.ts';

const OPERATORS: Readonly<Record<string, (a: number, b: number) => number | boolean>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => Math.trunc(a) % Math.trunc(b),
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

/** The value of a name that is constant for now, as the counter of an unrolled loop is. */
export type Counters = (name: string) => number | undefined;

export function applyOperator(operator: string, a: number, b: number): number {
  return Math.fround(Number(OPERATORS[operator](a, b)));
}

/** Folds in single precision, as ztachip's compiler does: `7 / 2 * 2` is 7. */
function fold(expression: Expression, counters: Counters): number | undefined {
  const { text } = expression.at;
  if (expression.kind === 'number') return expression.value;
  if (expression.kind === 'name') return counters(text);
  if (expression.kind === 'unary' && (text === '-' || text === '+')) {
    const value = fold(expression.operand, counters);
    return value !== undefined && text === '-' ? -value : value;
  }
  if (expression.kind === 'choice') {
    const test = fold(expression.test, counters);
    return test === undefined ? undefined : fold(test ? expression.ifTrue : expression.ifFalse, counters);
  }
  if (expression.kind !== 'binary' || !(text in OPERATORS)) return undefined;
  const right = fold(expression.right, counters);
  const left = right === undefined ? undefined : fold(expression.left, counters);
  if (left === undefined || right === undefined) return undefined;
  const value = applyOperator(text, left, right);
  if (!Number.isFinite(value)) throw errorAt(expression.at, 'this constant divides by zero or overflows');
  return value;
}

/** The integer that an expression stands for, if it is constant. */
export function constantValue(
  expression: Expression,
  counters: Counters = () => undefined,
): number | undefined {
  const value = fold(expression, counters);
  return value === undefined ? undefined : value | 0;
}

export function requireConstant(expression: Expression, what: string, counters?: Counters): number {
  const value = constantValue(expression, counters);
  if (value === undefined) throw errorAt(expression.at, `${what} must be a constant`);
  return value;
}
