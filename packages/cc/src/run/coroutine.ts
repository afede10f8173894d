import { LanewiseError } from '@lanewise/toolkit';
import { COROUTINE_STATE, RED_ZONE_BYTES } from '../rewrite/globals.ts';
import type { Callee } from './callee.ts';
import type { Guest, WasmFunction, WasmValue } from './guest.ts';

/** A call of a C function that can be put aside and taken up again. */
export interface Coroutine {
  /** Whether the function has returned or failed. Its stack is freed then. */
  readonly isDone: boolean;
  /** Runs it until an import suspends it or it returns. Once it is done, this does nothing. */
  resume(): void;
  /** Gives up a coroutine that is not running, and frees its stack. C++ destructors are not run. */
  abandon(): void;
}

interface Context {
  readonly callee: Callee;
  readonly args: readonly WasmValue[];
  readonly stackBottom: number;
  readonly stackBytes: number;
  stackPointer: number;
  state: 'new' | 'running' | 'suspended' | 'done';
  /** What the import that suspended it returned. C sees it on resuming. */
  pendingResult?: WasmValue;
}

/** The machine's half of the scheme that rewrite/coroutines.ts describes. */
export class Coroutines {
  /** The running coroutine, and the guest's depth while its own code runs. */
  private current?: { readonly context: Context; readonly depth: number };
  private isRewinding = false;
  /** Set while a suspending import runs. */
  private request?: { readonly depth: number; isMade: boolean };
  private readonly guestOf: () => Guest;

  /** Imports are wrapped before there is a guest. */
  constructor(guestOf: () => Guest) {
    this.guestOf = guestOf;
  }

  /** An import's call back into C cannot be put aside, since the import's own frame is in the way. */
  get canSuspend(): boolean {
    const { depth } = this.guestOf();
    return this.current?.depth === depth && this.request?.depth === depth;
  }

  suspend(): void {
    if (!this.request || !this.canSuspend) {
      throw new LanewiseError(
        "only one of the target's suspendingImports, called by a coroutine, can suspend",
      );
    }
    this.request.isMade = true;
  }

  wrapSuspending(run: WasmFunction): WasmFunction {
    return (...args) => {
      const { globals, depth } = this.guestOf();
      if (this.isRewinding) {
        this.isRewinding = false;
        globals.coroutineState.value = COROUTINE_STATE.running;
        return this.current?.context.pendingResult;
      }
      const outer = this.request;
      const request = { depth, isMade: false };
      this.request = request;
      try {
        const result = run(...args);
        if (request.isMade && this.current) {
          this.current.context.pendingResult = result;
          globals.coroutineState.value = COROUTINE_STATE.unwinding;
        }
        return result;
      } finally {
        this.request = outer;
      }
    };
  }

  /** `around` wraps each resumption. */
  create(
    callee: Callee,
    args: WasmValue[],
    stackBytes: number,
    around: (run: () => void) => void,
  ): Coroutine {
    const stackBottom = this.guestOf().allocate(RED_ZONE_BYTES + stackBytes) + RED_ZONE_BYTES;
    const stackPointer = stackBottom + stackBytes;
    const context: Context = { callee, args, stackBottom, stackBytes, stackPointer, state: 'new' };
    const whenIdle = (action: () => void) => (): void => {
      if (context.state === 'running') throw new LanewiseError(`the coroutine '${callee.name}' is running`);
      if (context.state !== 'done') action();
    };
    return {
      get isDone() {
        return context.state === 'done';
      },
      resume: whenIdle(() => around(() => this.resume(context))),
      abandon: whenIdle(() => this.finish(context)),
    };
  }

  private resume(context: Context): void {
    const guest = this.guestOf();
    const outer = this.current;
    let isSuspended = false;
    try {
      isSuspended = guest.enter(context.callee.name, () => this.switchTo(context, guest));
    } finally {
      this.current = outer;
      this.isRewinding = false;
      if (isSuspended) context.state = 'suspended';
      else this.finish(context);
    }
  }

  /** Returns whether it suspended. `Guest.enter` switches the stack back. */
  private switchTo(context: Context, { globals, depth }: Guest): boolean {
    globals.stackBottom.value = context.stackBottom;
    globals.stackBytes.value = context.stackBytes;
    globals.stackPointer.value = context.stackPointer;
    this.isRewinding = context.state === 'suspended';
    if (this.isRewinding) globals.coroutineState.value = COROUTINE_STATE.rewinding;
    this.current = { context, depth };
    context.state = 'running';

    context.callee.run(...context.args);

    const isSuspended = globals.coroutineState.value === COROUTINE_STATE.unwinding;
    globals.coroutineState.value = COROUTINE_STATE.running;
    context.stackPointer = globals.stackPointer.value;
    return isSuspended;
  }

  private finish(context: Context): void {
    context.state = 'done';
    this.guestOf().callLibrary('free', context.stackBottom - RED_ZONE_BYTES);
  }
}
