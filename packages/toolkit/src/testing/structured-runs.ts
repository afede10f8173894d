import { MOST_REGION_INSTRUCTIONS } from '../jit/region.ts';
import type { Machine } from '../machine/machine.ts';
import type { Program } from '../program.ts';
import type { EnginePair, Leg } from './engine-pair.ts';
import { Random } from './random.ts';
import { type ControlDialect, structuredProgram } from './structured-program.ts';

export interface StructuredRuns {
  readonly seed: string;
  readonly programs: number;
  readonly dialect: ControlDialect;
  readonly engines: EnginePair;
  assemble(source: string): Program;
  /** Maps the stack, and sets whatever registers the dialect relies on. */
  prepare(machine: Machine): void;
}

export interface StructuredResult {
  /** Of the first program in which there were any. */
  readonly differences: string[];
  /** How the runs ended: `trap`, or a reason. */
  readonly endings: string[];
  /** Of all instructions. */
  readonly translatedShare: number;
}

const LEGS_PER_PROGRAM = 12;
const LONGEST_LEG = 2500;
const TRAP_BYTES = 4;
const MOST_TRAPS_PER_LEG = 20;

/** Compares the engines on structured programs, which are stopped in many places and ways. */
export function compareStructuredPrograms(runs: StructuredRuns): StructuredResult {
  const { engines, seed } = runs;
  const endings = new Set<string>();
  let differences: string[] = [];
  let [instructions, byReference] = [0, 0];
  for (let number = 0; number < runs.programs && differences.length === 0; number++) {
    const random = new Random(`${seed} ${number}`);
    const { source, leafLabels } = structuredProgram(runs.dialect, random);
    load(runs, source);
    // Counting changes the translated code, so only some programs are counted.
    const stopCounting = number % 2 === 1 ? engines.count() : undefined;
    for (const leg of legsOf(engines, leafLabels, random)) {
      endings.add(leg.hasTrapped ? 'trap' : leg.ending);
      differences = leg.differences;
      if (differences.length > 0) break;
    }
    differences.push(...(stopCounting?.().differences ?? []));
    if (differences.length > 0) differences.push(`in program ${number}:\n${source}`);
    const { statistics } = engines.jit;
    instructions += statistics.instructions;
    for (const count of statistics.byReference.values()) byReference += count;
  }
  return { differences, endings: [...endings].sort(), translatedShare: 1 - byReference / instructions };
}

function load({ engines, assemble, prepare }: StructuredRuns, source: string): void {
  const program = assemble(source);
  const segments = program.segments.map((segment) => ({ ...segment, writable: true }));
  engines.both((machine) => {
    machine.load({ ...program, segments }, { bare: true });
    prepare(machine);
  });
}

function* legsOf(engines: EnginePair, leafLabels: readonly string[], random: Random): Generator<Leg> {
  const breakAt = random.below(LEGS_PER_PROGRAM);
  for (let leg = 0; leg < LEGS_PER_PROGRAM; leg++) {
    if (leg === breakAt) yield* legsToBreakpoint(engines, random.pick(leafLabels));
    const steps = 1 + random.below(LONGEST_LEG);
    yield* pastTraps(engines, () =>
      random.chance(0.25) ? engines.run(steps + MOST_REGION_INSTRUCTIONS) : engines.runAbout(steps),
    );
  }
}

/** A breakpoint drops all translations, so it stays until the code around it is hot again. */
function* legsToBreakpoint(engines: EnginePair, label: string): Generator<Leg> {
  const removals = engines.both((machine) => machine.addBreakpoint(label));
  for (let stop = 0; stop < 30; stop++)
    yield* pastTraps(engines, () => engines.run(2 * MOST_REGION_INSTRUCTIONS));
  for (const remove of removals) remove();
}

function* pastTraps(engines: EnginePair, run: () => Leg): Generator<Leg> {
  for (let traps = 0; traps < MOST_TRAPS_PER_LEG; traps++) {
    const leg = run();
    yield leg;
    if (!leg.hasTrapped) return;
    engines.both((machine) => {
      machine.pc += TRAP_BYTES;
    });
  }
}
