import { type CMachine, type CMachineOptions, type CProgram, compile } from '@lanewise/cc';
import type { Diagnostic, SourceFile } from '@lanewise/toolkit';
import { Chip, type MachineOptions } from '../machine/chip.ts';
import { type Machine, machineOf } from '../machine/machine.ts';
import { type AppOptions, PreparedApp } from './prepare.ts';
import { Runtime } from './runtime.ts';

/** `maxSteps` bounds the host's calls and turns of loops, as well as each launch. */
export interface SystemOptions extends Omit<MachineOptions, 'pcores'>, Omit<CMachineOptions, 'imports'> {}

/** A host processor with a ztachip attached. */
export interface System {
  /** Has `run`, `call`, `alloc` and `stdout`. */
  readonly host: CMachine;
  readonly machine: Machine;
}

/** Tensor programs, compiled and linked with their pcore programs and any C or C++. */
export class App {
  readonly warnings: readonly Diagnostic[];
  private readonly prepared: PreparedApp;
  private readonly program: CProgram;

  /** @internal */
  constructor(prepared: PreparedApp, program: CProgram) {
    this.prepared = prepared;
    this.program = program;
    this.warnings = [...prepared.findings.warnings, ...program.warnings];
  }

  createSystem(options: SystemOptions = {}): System {
    const { pcores, statements, images } = this.prepared;
    const { engine, onCommand, onWarning, warnOfBounds, ...hostOptions } = options;
    const chip = new Chip({ pcores, engine, onCommand, onWarning, warnOfBounds, maxSteps: options.maxSteps });
    const host = this.program.createMachine({
      ...hostOptions,
      imports: (machine) => new Runtime(machine, chip, statements, images).imports(),
    });
    return { host, machine: machineOf(chip) };
  }
}

/**
 * Compiles `.m`, `.p`, C and C++ sources. Mistakes throw `SourceError`.
 *
 * @example
 * const app = await compileApp([{ name: 'add.m', text: tensorText }, { name: 'add.p', text: pcoreText }]);
 * const { host } = app.createSystem();
 * host.run();
 * host.stdout;
 */
export async function compileApp(files: readonly SourceFile[], options: AppOptions = {}): Promise<App> {
  const prepared = new PreparedApp(files, options);
  const program = await compile(prepared.target, prepared.sources(), {
    ...options,
    readFile: prepared.readFile,
  });
  return new App(prepared, program);
}
