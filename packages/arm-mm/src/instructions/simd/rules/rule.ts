import { type SaturationStatus, saturateSignedBig, saturateUnsignedBig } from '@lanewise/numerics';
import { type Observation, observer } from '@lanewise/numerics/internal';
import type { V128 } from '@lanewise/toolkit/wasm';
import type { Segment } from '../segment.ts';

/** One lane of each operand: the sources `n` and `m`, and `d` if the rule reads the destination. */
export interface Lane {
  readonly n: bigint;
  readonly m: bigint;
  readonly d: bigint;
  readonly bits: number;
  /** For the few rules that also saturate along the way. */
  readonly status?: SaturationStatus;
}

/** One 128-bit segment of each operand. They are cheap to evaluate again. */
export interface Operands<M = V128> {
  readonly n: V128;
  readonly m: M;
  readonly d: V128;
}

/**
 * What an instruction does to each lane, whatever its encoding and vector length. `M` is `number`
 * where the second source is an immediate.
 */
export interface LaneRule<M = V128> {
  readonly summary: string;
  /** How the sources are read. The default is unsigned. */
  readonly signed?: boolean;
  /** The destination is signed and the sources are unsigned, or the reverse. */
  readonly changesSign?: boolean;
  /** Without this, the exact result wraps. */
  readonly saturates?: boolean;
  readonly readsDestination?: boolean;
  /** The result is a running sum, so the numerics report tells when it wraps. Leave `signed` out if either will do. */
  readonly accumulates?: boolean;
  exact(lane: Lane): bigint;
  /** The finished lanes, wrapped or saturated. */
  translate?(v: Segment, operands: Operands<M>): V128;
}

/** A rule that other rules can build on in both engines. */
export type TranslatedRule<M = V128> = LaneRule<M> & Required<Pick<LaneRule<M>, 'translate'>>;

function qualified(adjective: string, summary: string): string {
  return `${adjective} ${summary[0].toLowerCase()}${summary.slice(1)}`;
}

export function signed<Rule extends LaneRule<never>>(rule: Rule): Rule {
  return { ...rule, signed: true, summary: qualified('Signed', rule.summary) };
}

export function unsigned<Rule extends LaneRule<never>>(rule: Rule): Rule {
  return { ...rule, signed: false, summary: qualified('Unsigned', rule.summary) };
}

/** Adds the result of a rule that wraps to the destination. */
export function accumulating<M>(rule: TranslatedRule<M>): TranslatedRule<M> {
  return {
    ...rule,
    summary: `${rule.summary} and accumulate`,
    readsDestination: true,
    accumulates: true,
    exact: (lane) => lane.d + rule.exact(lane),
    translate: (v, operands) => v.add(operands.d, rule.translate(v, operands)),
  };
}

/** Marks a rule whose first source is a running sum. */
export function summing<Rule extends LaneRule<never>>(rule: Rule): Rule {
  return { ...rule, accumulates: true };
}

export function hasSignedResult({ signed = false, changesSign = false }: LaneRule<never>): boolean {
  return signed !== changesSign;
}

/** The rule's result for a destination lane of `bits` bits. Storing it in the lane wraps it. */
export function applyRule(rule: LaneRule<never>, lane: Lane, bits = lane.bits): bigint {
  const exact = rule.exact(lane);
  if (observer.active && rule.accumulates) observeSum(observer.active, rule, lane, exact);
  if (!rule.saturates) return exact;
  return (hasSignedResult(rule) ? saturateSignedBig : saturateUnsignedBig)(exact, bits, lane.status);
}

function observeSum(observation: Observation, rule: LaneRule<never>, lane: Lane, exact: bigint): void {
  const { bits } = lane;
  if (rule.signed !== undefined) {
    observation.sum(exact, { bits, signed: rule.signed });
    return;
  }
  const [n, m, d] = [lane.n, lane.m, lane.d].map((operand) => BigInt.asIntN(bits, operand));
  observation.signlessSum(rule.exact({ n, m, d, bits }), exact, bits);
  observation.operands(rule.readsDestination ? [d, n, m] : [n, m]);
}
