import type { NumericsOptions, NumericsWatch } from '@lanewise/toolkit';
import { KeptOutput, NumericsWatches } from '@lanewise/toolkit/internal';
import {
  type AllocOptions,
  alignUp,
  type Diagnostic,
  didYouMean,
  GuestExit,
  type Host,
  LanewiseError,
  printable,
  type ReturnTypes,
  resolveOptions,
  type TypedArray,
} from '@lanewise/toolkit/isa';
import type { CSite } from '../dwarf/sites.ts';
import { Wasi } from '../wasi/wasi.ts';
import { CBuffer } from './buffer.ts';
import { type CArgument, findCallee, passArguments, resultReader } from './callee.ts';
import { type Coroutine, Coroutines } from './coroutine.ts';
import { Guest, type WasmFunction } from './guest.ts';
import { LIMITS, type Limits, MIB } from './limits.ts';
import type { CMemory } from './memory.ts';
import type { Compiled } from './program.ts';
import { runtimeImports } from './runtime.ts';
import { WASI_MODULE } from './runtime-names.ts';
import { watched } from './watched.ts';

/**
 * Pointers, floats and integers of up to 32 bits arrive as numbers, the integers signed whatever their
 * C type. 64-bit integers are bigints. A `LanewiseError` that it throws is reported at the calling line.
 */
export type CImport = (...args: never[]) => unknown;

export interface CMachineOptions extends Partial<Limits> {
  /** The program's standard streams and files. Without one, output is kept in `stdout` and `stderr`. */
  readonly host?: Host;
  readonly env?: Readonly<Record<string, string>>;
  /** Gives the functions that the target names as imports. They may use `machine` once they are called. */
  readonly imports?: (machine: CMachine) => Readonly<Record<string, CImport>>;
}

export interface CRunResult {
  /** What `main` returned or passed to `exit`, as a shell would show it. */
  readonly status: number;
  readonly steps: number;
}

/** The symbols that clang gives `main`, with and without parameters. */
const MAIN_SYMBOLS = ['__main_argc_argv', '__original_main', 'main'];
const POINTER_BYTES = 4;
const STACK_ALIGNMENT = 16;

/** A running copy of a C program. Faults throw `CFault`, and the step limit `StepLimitError`. */
export class CMachine {
  private readonly guest: Guest;
  private readonly wasi: Wasi;
  private readonly coroutines = new Coroutines(() => this.guest);
  private readonly output = { stdout: new KeptOutput(), stderr: new KeptOutput() };
  private readonly fenceChecks = new Map<object, () => void>();
  private readonly watches = new NumericsWatches();
  private hasStarted = false;
  private hasRunMain = false;

  /** @internal Use `program.createMachine`. */
  constructor(compiled: Compiled, { host, env = {}, imports, ...limits }: CMachineOptions) {
    const keepingHost: Host = {
      stdout: (bytes) => this.output.stdout.append(bytes),
      stderr: (bytes) => this.output.stderr.append(bytes),
    };
    this.wasi = new Wasi(host ?? keepingHost, env, () => this.memory);
    const own = imports?.(this) ?? {};
    const supplied = {
      ...runtimeImports(() => this.memory),
      ...(compiled.numerics ? watched(own, this.watches, this) : own),
    };
    this.guest = new Guest(compiled, this.bind(compiled, supplied), resolveOptions(LIMITS, limits));
  }

  get memory(): CMemory {
    return this.guest.memory;
  }

  /** What the program has printed, unless the machine was given a `host`. */
  get stdout(): string {
    return this.output.stdout.text;
  }

  get stderr(): string {
    return this.output.stderr.text;
  }

  /** Runs `main`, once. `args` is the whole of `argv`, starting with the program's name. */
  run({ args = ['program'] }: { readonly args?: readonly string[] } = {}): CRunResult {
    const { guest } = this;
    const symbol = MAIN_SYMBOLS.find((it) => Object.hasOwn(guest.compiled.details.exported, it));
    if (!symbol) throw new LanewiseError("the program has no function 'main'");
    if (this.hasRunMain)
      throw new LanewiseError("'main' has run already; create another machine to run it again");
    this.hasRunMain = true;
    const before = guest.steps;
    let status = 0;
    try {
      this.start();
      const parameters = [args.length, this.stringArray(args), this.stringArray(this.wasi.environment)];
      const [main, exit] = [guest.exports[symbol], guest.exports.exit] as WasmFunction[];
      guest.enter('main', () => exit(main(...parameters) ?? 0));
    } catch (thrown) {
      if (!(thrown instanceof GuestExit)) {
        this.flushAfterFailure();
        throw thrown;
      }
      status = thrown.status;
    } finally {
      this.wasi.closeFiles();
    }
    return { status, steps: guest.steps - before };
  }

  /** Copies a typed array to the program's heap. */
  alloc<Elements extends TypedArray>(contents: Elements, options: AllocOptions = {}): CBuffer<Elements> {
    return new CBuffer(this.guest, this.fenceChecks, contents, options);
  }

  /**
   * Calls a function, by name or by C function pointer, and returns its integer result as a signed value.
   * An import may use it to call back into C.
   *
   * @example
   * machine.call('scale', machine.alloc(samples), samples.length, 0.5);
   */
  call(target: string | number, ...args: CArgument[]): bigint {
    return this.callAs('i64', target, ...args);
  }

  /** The same as `call`, for a function that returns the C type `returns`. */
  callAs<Type extends keyof ReturnTypes>(
    returns: Type,
    target: string | number,
    ...args: CArgument[]
  ): ReturnTypes[Type] {
    const callee = findCallee(this.guest, target);
    const values = passArguments(callee, args);
    const read = resultReader(callee, returns);
    return read(this.asCall(callee.name, () => this.guest.enter(callee.name, () => callee.run(...values))));
  }

  /**
   * Collects each saturation, accumulator wrap, new NaN or infinity and flushed subnormal in the target's
   * intrinsics, until `stop`. The program must have been compiled with `numerics: true`.
   */
  watchNumerics(options: NumericsOptions = {}): NumericsWatch {
    if (this.guest.compiled.numerics) return this.watches.start(options);
    throw new LanewiseError('watchNumerics needs a program that was compiled with { numerics: true }');
  }

  /** How many parameters a function has. Real processors let a callback ignore its last arguments. */
  parameterCount(target: string | number): number {
    return findCallee(this.guest, target).parameters.length;
  }

  /** The address of a variable that is not `static`. */
  addressOf(name: string): number {
    const { defined, exported } = this.guest.compiled.details;
    const variables = defined.filter((it) => !Object.hasOwn(exported, it));
    if (variables.includes(name)) return (this.guest.exports[name] as WebAssembly.Global).value;
    throw new LanewiseError(printable(`the program has no variable '${name}'${didYouMean(name, variables)}`));
  }

  /** In an import: the user's line that called it, directly or through the target's own C. It is cheap. */
  callSite(): CSite | undefined {
    return this.guest.callSite();
  }

  /** A message at a site, with its source line. */
  diagnose(site: CSite, message: string): Diagnostic {
    return this.guest.compiled.sources.diagnose(site, message);
  }

  /** Prepares a call that runs on a stack of its own, 1 MiB by default. Nothing runs until `resume`. */
  coroutine(target: string | number, args: readonly CArgument[] = [], { stackBytes = MIB } = {}): Coroutine {
    if (!(stackBytes > 0)) throw new LanewiseError(`stackBytes must be above 0, not ${stackBytes}`);
    const callee = findCallee(this.guest, target);
    const aligned = alignUp(stackBytes, STACK_ALIGNMENT);
    return this.coroutines.create(callee, passArguments(callee, args), aligned, (run) =>
      this.asCall(callee.name, run),
    );
  }

  /** In a suspending import: whether a coroutine called it. */
  get canSuspend(): boolean {
    return this.coroutines.canSuspend;
  }

  /** In a suspending import: makes the coroutine's `resume` return as soon as the import has. */
  suspend(): void {
    this.coroutines.suspend();
  }

  private bind(
    { module, details }: Compiled,
    supplied: Readonly<Record<string, CImport>>,
  ): WebAssembly.Imports {
    const imports: WebAssembly.Imports = {};
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      const run = (from === WASI_MODULE ? this.wasi.systemCall(name) : supplied[name]) as WasmFunction;
      if (typeof run !== 'function')
        throw new LanewiseError(`the 'imports' option gives no function '${name}'`);
      imports[from] ??= {};
      imports[from][name] = details.suspending.includes(name) ? this.coroutines.wrapSuspending(run) : run;
    }
    return imports;
  }

  /** Sets the working folder and runs static constructors, before any other code of the user's. */
  private start(): void {
    if (this.hasStarted) return;
    this.hasStarted = true;
    const { guest } = this;
    const folder = guest.allocateString(this.wasi.workingFolder);
    this.memory.view.setUint32((guest.exports.__wasilibc_cwd as WebAssembly.Global).value, folder, true);
    guest.enter('static constructors', guest.exports._initialize as WasmFunction);
  }

  /** What a call from TypeScript needs before and after. A call from an import needs none of it. */
  private asCall<Result>(name: string, run: () => Result): Result {
    if (this.guest.depth > 0) return run();
    try {
      this.start();
      const result = run();
      this.guest.callLibrary('fflush', 0);
      for (const check of this.fenceChecks.values()) check();
      return result;
    } catch (thrown) {
      this.flushAfterFailure();
      if (!(thrown instanceof GuestExit)) throw thrown;
      throw new LanewiseError(`'${name}' exited with status ${thrown.status} instead of returning`);
    }
  }

  /** What a program printed just before it failed is often the best clue. */
  private flushAfterFailure(): void {
    try {
      this.guest.callLibrary('fflush', 0);
    } catch {
      // The failure may have damaged the C library's state, and it is the failure that must be reported.
    }
  }

  /** Ends with a null pointer, as `argv` does. */
  private stringArray(strings: readonly string[]): number {
    const pointers = [...strings.map((text) => this.guest.allocateString(text)), 0];
    const address = this.guest.allocate(pointers.length * POINTER_BYTES);
    for (const [i, pointer] of pointers.entries())
      this.memory.view.setUint32(address + i * POINTER_BYTES, pointer, true);
    return address;
  }
}
