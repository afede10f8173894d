import { alignUp, byteSize, LanewiseError } from '@lanewise/toolkit/isa';
import { type CSite, NO_SITE } from '../dwarf/sites.ts';
import {
  ADDED_GLOBALS,
  COROUTINE_STATE,
  exportNameOf,
  type GlobalName,
  MAIN_STACK_BYTES,
  NULL_ZONE_BYTES,
  PAGE_BYTES,
  RED_ZONE_BYTES,
} from '../rewrite/globals.ts';
import { explain } from './explain.ts';
import { UnplacedFault } from './fault.ts';
import type { Limits } from './limits.ts';
import { CMemory } from './memory.ts';
import type { Compiled } from './program.ts';

export type WasmValue = number | bigint;
export type WasmFunction = (...args: WasmValue[]) => WasmValue | undefined;

type Globals = { readonly [Name in GlobalName]: { value: Name extends 'stepsLeft' ? bigint : number } };

const MOST_STEPS = 2 ** 62;
/** Enough for the C library to allocate or flush, but not to loop for ever on a damaged heap. */
const LIBRARY_STEPS = 100_000_000n;
/** Suits any vector type. */
const ALIGNMENT = 64;

/** An instance of a program, and the one way into its code. */
export class Guest {
  readonly compiled: Compiled;
  readonly exports: WebAssembly.Exports;
  readonly globals: Globals;
  readonly memory: CMemory;
  readonly maxSteps: number;
  /** Of all the calls that have ended. */
  steps = 0;
  /** How many calls into C are under way. An import that calls back adds one. */
  depth = 0;

  constructor(compiled: Compiled, imports: WebAssembly.Imports, limits: Limits) {
    this.compiled = compiled;
    this.maxSteps = limits.maxSteps;
    this.exports = new WebAssembly.Instance(compiled.module, imports).exports;
    this.memory = new CMemory(this.exports.memory as WebAssembly.Memory);
    const names = ['stackPointer', ...Object.keys(ADDED_GLOBALS)] as GlobalName[];
    this.globals = Object.fromEntries(
      names.map((name) => [name, this.exports[exportNameOf(name)]]),
    ) as Globals;

    const { length } = this.memory.bytes;
    if (length > limits.memory) {
      throw new LanewiseError(
        `the program's data and stack take ${byteSize(length)}, but the 'memory' option allows ${byteSize(limits.memory)}`,
      );
    }
    this.globals.pageLimit.value = Math.floor(limits.memory / PAGE_BYTES);
    this.globals.stackBottom.value = NULL_ZONE_BYTES + RED_ZONE_BYTES;
    this.globals.stackBytes.value = MAIN_STACK_BYTES;
  }

  callSite(): CSite | undefined {
    const site = this.globals.callSite.value;
    return site === NO_SITE ? undefined : this.compiled.details.sites[site];
  }

  /** Runs the program's code. The outermost call sets the step limit, which calls from imports share. */
  enter<Result>(what: string, action: () => Result): Result {
    if (this.depth > 0) return this.protect(what, action);
    const { stepsLeft } = this.globals;
    const granted = BigInt(Math.min(this.maxSteps, MOST_STEPS));
    stepsLeft.value = granted;
    try {
      return this.protect(what, action);
    } finally {
      this.steps += Number(granted - (stepsLeft.value < 0n ? 0n : stepsLeft.value));
    }
  }

  /** Calls the C library on the machine's own behalf. It takes none of the program's steps. */
  callLibrary(name: string, ...args: number[]): number {
    const { stepsLeft } = this.globals;
    const left = stepsLeft.value;
    stepsLeft.value = LIBRARY_STEPS;
    try {
      return this.protect(name, () => (this.exports[name] as WasmFunction)(...args) as number);
    } finally {
      stepsLeft.value = left;
    }
  }

  allocate(size: number): number {
    const limit = this.globals.pageLimit.value * PAGE_BYTES;
    const rounded = alignUp(size, ALIGNMENT);
    const address = size < limit ? this.callLibrary('aligned_alloc', ALIGNMENT, rounded) : 0;
    if (address !== 0) return address;
    this.globals.ranOutOfMemory.value = 0;
    throw new UnplacedFault(
      'out-of-memory',
      `no room for ${byteSize(size)} in ${byteSize(limit)} of memory; free some buffers, or raise the 'memory' option`,
    );
  }

  /** Zero-terminated. */
  allocateString(text: string): number {
    const bytes = new TextEncoder().encode(`${text}\0`);
    const address = this.allocate(bytes.length);
    this.memory.bytes.set(bytes, address);
    return address;
  }

  /** Explains a failure, and leaves the stack as it found it whatever happens. */
  private protect<Result>(what: string, action: () => Result): Result {
    const { stackPointer, stackBottom, stackBytes, callSite, nullAccess, coroutineState } = this.globals;
    const kept = [stackPointer, stackBottom, stackBytes, callSite].map((it) => [it, it.value] as const);
    this.depth++;
    try {
      return action();
    } catch (thrown) {
      const error = explain(thrown, this, what);
      nullAccess.value = 0;
      coroutineState.value = COROUTINE_STATE.running;
      throw error;
    } finally {
      this.depth--;
      for (const [global, value] of kept) global.value = value;
    }
  }
}
