import type { RelocationRule } from './architecture.ts';

export type RelocationFormula = RelocationRule['value'];

export type RelocationEncoding = Omit<RelocationRule, 'name' | 'value'>;

/** A line of a processor supplement's table of relocations. */
export type RelocationRow = readonly [
  type: number,
  name: string,
  formula: RelocationFormula,
  encoding: RelocationEncoding,
];

export const absolute: RelocationFormula = ({ S, A }) => S + A;
export const relative: RelocationFormula = ({ S, A, P }) => S + A - P;

/** The rules by type. `prefix` starts each name, as `R_RISCV_` does. */
export function rulesOfRows(prefix: string, rows: readonly RelocationRow[]): Record<number, RelocationRule> {
  return Object.fromEntries(
    rows.map(([type, name, value, encoding]) => [type, { name: prefix + name, value, ...encoding }]),
  );
}
