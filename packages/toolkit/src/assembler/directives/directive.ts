import type { Operands } from '../operands.ts';
import type { Unit } from '../unit.ts';

/** Reads its operands and acts on them. Any that it leaves are reported. */
export type Directive = (unit: Unit, operands: Operands) => void;

export type Directives = Readonly<Record<string, Directive>>;

/** Gives one directive each of the blank-separated `names`. */
export function named(names: string, directive: Directive): Directives {
  return Object.fromEntries(names.split(' ').map((name) => [name, directive]));
}

export const ignore: Directive = (_, operands) => {
  operands.rest();
};
