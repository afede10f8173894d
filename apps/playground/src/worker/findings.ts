// Words the findings of a numerics watch as warnings, one for each line and kind.

import type { NumericsDetail, NumericsFinding, NumericsKind, NumericsReport } from '@lanewise/toolkit';
import type { Problem } from '../protocol.ts';
import { warning } from './problems.ts';
import { counted } from './session.ts';

const VERBS: Record<NumericsKind, string> = {
  saturated: 'saturated',
  wrapped: 'wrapped',
  nan: 'gave NaN',
  infinity: 'gave infinity',
  flushed: 'flushed a subnormal',
};

export class Findings {
  /** A line of a macro or an unrolled loop has findings at many addresses. */
  private readonly byLine = new Map<string, NumericsFinding>();

  add(report: NumericsReport | undefined): this {
    for (const finding of report?.findings ?? []) {
      const { kind, source, address, instruction, count } = finding;
      const key = JSON.stringify([kind, source ?? address, address === undefined && instruction]);
      const known = this.byLine.get(key);
      this.byLine.set(key, known ? { ...known, count: known.count + count } : finding);
    }
    return this;
  }

  warnings(): Problem[] {
    return [...this.byLine.values()].map(({ kind, instruction, count, first, source }) => {
      const heading = `${VERBS[kind]} ${count === 1 ? 'once' : counted(count, 'time')}: ${instruction.replace(/\s+/g, ' ')}`;
      const detail = describe(first);
      return warning(detail ? `${heading}\n  first: ${detail}` : heading, source);
    });
  }
}

function describe({ unit, register, lane, operands, exact, result }: NumericsDetail): string {
  const parts = [
    unit,
    [register, lane !== undefined && `lane ${lane}`].filter(Boolean).join(' '),
    exact === undefined && operands.length > 0 && `from ${operands.join(' and ')}`,
    exact !== undefined && result !== undefined && `${exact} became ${result}`,
  ];
  return parts.filter(Boolean).join(', ');
}
