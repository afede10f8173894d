import type { Diagnostic } from '@lanewise/toolkit';

/** What was noticed in sources that run all the same. */
export interface Findings {
  /** Spellings that Lanewise accepts and ztachip's own compiler rejects. */
  readonly unportable: Diagnostic[];
  /** Code that compiles for the hardware, but does not do what it seems to say. */
  readonly warnings: Diagnostic[];
}

export function noFindings(): Findings {
  return { unportable: [], warnings: [] };
}

/** An unrolled loop meets the same place many times. */
export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const keyOf = ({ file, line, column, message }: Diagnostic): string =>
    `${file}:${line}:${column}:${message}`;
  return [...new Map(diagnostics.map((it) => [keyOf(it), it])).values()];
}
