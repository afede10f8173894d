import type { NumericsSite } from '@lanewise/toolkit';
import type { NumericsWatches } from '@lanewise/toolkit/internal';
import type { WatchStep } from '../engine/reference.ts';
import type { InstructionOf } from '../pcore/instructions.ts';
import { diagnose } from '../pcore/tokens.ts';

/** Reports what happens in an operator at its line of the `.p` file. */
export function watchSteps(watches: NumericsWatches, operator: string): WatchStep {
  const siteOf = ({ at, operation }: InstructionOf<'vector'>): NumericsSite => {
    const { file, line, sourceLine } = diagnose(at, operation);
    return { symbol: operator, source: { file, line }, instruction: `${operation} in ${sourceLine.trim()}` };
  };
  return (instruction, execute) => watches.run(execute, () => siteOf(instruction));
}
