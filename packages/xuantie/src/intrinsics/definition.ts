import { LanewiseError } from '@lanewise/toolkit';
import type { Feature } from '../config.ts';
import type { Operation, ValueType } from '../instructions/operation.ts';
import type { Bus, Transfer } from '../instructions/vdsp/transfers.ts';
import { type Range, whyOutside } from '../syntax/operands.ts';

export interface IntrinsicParameter {
  /** The letter of the operand that it feeds, in lower case. */
  readonly name: string;
  readonly type: ValueType;
  /** It is the address of values of `type`. */
  readonly isPointer?: boolean;
  /** The values that an immediate may have. */
  readonly range?: Range;
}

/** The state that an intrinsic may use. */
export interface IntrinsicContext {
  readonly fcr?: number;
  readonly memory?: Bus;
}

/** One instruction that does what a call does. */
export interface InstructionCall {
  readonly assembly: string;
  /** What to put in registers first. */
  readonly registers: Readonly<Record<string, bigint>>;
  /** The registers that then hold the result, low part first. */
  readonly results: readonly string[];
}

/** An intrinsic, with arguments and result as bit patterns that have lane 0 at the low end. */
export interface IntrinsicDefinition {
  readonly name: string;
  readonly summary: string;
  readonly parameters: readonly IntrinsicParameter[];
  /** A store has none. */
  readonly result?: ValueType;
  /** Throws if an immediate is out of range. A store gives 0. */
  evaluate(args: readonly bigint[], context?: IntrinsicContext): bigint;
  /** The routines of libcc-rt have none. */
  instructionFor?(args: readonly bigint[]): InstructionCall;
}

/** With what the C header is made from. */
export interface CatalogueEntry extends IntrinsicDefinition {
  readonly feature?: Feature;
  readonly operation?: Operation;
  readonly transfer?: Transfer;
}

export function requireArgumentCount(
  { name, parameters }: Pick<IntrinsicDefinition, 'name' | 'parameters'>,
  count: number,
): void {
  if (count === parameters.length) return;
  throw new LanewiseError(
    `${name} takes ${parameters.length} argument${parameters.length === 1 ? '' : 's'}, not ${count}`,
  );
}

/** The arguments by parameter name, once the immediates have been checked. */
export function namedArguments(
  name: string,
  parameters: readonly IntrinsicParameter[],
  args: readonly bigint[],
): Record<string, bigint> {
  requireArgumentCount({ name, parameters }, args.length);
  const named: Record<string, bigint> = {};
  for (const [index, { name: letter, range }] of parameters.entries()) {
    const value = range ? BigInt.asIntN(32, args[index]) : args[index];
    const limit = range && whyOutside(range, value);
    if (limit) throw new LanewiseError(`argument ${index + 1} of ${name} must be ${limit}, not ${value}`);
    named[letter] = value;
  }
  return named;
}

/** In C. */
export function prototypeOf({ name, parameters, result }: IntrinsicDefinition): string {
  const declared = parameters.map(
    ({ name, type, isPointer, range }) =>
      `${range ? 'const ' : ''}${type.cName} ${isPointer ? '*' : ''}${name}`,
  );
  return `${result?.cName ?? 'void'} ${name}(${declared.join(', ')})`;
}
