import { Observation, type Occurrence, observing } from '@lanewise/numerics/internal';
import { LanewiseError } from '../errors.ts';
import { didYouMean } from '../suggest.ts';
import {
  NUMERICS_KINDS,
  type NumericsDetail,
  NumericsError,
  type NumericsEvent,
  type NumericsFinding,
  type NumericsKind,
  NumericsReport,
  type NumericsSite,
} from './report.ts';

export interface NumericsOptions {
  /** The kinds to look for. By default, all. Those in `failOn` are always among them. */
  readonly kinds?: readonly NumericsKind[];
  /** Makes `stop` throw a `NumericsError` if there is a finding of one of these kinds. */
  readonly failOn?: readonly NumericsKind[];
  /** Gets every occurrence, once its instruction has finished. */
  onEvent?(event: NumericsEvent): void;
}

export interface NumericsWatch {
  /** Ends the watch, and gives what it found. */
  stop(): NumericsReport;
}

/** The watches on one machine. Whatever runs its instructions or intrinsics passes them through `run`. */
export class NumericsWatches {
  private readonly collectors = new Set<Collector>();
  private readonly observation = new Observation();

  get isWatching(): boolean {
    return this.collectors.size > 0;
  }

  start(options: NumericsOptions = {}): NumericsWatch {
    const collector = new Collector(options);
    this.collectors.add(collector);
    return {
      stop: () => {
        this.collectors.delete(collector);
        return collector.finish();
      },
    };
  }

  /** Runs one step. `siteOf` is asked only if something happens in it. */
  run<Result>(step: () => Result, siteOf: (instruction: Occurrence['instruction']) => NumericsSite): Result {
    try {
      return observing(this.observation, step);
    } finally {
      const occurrences = this.observation.take();
      // A listener may do arithmetic of its own.
      if (occurrences.length > 0) observing(undefined, () => this.publish(occurrences, siteOf));
    }
  }

  private publish(
    occurrences: readonly Occurrence[],
    siteOf: (instruction: Occurrence['instruction']) => NumericsSite,
  ): void {
    const sites = new Map<number | undefined, { site: NumericsSite; key: string }>();
    // A lane may go wrong at several steps of one instruction. The first is the cause.
    const seen = new Set<string>();
    for (const occurrence of occurrences) {
      const { kind, register, lane, instruction } = occurrence;
      const identity = `${kind} ${register} ${lane} ${instruction?.address}`;
      if (seen.has(identity)) continue;
      seen.add(identity);
      const known = sites.get(instruction?.address) ?? withKey(siteOf(instruction));
      sites.set(instruction?.address, known);
      const detail = detailOf(occurrence);
      for (const collector of this.collectors) collector.add(kind, known.site, known.key, detail);
    }
  }
}

/** Checks a list of kinds that a user gave. `what` names the option. */
export function checkKinds(what: string, kinds: readonly string[]): readonly NumericsKind[] {
  if (!Array.isArray(kinds))
    throw new LanewiseError(`${what} takes an array of kinds, such as ['saturated']`);
  return kinds.map((kind) => {
    if (NUMERICS_KINDS.includes(kind)) return kind;
    const hint = didYouMean(String(kind), NUMERICS_KINDS) || `; the kinds are ${NUMERICS_KINDS.join(', ')}`;
    throw new LanewiseError(`${what}: there is no kind of finding '${kind}'${hint}`);
  });
}

class Collector {
  private readonly kinds: ReadonlySet<NumericsKind>;
  private readonly failOn: readonly NumericsKind[];
  private readonly onEvent: NumericsOptions['onEvent'];
  private readonly findings = new Map<string, NumericsFinding & { count: number }>();

  constructor({ kinds = NUMERICS_KINDS, failOn = [], onEvent }: NumericsOptions) {
    this.failOn = checkKinds('failOn', failOn);
    this.kinds = new Set([...checkKinds('kinds', kinds), ...failOn]);
    this.onEvent = onEvent;
  }

  add(kind: NumericsKind, site: NumericsSite, siteKey: string, detail: NumericsDetail): void {
    if (!this.kinds.has(kind)) return;
    const key = `${kind} ${siteKey}`;
    const finding = this.findings.get(key);
    if (finding) finding.count++;
    else this.findings.set(key, { kind, ...site, count: 1, first: detail });
    this.onEvent?.({ kind, ...site, ...detail });
  }

  finish(): NumericsReport {
    const report = new NumericsReport([...this.findings.values()]);
    const failures = report.findings.filter(({ kind }) => this.failOn.includes(kind));
    if (failures.length > 0) throw new NumericsError(report, failures);
    return report;
  }
}

function withKey(site: NumericsSite): { site: NumericsSite; key: string } {
  const { address, symbol, source, instruction } = site;
  return {
    site: definedOnly(site),
    key: [address, symbol, source?.file, source?.line, instruction].join('\0'),
  };
}

function detailOf({
  unit,
  register,
  lane,
  laneBits,
  operands = [],
  exact,
  result,
}: Occurrence): NumericsDetail {
  return definedOnly({
    unit,
    register,
    lane,
    laneBits: lane === undefined ? undefined : laneBits,
    operands: operands.map(plainest),
    exact: exact === undefined ? undefined : plainest(exact),
    result: result === undefined ? undefined : plainest(result),
  });
}

function plainest(value: number | bigint | string): number | bigint | string {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function definedOnly<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}
