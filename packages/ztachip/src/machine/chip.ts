// One ztachip, carrying out commands one at a time in the order that they are queued.

import { type EngineName, LanewiseError, StepLimitError } from '@lanewise/toolkit';
import { NumericsWatches } from '@lanewise/toolkit/internal';
import { JitEngine } from '../engine/jit/engine.ts';
import { runReference } from '../engine/reference.ts';
import { type Launch, PcoreState } from '../engine/state.ts';
import { MOST_PCORES, PCORE_WORDS, REMAP_TABLES, THREADS, wrapInt } from '../hardware.ts';
import { MASK } from '../pcore/instructions.ts';
import type { Operator, PcoreProgram } from '../pcore/program.ts';
import { HazardWatch } from '../tensor/hazards.ts';
import { referenceMover } from '../tensor/mover.ts';
import { quickMover } from '../tensor/quick-mover.ts';
import { expandTable, REMAP_ENTRIES } from '../tensor/remap.ts';
import { shapeDefect } from '../tensor/shapes.ts';
import type { Tensor } from '../tensor/tensor.ts';
import { type Moved, TensorEngine } from '../tensor/tensor-engine.ts';
import type { CommandEvent, Site, Statistics, Warning } from './events.ts';
import { inspect, type VariableView } from './inspect.ts';
import { watchSteps } from './watch-step.ts';

export interface MachineOptions {
  /** The default is 8. */
  readonly pcores?: 4 | 8;
  /** The default is `jit`. */
  readonly engine?: EngineName;
  /** How many instructions a thread may run in one launch. The default is a million. */
  readonly maxSteps?: number;
  /** Called after each command, when variables can be inspected. */
  readonly onCommand?: (event: CommandEvent) => void;
  /** Without this, nothing is checked. A statement of a tensor program gets each kind of warning once. */
  readonly onWarning?: (warning: Warning) => void;
  /** Also warn of padded reads and dropped writes. */
  readonly warnOfBounds?: boolean;
}

export interface LaunchOptions {
  /** The default is all of them, as it is for `threads`. */
  readonly pcores?: number;
  readonly threads?: number;
  /** False for `EXE`, where each pcore takes its own branches. */
  readonly lockstep?: boolean;
}

const USUAL_LAUNCH_STEPS = 1_000_000;

export function checkCount(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new LanewiseError(`${what} must be from ${least} to ${most}, not ${value}`);
}

export function checkPcores(pcores: number = MOST_PCORES): 4 | 8 {
  if (pcores === 4 || pcores === 8) return pcores;
  throw new LanewiseError(`pcores must be 4 or 8, not ${pcores}`);
}

export class Chip {
  readonly pcores: number;
  readonly statistics: Statistics = { transfers: 0, elements: 0, launches: 0 };
  readonly numerics = new NumericsWatches();
  hart = 0;
  program?: PcoreProgram;
  site?: Site;
  private readonly options: MachineOptions;
  private readonly state = new PcoreState();
  private readonly tensors: TensorEngine;
  private readonly jit?: JitEngine;
  private readonly globals = [0, 0];
  private readonly hazards = new HazardWatch();
  private readonly warned = new Map<Site, Set<Warning['kind']>>();

  constructor(options: MachineOptions) {
    const { engine = 'jit', maxSteps = USUAL_LAUNCH_STEPS } = options;
    if (engine !== 'jit' && engine !== 'reference') {
      throw new LanewiseError(`engine must be jit or reference, not ${engine}`);
    }
    if (!(maxSteps >= 1)) throw new LanewiseError(`maxSteps must be positive, not ${maxSteps}`);
    this.options = options;
    this.pcores = checkPcores(options.pcores);
    this.jit = engine === 'jit' ? new JitEngine(this.state) : undefined;
    this.tensors = new TensorEngine(this.state, this.pcores, this.jit ? quickMover : referenceMover);
  }

  /** Only the literals are written. Everything else keeps its value. */
  load(program: PcoreProgram): void {
    this.program = program;
    for (const words of this.state.words) {
      for (let pcore = 0; pcore < this.pcores; pcore++) words.set(program.literals, pcore * PCORE_WORDS);
    }
    this.hazards.waitForAll();
  }

  loadRemap(tables: readonly ArrayLike<number>[]): void {
    checkCount('the number of remap tables', tables.length, 0, REMAP_TABLES);
    if (tables.some(({ length }) => length !== 2 * REMAP_ENTRIES)) {
      throw new LanewiseError(`a remap table has ${2 * REMAP_ENTRIES} numbers; make it with remapTable`);
    }
    this.tensors.remaps = tables.map(expandTable);
    this.hazards.waitForAll();
  }

  /** Variables are those of `program`, which need not be the loaded one. */
  transfer(destination: Tensor, source: Tensor | number, program = this.program): void {
    const { hart, site } = this;
    const moved = this.tensors.transfer(destination, source, hart, program);
    const { write, padded, dropped } = moved;
    this.statistics.transfers++;
    this.statistics.elements += write.count;
    if (this.options.onWarning) this.review(moved);
    this.options.onCommand?.({
      kind: 'transfer',
      hart,
      site,
      from: typeof source === 'number' ? 'constant' : nameOf(source),
      to: nameOf(destination),
      type: write.walk.type,
      elements: write.count,
      padded,
      dropped,
    });
  }

  private review({ read, write, padded, dropped }: Moved): void {
    this.warn('ordering', this.hazards.add({ hart: this.hart, site: this.site, read, write }));
    this.warn('shape', shapeDefect(write.walk, read?.walk));
    if (!this.options.warnOfBounds) return;
    if (padded)
      this.warn('padded', `${padded} of ${write.count} elements are padding, not read from the source`);
    if (dropped)
      this.warn('dropped', `${dropped} of ${write.count} elements are out of bounds, and not written`);
  }

  private warn(kind: Warning['kind'], message: string | undefined): void {
    if (message === undefined) return;
    const { site } = this;
    if (site) {
      const kinds = this.warned.get(site) ?? new Set();
      if (kinds.has(kind)) return;
      this.warned.set(site, kinds.add(kind));
    }
    this.options.onWarning?.({ kind, message, site });
  }

  setGlobal(name: string, position: number, value: number): void {
    this.globals[position] = wrapInt(value | 0);
    this.options.onCommand?.({
      kind: 'global',
      hart: this.hart,
      site: this.site,
      name,
      value: this.globals[position],
    });
  }

  launch(
    operator: Operator,
    { pcores = this.pcores, threads = THREADS, lockstep = true }: LaunchOptions,
  ): void {
    const { hart, site, globals } = this;
    checkCount('the number of pcores', pcores, 1, this.pcores);
    checkCount('the number of threads', threads, 1, THREADS);
    const { maxSteps = USUAL_LAUNCH_STEPS } = this.options;
    const together = lockstep ? pcores : 1;
    for (let firstPcore = 0; firstPcore < pcores; firstPcore += together) {
      this.run(operator, { hart, firstPcore, endPcore: firstPcore + together, threads, globals, maxSteps });
    }
    this.hazards.waitFor(hart, 'PCORE');
    this.statistics.launches++;
    this.options.onCommand?.({
      kind: 'launch',
      hart,
      site,
      operator: operator.name,
      pcores,
      threads,
      lockstep,
      globals: globals.slice(0, operator.globals.length),
    });
  }

  private run({ name, code }: Operator, launch: Launch): void {
    const { state, numerics } = this;
    const watch = numerics.isWatching ? watchSteps(numerics, name) : undefined;
    const jit = watch ? undefined : this.jit;
    if (!jit) state.counters.fill(0);
    if (jit ? jit.run(code, launch) : runReference(state, code, launch, watch)) return;
    const running = state.counters.find((counter) => counter < code.length) ?? 0;
    throw new StepLimitError(name, launch.maxSteps, code[running].at.line.describePlace());
  }

  barrier(): void {
    this.hazards.waitForAll();
    this.options.onCommand?.({ kind: 'barrier', hart: this.hart, site: this.site });
  }

  /** A notification waits for all transfers, and carries its two words in the global registers. */
  notify(first: number, second: number): void {
    this.hazards.waitForAll();
    this.globals.splice(0, 2, wrapInt(first | 0), wrapInt(second | 0));
  }

  loadedProgram(): PcoreProgram {
    if (this.program) return this.program;
    throw new LanewiseError('no pcore program is loaded');
  }

  inspect(name: string, hart: number): VariableView {
    const member = name.toUpperCase() === MASK.name ? MASK : this.loadedProgram().variable(name);
    return inspect(this.state, member, hart, this.pcores);
  }
}

function nameOf(tensor: Tensor): string {
  return tensor.space === 'PCORE' ? tensor.variable : tensor.space;
}
