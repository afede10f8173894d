import { type Definition, definitionOf } from './define.ts';
import * as derived from './derived.ts';
import * as instructions from './instructions.ts';

let known: ReadonlyMap<string, Definition> | undefined;

export function intrinsicsByName(): ReadonlyMap<string, Definition> {
  known ??= new Map(
    Object.entries({ ...instructions, ...derived }).map(([name, it]) => [name, definitionOf(it)]),
  );
  return known;
}

/** The control registers that an intrinsic can read or change. */
export const INTRINSIC_REGISTERS = ['csr', 'fadcr', 'faucr', 'fmcr', 'gfpgfr', 'gplya', 'gplyb'] as const;
