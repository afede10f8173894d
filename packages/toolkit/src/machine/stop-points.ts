import type { Engine } from './engine.ts';
import type { Span } from './interpreter.ts';

/** Where a called function returns to. It lies above any guest memory. */
export const RETURN_ADDRESS = 0xffff_f000;

/** Where runs stop: at breakpoints, and at the program's ends. Addresses count the target's units. */
export class StopPoints {
  private readonly engine: Engine;
  private readonly addressUnit: number;
  private readonly breakpoints = new Set<number>();
  private end?: number;
  private codeBounds?: Span;

  constructor(engine: Engine, addressUnit: number) {
    this.engine = engine;
    this.addressUnit = addressUnit;
  }

  /** The engine is not told, since it is reset too. */
  reset(): void {
    this.breakpoints.clear();
    this.end = undefined;
    this.codeBounds = undefined;
  }

  /** With `codeBounds`, in bytes, a run ends on leaving them and `end` is of no account. */
  endAt(end: number | undefined, codeBounds: Span | undefined): void {
    this.end = codeBounds ? undefined : end;
    this.codeBounds = codeBounds;
    this.tellEngine();
  }

  /** Returns a function that undoes it. */
  addBreakpoint(address: number): () => void {
    this.breakpoints.add(address);
    this.tellEngine();
    return () => {
      this.breakpoints.delete(address);
      this.tellEngine();
    };
  }

  isBreakpoint(address: number): boolean {
    return this.breakpoints.has(address);
  }

  isEnd(address: number): boolean {
    if (!this.codeBounds) return address === RETURN_ADDRESS || address === this.end;
    const inBytes = address * this.addressUnit;
    return inBytes < this.codeBounds.start || inBytes >= this.codeBounds.end;
  }

  private tellEngine(): void {
    const inBytes = (address: number): number => address * this.addressUnit;
    this.engine.stopAt({
      breakpoints: [...this.breakpoints].map(inBytes),
      ends: [RETURN_ADDRESS, ...(this.end === undefined ? [] : [this.end])].map(inBytes),
      bounds: this.codeBounds,
    });
  }
}
