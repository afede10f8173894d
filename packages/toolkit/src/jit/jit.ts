import { Trap } from '../errors.ts';
import { type Budget, ENGINE_OFFSETS } from '../machine/budget.ts';
import type { Cpu } from '../machine/cpu.ts';
import type { CountRuns } from '../machine/engine.ts';
import type { Interpreter, Step } from '../machine/interpreter.ts';
import type { Memory } from '../memory/memory.ts';
import type { DefinedFunction, ImportedFunction } from '../wasm/code.ts';
import { compileModule, instantiate } from '../wasm/instantiate.ts';
import { Counters } from './counters.ts';
import {
  BAILED,
  buildDispatcher,
  DISPATCH,
  EXECUTE,
  INTERPRET,
  LookUpTable,
  NO_ADDRESS,
} from './dispatch.ts';
import { Frame } from './frame.ts';
import { prepareHost } from './host-features.ts';
import {
  discoverRegion,
  isSmallLeaf,
  MOST_REGION_INSTRUCTIONS,
  type Operation,
  type RegionGuide,
  regionKey,
} from './region.ts';
import { RegionEmitter } from './region-emitter.ts';
import type { Site, Translation } from './translation.ts';

const MOST_REGIONS = 2048;

/**
 * A full cache turns hot code away this often before it is emptied, and twice as often the next time.
 * A program with more hot code than fits would otherwise do little but translate.
 */
const FIRST_PATIENCE = 2 ** 22;

/**
 * In V8 a function table keeps every module that imported it alive, and copies each change to them
 * all. So once this many have been dropped, the table is replaced too.
 */
const MOST_DROPPED_REGIONS = 64;

/** An instruction that bails out this often within so few instructions stops being translated. */
const BAIL_STORM = { bails: 256, instructions: 256 * 200 };

/** Code with vector instructions reaches the threshold this many times sooner. */
const VECTOR_HEAT = 12;

/** A call is worth inlining once it has run this share of the threshold. */
const WARM_CALL_SHARE = 1 / 16;

export interface JitParts<C extends Cpu, T> {
  readonly cpu: C;
  readonly memory: Memory;
  readonly budget: Budget;
  readonly interpreter: Interpreter<C, T>;
  readonly alignment: number;
  /** How often a branch target is reached before it is translated. With 0, everything is. */
  readonly threshold: number;
  createTranslation(site: Site): T;
}

type Exported = (...args: number[]) => number;

function emptyTable(): WebAssembly.Table {
  return new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
}

/** The fast engine: interprets until code is hot, then runs it as WebAssembly. */
export class Jit<C extends Cpu, T extends Translation> {
  regionsTranslated = 0;

  private readonly parts: JitParts<C, T>;
  private readonly lookUp: LookUpTable;
  private table = emptyTable();
  private droppedRegions = 0;
  private refusals = { count: 0, most: FIRST_PATIENCE };
  private readonly regions = new Map<number, number>();
  private readonly heat = new Map<number, number>();
  private readonly bails = new Map<Step, { count: number; since: number }>();
  private readonly declined = new Set<Step>();
  private readonly largeFunctions = new Set<number>();
  private callouts: Operation[] = [];
  private dispatch?: Exported;
  private counters?: Counters;
  /** Set when `cpu.pc` is an address that translated code cannot or must not go on from. */
  private isParked = false;

  constructor(parts: JitParts<C, T>) {
    this.parts = parts;
    this.lookUp = new LookUpTable(parts.memory);
    parts.interpreter.onForget = () => {
      this.dropRegions();
      this.heat.clear();
      this.bails.clear();
      this.declined.clear();
      this.largeFunctions.clear();
    };
  }

  /** Runs at most `limit` instructions. It may return sooner, but not before making progress. */
  run(limit: number): void {
    const { cpu, budget, interpreter, memory } = this.parts;
    // A region checks the budget only when it loops or calls, so the last few go by reference.
    if (limit <= MOST_REGION_INSTRUCTIONS || !this.canEnter(cpu.pc)) {
      interpreter.run(limit);
      return;
    }
    if (this.droppedRegions > MOST_DROPPED_REGIONS) this.replaceTable();
    this.dispatch ??= this.instantiate(buildDispatcher(memory.layout), [INTERPRET]);
    budget.grant(limit - MOST_REGION_INSTRUCTIONS);
    this.isParked = false;
    const next = this.dispatch(this.resumeAddress(), NO_ADDRESS, 0);
    if (this.isParked) return;
    // An instruction that has bailed out may be half done, and the run could pause here.
    if (next & BAILED) this.interpret(next);
    else cpu.pc = next >>> 0;
  }

  /** Counters are compiled in, so all code is translated again. */
  countWith(count: CountRuns | undefined): void {
    this.dropRegions();
    this.counters = count && new Counters(this.parts.memory, count);
  }

  private readonly interpret = (tagged: number): number => {
    const { cpu, interpreter, threshold } = this.parts;
    cpu.pc = (tagged & ~BAILED) >>> 0;
    const step = interpreter.stepAt(cpu.pc);
    if (!step) return this.park();
    const hasBailed = (tagged & BAILED) !== 0;
    if (hasBailed) this.noteBail(step);
    const key = regionKey(step.address, cpu.mode);
    if (!hasBailed && this.findRegion(step, cpu.mode)) return this.resumeAddress();
    const { vectorRuns } = interpreter;
    if (threshold === 0) interpreter.execute(step);
    else interpreter.runStraight(step);
    const heat = interpreter.vectorRuns > vectorRuns ? VECTOR_HEAT : 1;
    if (!hasBailed) this.heat.set(key, (this.heat.get(key) ?? 0) + heat);
    return this.resumeAddress();
  };

  private readonly execute = (index: number): number => {
    const { cpu, interpreter, budget } = this.parts;
    const { step, mode } = this.callouts[index];
    cpu.pc = step.address;
    interpreter.execute(step as Step<C, T>);
    const carriesOn = cpu.pc === step.address + step.length && cpu.mode === mode && !budget.isSpent;
    return carriesOn ? NO_ADDRESS : this.resumeAddress();
  };

  /** Hands the processor's address and mode over to translated code. */
  private resumeAddress(): number {
    const { cpu, memory } = this.parts;
    memory.view.setInt32(memory.layout.engine + ENGINE_OFFSETS.mode, cpu.mode, true);
    return this.canEnter(cpu.pc) ? cpu.pc | 0 : this.park();
  }

  private canEnter(address: number): boolean {
    return address === address >>> 0 && address % this.parts.alignment === 0;
  }

  private park(): number {
    this.isParked = true;
    this.parts.budget.grant(0);
    return 0;
  }

  /** Makes the region for `step` ready for the dispatcher, if it has one or is now hot enough. */
  private findRegion(step: Step<C, T>, mode: number): boolean {
    const key = regionKey(step.address, mode);
    let index = this.regions.get(key);
    if (index === undefined) {
      const isHot = (this.heat.get(key) ?? 0) >= this.parts.threshold;
      if (!isHot && !step.instruction.details.isCostly) return false;
      if (!step.instruction.details.isCostly && this.refusesWhileFull()) return false;
      index = this.translate(step, mode);
      this.regions.set(key, index);
    }
    this.lookUp.install(step.address, mode, index);
    return true;
  }

  private refusesWhileFull(): boolean {
    if (this.regions.size < MOST_REGIONS || this.parts.threshold === 0) return false;
    if (++this.refusals.count < this.refusals.most) return true;
    this.refusals = { count: 0, most: 2 * this.refusals.most };
    // Only what is hot from now on deserves a place.
    this.heat.clear();
    return false;
  }

  private translate(entry: Step<C, T>, entryMode: number): number {
    prepareHost();
    if (this.regions.size >= MOST_REGIONS || this.counters?.isFull) this.dropRegions();
    const frame = new Frame(this.parts.memory.layout);
    const entryBlock = discoverRegion(this.operation(entry, entryMode, frame), this.guide(frame));
    const numberCallout = (operation: Operation): number => this.callouts.push(operation) - 1;
    const emitter = new RegionEmitter(entryBlock, frame, numberCallout, this.counters);
    const region = this.instantiate(emitter.emit(), [EXECUTE, DISPATCH]);
    const index = this.regions.size;
    if (index === this.table.length) this.table.grow(Math.max(16, index));
    this.table.set(index, region);
    this.regionsTranslated++;
    return index;
  }

  private guide(frame: Frame): RegionGuide {
    return {
      operationAt: (address, mode) => {
        const step = this.stepToInclude(address);
        return step && this.operation(step, mode, frame);
      },
      targetsOf: (step) => step.targets?.filter((target) => this.canEnter(target)) ?? [],
      inlines: (call, callee, mode) =>
        call.runs >= this.parts.threshold * WARM_CALL_SHARE && this.isSmallLeafAt(callee, mode),
    };
  }

  private isSmallLeafAt(address: number, mode: number): boolean {
    const key = regionKey(address, mode);
    if (this.largeFunctions.has(key)) return false;
    const trial = this.guide(new Frame(this.parts.memory.layout));
    const entry = trial.operationAt(address, mode);
    const isSmall = !!entry && isSmallLeaf(entry, trial);
    if (!isSmall) this.largeFunctions.add(key);
    return isSmall;
  }

  /** Code that has never run stays out, which keeps error paths from slowing the compiler. */
  private stepToInclude(address: number): Step<C, T> | undefined {
    const { interpreter, threshold } = this.parts;
    if (threshold > 0) return interpreter.knownStepAt(address);
    try {
      return interpreter.stepAt(address);
    } catch (error) {
      // The trap comes again if the guest really goes there.
      if (error instanceof Trap) return undefined;
      throw error;
    }
  }

  private operation(step: Step<C, T>, mode: number, frame: Frame): Operation {
    const { details } = step.instruction;
    const operation: Operation = { step, mode, bail: [] };
    if (!details.translate || details.illegalIn?.(mode) || this.declined.has(step)) return operation;
    frame.temporaries.releaseAll();
    const { address, length } = step;
    const bail = { kind: 'late', code: () => operation.bail } as const;
    const { alignment } = this.parts;
    const translation = this.parts.createTranslation({ frame, address, length, alignment, mode, bail });
    details.translate(translation, step.fields);
    operation.fragment = translation.finish();
    return operation;
  }

  /** A bail-out also interprets the rest of its block, so a frequent one is better as a call. */
  private noteBail(step: Step): void {
    const now = this.parts.budget.total;
    const record = this.bails.get(step) ?? { count: 0, since: now };
    this.bails.set(step, record);
    if (++record.count < BAIL_STORM.bails) return;
    this.bails.delete(step);
    if (now - record.since > BAIL_STORM.instructions) return;
    this.declined.add(step);
    this.dropRegions();
  }

  private replaceTable(): void {
    this.dropRegions();
    this.droppedRegions = 0;
    this.table = emptyTable();
    this.dispatch = undefined;
  }

  private dropRegions(): void {
    this.droppedRegions += this.regions.size;
    this.regions.clear();
    this.lookUp.clear();
    this.callouts = [];
    this.counters?.drain();
    // Regions that are still on the host's stack must return without running on.
    this.parts.budget.grant(0);
  }

  private instantiate(main: DefinedFunction, imports: readonly ImportedFunction[]): Exported {
    const { memory } = this.parts;
    const module = compileModule(main, imports, memory.layout.wasmPages);
    const { table, interpret, execute, dispatch = interpret } = this;
    return instantiate(module, { memory: memory.wasm, table, interpret, execute, dispatch });
  }
}
