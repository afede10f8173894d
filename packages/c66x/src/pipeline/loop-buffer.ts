// The SPLOOP buffer. Iteration k runs cycle c of the body at k * interval + c.

import { Trap } from '@lanewise/toolkit';
import { i32, select } from '@lanewise/toolkit/wasm';
import type { Predicate } from '../instructions/operands.ts';
import { CONTROL } from '../state.ts';
import type { LoopStart, Packet } from './packets.ts';
import { Decision, type Task } from './task.ts';

const LONGEST_BODY = 48;

/** SPLOOPD and SPLOOPW cannot end in their first cycles, which gives ILC or the condition time to arrive. */
const GRACE_CYCLES = 3;

/** How many cycles before the last of a stage the condition is read. */
const WHILE_LEAD = 3;
const RELOAD_LEAD = 4;
const HISTORY_MASK = 2 ** RELOAD_LEAD - 1;

/** Past any delay that SPKERNEL can ask for. */
const LONGEST_EPILOG = 127;

export interface LoopState {
  /** Where the SPLOOP instruction is. */
  readonly address: number;
  readonly interval: number;
  readonly isWhile: boolean;
  /** SPLOOPW's condition to go on, or the others' condition to reload. */
  readonly condition?: Predicate;
  /** The addresses of the instructions recorded for each cycle. */
  readonly body: readonly (readonly number[])[];
  readonly isLoaded: boolean;
  /** From SPKERNEL: the cycles of the epilog that pass before the program goes on. */
  readonly fetchDelay: number;
  /** Set by SPKERNELR. */
  readonly reloadsAtOnce: boolean;

  /** Whether the iteration that is being recorded also runs. */
  readonly runsFirst: boolean;
  /** The cycle of the body that each iteration from the buffer has reached. */
  readonly iterations: readonly number[];
  readonly isLaunching: boolean;
  /** The cycle within the stage. */
  readonly phase: number;
  readonly grace: number;
  /** The condition in the last few cycles, with the latest in bit 0. */
  readonly history: number;
  /** The cycles since the boundary at which no iteration started. */
  readonly epilog: number;
  /** Set while a loop that ended early waits for its last stage to be loaded. The kernel ends only then. */
  readonly isFinishing: boolean;
  readonly mayReload: boolean;
  /** The cycles that are left of a reload. */
  readonly reloading: number;
  /** Whether the program runs beside the reload, which it does until its branch lands. */
  readonly overlaps: boolean;
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

export function isRunning(loop: LoopState | undefined): boolean {
  return !!loop && (loop.isLaunching || loop.isFinishing || loop.iterations.length > 0);
}

/** Whether the program's own packets run in this cycle. */
export function allowsFetch(loop: LoopState | undefined): boolean {
  if (!loop?.isLoaded || (loop.overlaps && loop.reloading > 0)) return true;
  return !loop.isLaunching && !loop.isFinishing && loop.epilog >= loop.fetchDelay;
}

/** The addresses of the instructions that the buffer offers in this cycle. */
export function bufferedInstructions({ iterations, body }: LoopState): number[] {
  return iterations.flatMap((cycle) => body[cycle]);
}

/** The tests of ILC, RILC and the condition that this cycle makes. */
export function loopTasks(loop: LoopState | undefined, packet: Packet | undefined): Task[] {
  const start = packet?.loopStart;
  if (start && isRunning(loop)) {
    throw new Trap('illegal-instruction', 'a loop cannot start while the loop buffer is in use');
  }
  if (loop && !loop.isLoaded && loop.body.length === LONGEST_BODY) {
    throw new Trap('illegal-instruction', `the loop has no SPKERNEL within ${LONGEST_BODY} cycles`);
  }
  const condition = start ? start.condition : loop?.condition;
  const tasks: Task[] = condition ? [{ predicate: condition, action: NOTE_CONDITION }] : [];
  if (start) return start.kind === 'sploop' ? [...tasks, countDown(true, 'never')] : tasks;
  if (!loop || loop.isWhile) return tasks;
  const reloads = reloadsAtKernelEnd(loop, packet);
  if (reloadsAfterMask(loop, packet) || (reloads && loop.isFinishing))
    return [...tasks, countDown(false, 'always')];
  return isTested(loop) ? [...tasks, countDown(true, reloads ? 'at-zero' : 'never')] : tasks;
}

export function startLoop(start: LoopStart, decisions: number): LoopState {
  const runs = !(decisions & Decision.countIsZero);
  return {
    address: start.address,
    interval: start.interval,
    isWhile: start.kind === 'sploopw',
    condition: start.condition,
    body: [],
    isLoaded: false,
    fetchDelay: 0,
    reloadsAtOnce: false,
    runsFirst: runs,
    iterations: [],
    isLaunching: runs,
    phase: 0,
    grace: start.kind === 'sploop' ? 0 : GRACE_CYCLES,
    history: decisions & Decision.conditionHolds ? HISTORY_MASK : 0,
    epilog: 0,
    isFinishing: !runs,
    mayReload: false,
    reloading: 0,
    overlaps: false,
  };
}

/** The loop one cycle later, or undefined once the buffer is idle. `packet` is what was fetched. */
export function advanceLoop(
  loop: LoopState,
  packet: Packet | undefined,
  decisions: number,
): LoopState | undefined {
  const next: Mutable<LoopState> = {
    ...loop,
    iterations: loop.iterations.map((cycle) => cycle + 1),
    phase: (loop.phase + 1) % loop.interval,
    grace: Math.max(0, loop.grace - 1),
    history: ((loop.history << 1) | (decisions & Decision.conditionHolds ? 1 : 0)) & HISTORY_MASK,
    epilog: loop.isLaunching ? 0 : Math.min(loop.epilog + 1, LONGEST_EPILOG),
    reloading: Math.max(0, loop.reloading - 1),
  };
  const ends =
    isTested(loop) && (loop.isWhile ? !heldAt(loop, WHILE_LEAD) : (decisions & Decision.countIsZero) !== 0);
  if (ends) stopLaunching(next);
  else if (loop.isLaunching && isAtBoundary(loop)) next.iterations = [...next.iterations, 0];
  if (!loop.isLoaded) record(next, packet);

  const endsKernel = next.isFinishing && isAtBoundary(loop) && isLoadedAfter(loop, packet);
  if (endsKernel) {
    next.isFinishing = false;
    next.overlaps = false;
    next.mayReload = !loop.isWhile && heldAt(loop, RELOAD_LEAD);
  }
  if (reloadsAfterMask(loop, packet) || (endsKernel && reloadsAtKernelEnd(loop, packet)))
    reload(next, decisions);
  if (next.isLoaded) next.iterations = next.iterations.filter((cycle) => cycle < next.body.length);
  return isRunning(next) || next.mayReload ? next : undefined;
}

/** A branch that lands ends the loop, unless it is reloading: that branch closes the outer loop. */
export function afterBranch(loop: LoopState | undefined): LoopState | undefined {
  return loop?.overlaps ? { ...loop, overlaps: false } : undefined;
}

function stopLaunching(loop: Mutable<LoopState>): void {
  loop.isLaunching = false;
  loop.isFinishing = true;
  if (!loop.isWhile) return;
  // SPLOOPW has no epilog.
  loop.iterations = [];
  loop.runsFirst = false;
}

function record(loop: Mutable<LoopState>, packet: Packet | undefined): void {
  loop.body = [...loop.body, packet?.recorded.map(({ address }) => address) ?? []];
  const kernel = packet?.kernel;
  if (!kernel) return;
  loop.isLoaded = true;
  loop.reloadsAtOnce = kernel.reloads;
  loop.fetchDelay = kernel.delayFor(loop.interval);
}

function reload(loop: Mutable<LoopState>, decisions: number): void {
  const runs = !(decisions & Decision.reloadCountIsZero);
  if (runs) loop.iterations = [...loop.iterations, 0];
  loop.isLaunching = runs;
  loop.isFinishing = !runs;
  loop.mayReload = false;
  loop.phase = 0;
  loop.epilog = 0;
  loop.reloading = loop.body.length;
  loop.overlaps = true;
}

/** Whether the whole body has been loaded or reloaded by the end of this cycle. */
function isLoadedAfter(loop: LoopState, packet: Packet | undefined): boolean {
  return loop.isLoaded ? loop.reloading <= 1 : !!packet?.kernel;
}

/** Whether SPKERNELR reloads, should the kernel end with this cycle. */
function reloadsAtKernelEnd(loop: LoopState, packet: Packet | undefined): boolean {
  const isAsked = loop.isLoaded ? loop.reloadsAtOnce : !!packet?.kernel?.reloads;
  return (
    isAsked && !loop.isWhile && isAtBoundary(loop) && isLoadedAfter(loop, packet) && heldAt(loop, RELOAD_LEAD)
  );
}

function reloadsAfterMask(loop: LoopState, packet: Packet | undefined): boolean {
  return loop.mayReload && !!packet?.asksForReload;
}

function isAtBoundary({ phase, interval }: LoopState): boolean {
  return phase === interval - 1;
}

function isTested(loop: LoopState): boolean {
  return loop.isLaunching && isAtBoundary(loop) && loop.grace === 0;
}

function heldAt({ history }: LoopState, cyclesAgo: number): boolean {
  return ((history >> (cyclesAgo - 1)) & 1) === 1;
}

const NOTE_CONDITION: Task['action'] = {
  writes: [],
  run(cpu) {
    cpu.decisions |= Decision.conditionHolds;
  },
  translate: (t) => t.decide(Decision.conditionHolds, i32.const(1)),
};

/** Takes one from ILC, or from RILC for a reload, unless it is zero. */
function countDown(tests: boolean, reloads: 'never' | 'at-zero' | 'always'): Task {
  const action: Task['action'] = {
    writes: [{ register: CONTROL.ilc, words: 1, delay: 0 }],
    run(cpu) {
      let count = tests ? cpu.registers[CONTROL.ilc] : 0;
      if (tests && count === 0) cpu.decisions |= Decision.countIsZero;
      if (count === 0 && reloads !== 'never') {
        count = cpu.registers[CONTROL.rilc];
        if (count === 0) cpu.decisions |= Decision.reloadCountIsZero;
      }
      cpu.write(CONTROL.ilc, count === 0 ? 0 : count - 1, 0);
    },
    translate(t) {
      const count = t.let(tests ? t.word(CONTROL.ilc) : i32.const(0));
      if (tests) t.decide(Decision.countIsZero, i32.eqz(count));
      if (reloads !== 'never') {
        t.set(count, select(count, count, t.word(CONTROL.rilc)));
        t.decide(Decision.reloadCountIsZero, i32.eqz(count));
      }
      t.write(CONTROL.ilc, i32.sub(count, i32.ne(count, 0)), 0);
    },
  };
  return { action };
}
