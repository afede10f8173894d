import { LanewiseError, printable } from '../errors.ts';
import { hex } from '../format.ts';
import type { SourceLine } from '../program.ts';

export const NUMERICS_KINDS = ['saturated', 'wrapped', 'nan', 'infinity', 'flushed'] as const;

export type NumericsKind = (typeof NUMERICS_KINDS)[number];

/** Where in a program something happened. */
export interface NumericsSite {
  /** Absent for C and pcore code. */
  readonly address?: number;
  readonly symbol?: string;
  readonly source?: SourceLine;
  /** The disassembly, or the name of an intrinsic. */
  readonly instruction: string;
}

/** An integer is a bigint only if it is too large for a number. Complex and Q32.32 values are decimal text. */
type Value = number | bigint | string;

/** What happened in one lane. */
export interface NumericsDetail {
  /** Where many units run the same code: which one, such as `pcore 3, thread 0`. */
  readonly unit?: string;
  /** The register or bank that takes the result. */
  readonly register?: string;
  /** Counts lanes of `laneBits` from the low end of `register`, or else elements of the result. */
  readonly lane?: number;
  readonly laneBits?: number;
  readonly operands: readonly Value[];
  /** The value that did not fit, where it is known. */
  readonly exact?: Value;
  /** What took its place. */
  readonly result?: Value;
}

/** One occurrence. */
export interface NumericsEvent extends NumericsSite, NumericsDetail {
  readonly kind: NumericsKind;
}

/** All the occurrences of one kind at one instruction. */
export interface NumericsFinding extends NumericsSite {
  readonly kind: NumericsKind;
  /** Each lane counts once for each time that the instruction ran. */
  readonly count: number;
  readonly first: NumericsDetail;
}

/** What a watch found, in the order in which each finding first occurred. */
export class NumericsReport {
  readonly findings: readonly NumericsFinding[];

  /** @internal */
  constructor(findings: readonly NumericsFinding[]) {
    this.findings = findings;
  }

  toString(): string {
    const { length } = this.findings;
    if (length === 0) return 'numerics: no findings';
    const lines = [
      `numerics: ${length} ${length === 1 ? 'finding' : 'findings'}`,
      ...this.findings.flatMap(describeFinding),
    ];
    return lines.map(printable).join('\n');
  }

  /** Values that JSON has no number for become text, such as `"Infinity"`. */
  toJSON(): object {
    const findings = this.findings.map(({ first, ...finding }) => ({
      ...finding,
      first: {
        ...first,
        operands: first.operands.map(jsonValue),
        exact: jsonValue(first.exact),
        result: jsonValue(first.result),
      },
    }));
    return { format: 1, findings };
  }
}

/** Thrown by `stop` for findings of the kinds in `failOn`. The message lists those, and `report` has all. */
export class NumericsError extends LanewiseError {
  override name = 'NumericsError';
  readonly report: NumericsReport;

  /** @internal */
  constructor(report: NumericsReport, failures: readonly NumericsFinding[]) {
    super(new NumericsReport(failures).toString());
    this.report = report;
  }
}

function describeFinding(finding: NumericsFinding): string[] {
  const { kind, instruction, count, first } = finding;
  const times = count === 1 ? 'once' : `${count} times`;
  const heading = `${describePlace(finding)}: ${kind} ${times}: ${instruction}`;
  const detail = describeDetail(first);
  return detail ? [heading, `  first: ${detail}`] : [heading];
}

function describePlace({ address, symbol, source }: NumericsSite): string {
  const place = source ? `${source.file}:${source.line}` : address === undefined ? undefined : hex(address);
  return [place, symbol && `<${symbol}>`].filter(Boolean).join(' ') || 'unknown place';
}

function describeDetail({ unit, register, lane, laneBits, operands, exact, result }: NumericsDetail): string {
  const where = [register, lane !== undefined && `lane ${lane} (${laneBits}-bit)`].filter(Boolean).join(' ');
  const parts = [
    unit,
    where,
    operands.length > 0 &&
      `${operands.length === 1 ? 'operand' : 'operands'} ${operands.map(valueText).join(', ')}`,
    result !== undefined &&
      `${exact === undefined ? 'gave' : `${valueText(exact)} became`} ${valueText(result)}`,
  ];
  return parts.filter(Boolean).join('; ');
}

function valueText(value: Value): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

function jsonValue(value: Value | undefined): number | string | undefined {
  if (value === undefined) return undefined;
  return typeof value === 'number' && Number.isFinite(value) && !Object.is(value, -0)
    ? value
    : valueText(value);
}
