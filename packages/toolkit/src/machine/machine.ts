import type { DecodedInstruction } from '../disassembler.ts';
import { DEFAULT_ORIGIN } from '../elf/constants.ts';
import { loadElf } from '../elf/load.ts';
import { GuestExit, LanewiseError, StepLimitError, Trap } from '../errors.ts';
import { LinuxProcess } from '../linux/process.ts';
import type { LinuxState } from '../linux/state.ts';
import { Memory, type MemorySnapshot } from '../memory/memory.ts';
import { MachineWatches } from '../numerics/machine-watch.ts';
import type { NumericsOptions, NumericsWatch } from '../numerics/watch.ts';
import { type Profile, startProfile } from '../profile.ts';
import type { Program } from '../program.ts';
import { withRuntime } from '../runtime.ts';
import type { Architecture } from '../target.ts';
import { startTrace, type TraceEntry, type TraceOptions } from '../trace.ts';
import {
  type Argument,
  type CallingConvention,
  type ReturnTypes,
  readResult,
  toPassed,
} from './arguments.ts';
import { Banks } from './banks.ts';
import { Budget } from './budget.ts';
import { checkSnapshot } from './check-snapshot.ts';
import type { Cpu, System } from './cpu.ts';
import type { Statistics } from './engine.ts';
import { type AllocOptions, GuestBuffer, type TypedArray } from './guest-buffer.ts';
import { KeptOutput } from './kept-output.ts';
import { codeSpan, mapProgram } from './map-program.ts';
import { Registers, registerView, valueRegister } from './registers.ts';
import { type Hooks, Runner } from './runner.ts';
import { ScalarEngine } from './scalar-engine.ts';
import type { MachineOptions, MachineSettings } from './settings.ts';
import { RETURN_ADDRESS, StopPoints } from './stop-points.ts';
import { Symbols } from './symbols.ts';
import { instructionAt, locateTrap } from './trap-site.ts';

export interface LoadOptions {
  /** The whole of `argv`, starting with the program's name. */
  readonly args?: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  /** Maps the program and nothing else: there is no stack, and registers keep their reset values. */
  readonly bare?: boolean;
}

export interface RunOptions {
  readonly maxSteps?: number;
  /** Asked at least every million instructions or so. If it says yes, `run` returns and can be resumed. */
  readonly shouldPause?: () => boolean;
}

export interface RunResult {
  /** `end` means that the program ran off its end, or returned from where it started. */
  readonly reason: 'exit' | 'end' | 'breakpoint' | 'step-limit' | 'paused';
  /** The guest's exit status, or what `main` returned. Otherwise 0. */
  readonly status: number;
  /** The Linux signal that ended the guest in this run, as `abort` does with 6. */
  readonly signal?: number;
  /** The instructions that this run took. */
  readonly steps: number;
}

/** Plain data that `structuredClone` can copy. It fits any machine of the same configuration. */
export interface Snapshot {
  readonly format: 1;
  readonly configuration: string;
  readonly pc: number;
  readonly instructions: number;
  readonly exitStatus?: number;
  readonly state: Uint8Array;
  readonly memory: MemorySnapshot;
  readonly engine?: unknown;
  readonly process?: LinuxState;
}

/** A processor with its memory, ready to load and run programs. */
export class Machine {
  readonly memory: Memory;
  readonly registers: Registers;
  readonly banks: Banks;

  private readonly architecture: Architecture;
  private readonly settings: MachineSettings;
  private readonly configuration: string;
  private readonly addressUnit: number;
  private readonly cpu: Cpu;
  private readonly budget: Budget;
  private readonly runner: Runner;
  private readonly process?: LinuxProcess;
  private readonly output = { stdout: new KeptOutput(), stderr: new KeptOutput() };
  private readonly stops: StopPoints;
  private numerics?: MachineWatches;
  private loaded?: Program;
  private symbols = new Symbols();
  private exitStatus?: number;
  private exitSignal?: number;
  /** The breakpoint that the last run stopped at, which the next run passes. */
  private stoppedAt?: number;
  /** Where things stood before a call that has not returned, as after a trap. */
  private beforeCall?: { readonly pc: number; readonly stackPointer: number };

  /** @internal Use a target's `createMachine`. `configuration` names the target and its options. */
  constructor(
    architecture: Architecture,
    configuration: string,
    settings: MachineSettings,
    host: MachineOptions['host'],
  ) {
    this.architecture = architecture;
    this.settings = settings;
    this.addressUnit = architecture.instructionSet.addressUnit ?? 1;
    this.memory = new Memory(settings.memory ?? architecture.memoryBytes, architecture.stateBytes);
    this.configuration = `${configuration} with ${this.memory.size} bytes of memory`;
    this.budget = new Budget(this.memory);
    this.process =
      architecture.linux &&
      new LinuxProcess(this.memory, { ...architecture.linux, host: host ?? this.keepingHost() });
    this.cpu = architecture.createCpu(this.memory, this.system());
    const parts = { cpu: this.cpu, memory: this.memory, budget: this.budget, settings };
    const engine =
      'createEngine' in architecture
        ? architecture.createEngine(parts)
        : new ScalarEngine(parts, architecture.instructionSet, architecture.createTranslation);
    this.runner = new Runner(engine, parts);
    this.stops = new StopPoints(engine, this.addressUnit);
    const setPc = (value: bigint): void => {
      this.pc = Number(value);
    };
    this.registers = new Registers(() => [
      registerView(valueRegister('pc', 8, () => this.pc, setPc)),
      ...architecture.registers(this.cpu),
    ]);
    this.banks = new Banks(architecture.banks?.(this.cpu) ?? []);
    this.reset();
  }

  /** The address of the next instruction. */
  get pc(): number {
    return this.cpu.pc / this.addressUnit;
  }

  set pc(address: number) {
    this.cpu.pc = address * this.addressUnit;
  }

  get program(): Program | undefined {
    return this.loaded;
  }

  /** What the guest has printed since it was loaded, unless the machine was given a `host`. */
  get stdout(): string {
    return this.output.stdout.text;
  }

  get stderr(): string {
    return this.output.stderr.text;
  }

  get statistics(): Statistics {
    return this.runner.engine.statistics();
  }

  /** Zeroes the registers, and drops the program, buffers and breakpoints. Hooks stay. */
  reset(): void {
    this.memory.clear();
    this.memory.linear.fill(0, 0, this.architecture.stateBytes);
    this.runner.reset();
    this.process?.reset();
    this.cpu.pc = 0;
    this.cpu.reset();
    this.output.stdout.clear();
    this.output.stderr.clear();
    this.stops.reset();
    this.loaded = undefined;
    this.symbols = new Symbols();
    this.exitStatus = undefined;
    this.stoppedAt = undefined;
    this.beforeCall = undefined;
  }

  /** Resets the machine, then loads a program, or the bytes of an ELF executable, object or archive. */
  load(source: Program | Uint8Array, { args = ['program'], env = {}, bare = false }: LoadOptions = {}): void {
    const program = source instanceof Uint8Array ? this.readElf(source) : source;
    if (!Array.isArray(program?.segments)) {
      throw new LanewiseError('load takes the result of assemble, or the bytes of an ELF file');
    }
    const codeBounds = this.architecture.hasCodeMemory ? codeSpan(program, this.addressUnit) : undefined;
    this.reset();
    mapProgram(this.memory, program, this.addressUnit);
    this.loaded = program;
    this.symbols = new Symbols(program);
    this.pc = program.entry;
    this.stops.endAt(program.end, codeBounds);
    const { callingConvention } = this.architecture;
    if (bare || !this.process || !callingConvention) return;

    const stackPointer = this.process.start(program, { args, env });
    callingConvention.setStackPointer(this.cpu, stackPointer);
    this.cpu.start?.(program);
    for (const address of program.constructors ?? []) this.call(address);
    if (!program.elfHeaders) callingConvention.setReturnAddress(this.cpu, RETURN_ADDRESS);
    if (this.startsAtMain()) {
      const argv = stackPointer + (this.architecture.linux?.wordBytes ?? 0);
      callingConvention.passArguments(this.cpu, [args.length, argv].map(toPassed));
    }
  }

  /** Runs until the program ends, or reaches a breakpoint or the step limit. A fault throws `Trap`. */
  run({ maxSteps = this.settings.maxSteps, shouldPause }: RunOptions = {}): RunResult {
    if (!(maxSteps >= 0)) throw new LanewiseError(`maxSteps must be at least 0, not ${maxSteps}`);
    const start = this.budget.count;
    this.exitSignal = undefined;
    const reason = this.exitStatus === undefined ? this.advance(Math.floor(maxSteps), shouldPause) : 'exit';
    const returnedFromMain = this.pc === RETURN_ADDRESS && !this.beforeCall && this.startsAtMain();
    const status = returnedFromMain ? readResult(this.convention(), this.cpu, 'u32') & 0xff : this.exitStatus;
    const result = { reason, status: status ?? 0, steps: this.budget.count - start };
    return this.exitSignal ? { ...result, signal: this.exitSignal } : result;
  }

  /** Runs one instruction, even if a breakpoint is on it. */
  step(): RunResult {
    this.stoppedAt = this.pc;
    return this.run({ maxSteps: 1 });
  }

  /** Copies a typed array into guest memory. */
  alloc<Elements extends TypedArray>(contents: Elements, options: AllocOptions = {}): GuestBuffer<Elements> {
    return new GuestBuffer(this.memory, contents, options);
  }

  /**
   * Calls a function, by name or address, and returns its integer result register as a signed value.
   * Breakpoints do not stop it.
   *
   * @example
   * machine.call('scale', machine.alloc(samples), samples.length, { f32: 0.5 });
   */
  call(target: string | number, ...args: Argument[]): bigint {
    return this.callAndRead(target, args, () => this.convention().result(this.cpu, 'integer'));
  }

  /** The same as `call`, for a function that returns the C type `returns`. */
  callAs<Type extends keyof ReturnTypes>(
    returns: Type,
    target: string | number,
    ...args: Argument[]
  ): ReturnTypes[Type] {
    return this.callAndRead(target, args, () => readResult(this.convention(), this.cpu, returns));
  }

  /** Sets up a call without running it, so that `step` and `run` can go through it. */
  prepareCall(target: string | number, ...args: Argument[]): void {
    const convention = this.convention();
    const address = this.addressOf(target);
    const passed = args.map(toPassed);
    this.leaveCall();
    this.startCLibrary();
    if (!this.memory.regionAt(convention.stackPointer(this.cpu) - 1)) {
      throw new LanewiseError(`cannot call '${target}': the stack pointer does not point at memory`);
    }
    this.beforeCall = { pc: this.pc, stackPointer: convention.stackPointer(this.cpu) };
    this.exitStatus = undefined;
    convention.passArguments(this.cpu, passed);
    convention.setReturnAddress(this.cpu, RETURN_ADDRESS);
    this.pc = address;
  }

  /** What the function that `prepareCall` set up has returned, read as the C type `returns`. */
  returned<Type extends keyof ReturnTypes>(returns: Type): ReturnTypes[Type] {
    return readResult(this.convention(), this.cpu, returns);
  }

  instructionAt(address: number): DecodedInstruction | undefined {
    return instructionAt(this.memory, address, this.architecture.instructionSet);
  }

  addressOf(symbol: string | number): number {
    return this.symbols.addressOf(symbol);
  }

  /** The nearest symbol, as `name` or `name+0x1c`. */
  symbolAt(address: number): string | undefined {
    return this.symbols.describe(address);
  }

  /** Makes `run` stop before the instruction at a symbol or address. Returns a function that undoes it. */
  addBreakpoint(place: string | number): () => void {
    return this.stops.addBreakpoint(this.addressOf(place));
  }

  /** Watches instructions or memory accesses. Returns a function that undoes it. */
  addHooks(hooks: Hooks): () => void {
    this.runner.hooks.add(hooks);
    return () => void this.runner.hooks.delete(hooks);
  }

  /**
   * Reports each instruction with the lanes and memory it changed. Returns a function that ends the trace.
   * @example const stop = machine.trace((entry) => console.log(entry.line), { lanes: 'i8' });
   */
  trace(listener: (entry: TraceEntry) => void, options: TraceOptions = {}): () => void {
    return startTrace(this, listener, options);
  }

  /**
   * Counts instructions, on either engine. Returns a function that ends that and gives the counts.
   * @example const stop = machine.profile(); machine.run(); console.log(stop().lines[0]);
   */
  profile(): () => Profile {
    return startProfile(this, this.runner.engine, this.addressUnit);
  }

  /**
   * Collects each saturation, accumulator wrap, new NaN or infinity and flushed subnormal, until `stop`.
   * @example const watch = machine.watchNumerics({ failOn: ['saturated'] }); machine.run(); watch.stop();
   */
  watchNumerics(options: NumericsOptions = {}): NumericsWatch {
    this.numerics ??= new MachineWatches(this, this.runner);
    return this.numerics.start(options);
  }

  snapshot(): Snapshot {
    return {
      format: 1,
      configuration: this.configuration,
      pc: this.pc,
      instructions: this.budget.count,
      exitStatus: this.exitStatus,
      state: this.memory.linear.slice(0, this.architecture.stateBytes),
      memory: this.memory.snapshot(),
      engine: this.runner.engine.snapshot?.(),
      process: this.process?.snapshot(),
    };
  }

  /** Puts back registers, memory and process state. Symbols stay those of the loaded program. */
  restore(snapshot: Snapshot): void {
    checkSnapshot(snapshot, this.configuration, this.memory.layout, this.runner.engine.checkSnapshot);
    this.memory.restore(snapshot.memory);
    this.memory.linear.set(snapshot.state);
    if (snapshot.process) this.process?.restore(snapshot.process);
    this.pc = snapshot.pc;
    this.runner.engine.restore?.(snapshot.engine);
    this.budget.count = snapshot.instructions;
    this.exitStatus = snapshot.exitStatus;
    this.stoppedAt = undefined;
    this.beforeCall = undefined;
  }

  private advance(limit: number, shouldPause?: () => boolean): RunResult['reason'] {
    const passesBreakpoint =
      this.stoppedAt === this.pc && this.stops.isBreakpoint(this.pc) && !this.stops.isEnd(this.pc);
    this.stoppedAt = undefined;
    try {
      const outcome = this.runner.run(limit, passesBreakpoint, shouldPause);
      if (outcome === 'step-limit' || outcome === 'paused') return outcome;
      if (outcome instanceof GuestExit) {
        this.exitStatus = outcome.status;
        this.exitSignal = outcome.signal;
        return 'exit';
      }
    } catch (error) {
      throw error instanceof Trap && !error.site
        ? locateTrap(error, this, this.architecture.instructionSet)
        : error;
    }
    if (this.stops.isEnd(this.pc)) return 'end';
    this.stoppedAt = this.pc;
    return 'breakpoint';
  }

  /** Runs through breakpoints until `what` returns or reaches `goal`, and throws if it does not. */
  private finishRun(what: string, goal = RETURN_ADDRESS): void {
    const { maxSteps } = this.settings;
    const last = this.budget.count + maxSteps;
    let reason: RunResult['reason'];
    do reason = this.advance(last - this.budget.count);
    while (reason === 'breakpoint' && this.pc !== goal);
    if (reason === 'step-limit') throw new StepLimitError(what, maxSteps, this.symbolAt(this.pc) ?? this.pc);
    if (reason === 'exit')
      throw new LanewiseError(`${what} exited with status ${this.exitStatus} instead of returning`);
  }

  private callAndRead<Result>(target: string | number, args: Argument[], read: () => Result): Result {
    this.prepareCall(target, ...args);
    this.finishRun(`'${target}'`);
    const result = read();
    this.leaveCall();
    return result;
  }

  private leaveCall(): void {
    if (!this.beforeCall) return;
    this.pc = this.beforeCall.pc;
    this.convention().setStackPointer(this.cpu, this.beforeCall.stackPointer);
    this.beforeCall = undefined;
  }

  /** An executable's functions may need its C library, which is ready once start-up has reached `main`. */
  private startCLibrary(): void {
    const main = this.symbols.find('main');
    const { startUpSymbol = '__libc_start_main' } = this.convention();
    const isAtEntry = this.loaded?.elf?.type === 'executable' && this.pc === this.loaded.entry;
    if (!isAtEntry || !main || !this.symbols.find(startUpSymbol)) return;
    const hadBreakpoint = this.stops.isBreakpoint(main.address);
    const removeBreakpoint = this.addBreakpoint(main.address);
    this.finishRun("the C library's start-up code", main.address);
    if (!hadBreakpoint) removeBreakpoint();
  }

  private startsAtMain(): boolean {
    const program = this.architecture.callingConvention && this.loaded;
    return !!program && !program.elfHeaders && this.symbols.find('main')?.address === program.entry;
  }

  private convention(): CallingConvention<Cpu> {
    const { callingConvention } = this.architecture;
    if (!callingConvention) throw new LanewiseError('this target has no functions to call');
    return callingConvention;
  }

  private readElf(bytes: Uint8Array): Program {
    const { elf } = this.architecture;
    if (!elf) throw new LanewiseError('this target has no ELF files; load the result of assemble');
    return withRuntime(this.architecture, { origin: DEFAULT_ORIGIN }, (externals) =>
      loadElf(elf, [{ name: 'the file', bytes }], { externals }),
    );
  }

  private system(): System {
    return {
      instructionCount: () => this.budget.count,
      engine: this.settings.engine,
      endSlice: () => this.budget.grant(0),
      syscall: (number, args) => {
        if (!this.process) throw new Trap('illegal-instruction', 'this machine has no operating system');
        return this.process.syscall(number, args);
      },
    };
  }

  private keepingHost(): MachineOptions['host'] {
    return {
      stdout: (bytes) => this.output.stdout.append(bytes),
      stderr: (bytes) => this.output.stderr.append(bytes),
    };
  }
}
