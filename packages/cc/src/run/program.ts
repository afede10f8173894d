import type { Diagnostic } from '@lanewise/toolkit';
import type { ProgramDetails } from '../compile/link.ts';
import type { Sources } from '../compile/sources.ts';
import { CMachine, type CMachineOptions } from './machine.ts';

export interface Compiled {
  readonly module: WebAssembly.Module;
  readonly bytes: Uint8Array;
  readonly details: ProgramDetails;
  readonly sources: Sources;
  /** Whether it was compiled for `watchNumerics`. */
  readonly numerics: boolean;
}

/** Compiled and linked code, from which any number of machines can be made. */
export class CProgram {
  readonly warnings: readonly Diagnostic[];
  private readonly compiled: Compiled;

  /** @internal Use `compile`. */
  constructor(compiled: Compiled, warnings: readonly Diagnostic[]) {
    this.compiled = compiled;
    this.warnings = warnings;
  }

  /** Each machine has its own memory, as the program left the linker. */
  createMachine(options: CMachineOptions = {}): CMachine {
    return new CMachine(this.compiled, options);
  }
}
