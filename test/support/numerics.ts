// What must hold of the numerics report for any instruction of any target.

import { bf16, e4m3, e5m2, f16, f16Alternative, f32, f64 } from '../../packages/numerics/src/index.ts';
import type { Machine, NumericsEvent, NumericsKind } from '../../packages/toolkit/src/index.ts';
import { runToOutcome } from '../../packages/toolkit/src/testing.ts';
import { DEPTH } from './cases.ts';

/** Any one of these kinds will do. */
export type Kinds = readonly NumericsKind[];

export const SATURATED: Kinds = ['saturated'];
export const WRAPPED: Kinds = ['wrapped'];
/** A conversion that is out of range raises invalid too. */
export const INVALID: Kinds = ['nan', 'saturated', 'wrapped'];
/** Some rounding modes overflow to the largest finite value. */
export const OVERFLOW: Kinds = ['infinity', 'saturated'];
export const FLOAT_TROUBLE: Kinds = ['nan', 'infinity', 'saturated', 'flushed'];

export interface Sweep<Form> {
  machine: Machine;
  forms: readonly Form[];
  /** Forms with one name are tried together. */
  nameOf(form: Form): string;
  /** What some instance of the form must be able to report, going by its name or summary alone. */
  expected(form: Form): Kinds | undefined;
  /** Loads a random instance, and gives a function that puts the machine in one random state. */
  prepare(form: Form): () => void;
  /** What the ISA's own sticky flags say has happened. */
  flagged?(): Kinds[];
  /** Instructions whose later steps can change a lane after it has gone wrong. */
  indirect?: RegExp;
  /** Instructions whose result is not in a register. */
  unplaced?: RegExp;
  /** Whether a lane holds what an event says, where that is not plain bits or a float. */
  holds?(event: NumericsEvent, lane: bigint): boolean;
}

const MOST_INSTANCES = 1000;
const STATES_FOR_EACH = 4;
const FORMATS = { 8: [e4m3, e5m2], 16: [f16, bf16, f16Alternative], 32: [f32], 64: [f64] };

function holds({ kind, result, laneBits }: NumericsEvent, lane: bigint) {
  const floats = (FORMATS[laneBits] ?? []).map((format) => format.toNumber(format.fromBits(lane)));
  if (kind === 'flushed') return true;
  if (kind === 'nan') return floats.some(Number.isNaN);
  if (floats.includes(Number(result))) return true;
  const isInteger = typeof result === 'bigint' || Number.isInteger(result);
  return isInteger && BigInt.asUintN(laneBits, BigInt(result)) === lane;
}

function checkPlace<Form>(sweep: Sweep<Form>, event: NumericsEvent) {
  const { register, lane, laneBits, instruction } = event;
  const { registers } = sweep.machine;
  if (event.operands.length === 0) return 'there are no operands';
  if (register === undefined) return sweep.unplaced?.test(instruction) ? undefined : 'there is no register';
  if (!registers.has(register)) return `there is no register ${register}`;
  if (lane === undefined) return undefined;
  if ((lane + 1) * laneBits > 8 * registers.bytes(register).length) return `${register} has no lane ${lane}`;
  const value = BigInt.asUintN(laneBits, registers.get(register) >> BigInt(lane * laneBits));
  if (holds(event, value) || sweep.holds?.(event, value) || sweep.indirect?.test(instruction))
    return undefined;
  return `lane ${lane} of ${register} is 0x${value.toString(16)}, but was ${event.kind} to ${event.result}`;
}

/** Runs one state. With `compares`, it is run without a watch too. */
function trial<Form>(
  sweep: Sweep<Form> & { stateBytes: number },
  form: Form,
  setState: () => void,
  compares: boolean,
  failures: Map<string, string>,
) {
  const { machine } = sweep;
  const run = () => {
    machine.pc = machine.program.entry;
    return runToOutcome(machine, 100);
  };
  const state = () => machine.memory.linear.slice(0, sweep.stateBytes);
  setState();
  const start = compares && state();
  const unwatched = compares && { outcome: run(), state: state() };
  if (start) machine.memory.linear.set(start);
  const events: NumericsEvent[] = [];
  const watch = machine.watchNumerics({ onEvent: (event) => events.push(event) });
  const outcome = run();
  watch.stop();

  const unreported = sweep.flagged?.().find((kinds) => !events.some(({ kind }) => kinds.includes(kind)));
  const problem = [
    unwatched &&
      (outcome !== unwatched.outcome || Buffer.compare(state(), unwatched.state)) &&
      'the watch changed the result',
    unreported && `a flag is set, but nothing was reported as ${unreported.join(' or ')}`,
    ...events.map((event) => checkPlace(sweep, event)),
  ].find(Boolean);
  if (problem) failures.set(sweep.nameOf(form), `${events[0]?.instruction ?? ''}: ${problem}`);
  return events;
}

/** Tries every form, and goes on with each name until it has reported what it must. Gives what went wrong. */
export function sweepNumerics<Form>(sweep: Sweep<Form>) {
  const failures = new Map<string, string>();
  const sized = { ...sweep, stateBytes: sweep.machine.snapshot().state.length };
  const byName = new Map<string, Form[]>();
  for (const form of sweep.forms)
    byName.set(sweep.nameOf(form), [...(byName.get(sweep.nameOf(form)) ?? []), form]);
  for (const [name, forms] of byName) {
    let awaited = forms.map(sweep.expected).find(Boolean);
    for (let n = 0; n < forms.length * DEPTH || (awaited && n < MOST_INSTANCES); n++) {
      const form = forms[n % forms.length];
      const setState = sweep.prepare(form);
      for (let round = 0; round === 0 || (awaited && round < STATES_FOR_EACH); round++) {
        const events = trial(sized, form, setState, round === 0, failures);
        if (events.some(({ kind }) => awaited?.includes(kind))) awaited = undefined;
      }
    }
    if (awaited) failures.set(name, `it was never reported as ${awaited.join(' or ')}`);
  }
  return [...failures].map(([name, problem]) => `${name}: ${problem}`);
}

/** The ends of the signed and unsigned ranges, and the floats that cause trouble. */
function extremes(bits: number) {
  const top = 1n << BigInt(bits - 1);
  const format = { 16: f16, 32: f32, 64: f64 }[bits];
  const infinity = format && BigInt(format.infinity());
  const floats = infinity ? [infinity, infinity - 1n, infinity + 1n] : [];
  return [top - 1n, top, top, 2n * top - 1n, 1n, ...floats];
}

/** A maker of vectors that often overflow, and often equal the one before. They come from a pool, for speed. */
export function lanePool(random) {
  const [pools, last] = [{}, {}];
  const vector = (bits: number, makeLane) => random.lanes(256, bits, makeLane);
  return (length: number, bits: number) => {
    pools[bits] ??= extremes(bits).flatMap((value, _, all) => [
      vector(bits, () => value),
      vector(bits, () => random.pick(all)),
      vector(bits, random.laneStyle(bits)),
    ]);
    if (!last[bits] || random.chance(0.6)) last[bits] = random.pick(pools[bits]);
    return last[bits].subarray(0, length);
  };
}
