// Runs C with a target's intrinsics. It is compiled for the host, so it has no steps and no registers.

import type { CMachineOptions, CTarget } from '@lanewise/cc';
import { LanewiseError } from '@lanewise/toolkit';
import { isAssemblyFile, isCFile, type ProjectFile } from '../project.ts';
import type { Frame } from '../protocol.ts';
import { withCompiler } from './compiler.ts';
import { Findings } from './findings.ts';
import { printingHost } from './output.ts';
import { failedFrame, problemOf } from './problems.ts';
import { type Controls, MEMORY_BYTES, type Session } from './session.ts';

export interface CDialect {
  readonly target: CTarget;
  readonly imports: CMachineOptions['imports'];
}

export const READY: Frame = { state: 'ready', summary: 'Ready', panels: [], problems: [] };
export const STOPPED: Frame = { ...READY, state: 'ended', summary: 'Stopped' };

export function exitSummary(status: number): string {
  return status === 0 ? 'Finished' : `Exited with ${status}`;
}

export class CSession implements Session {
  private readonly loadDialect: () => Promise<CDialect>;
  private readonly files: readonly ProjectFile[];
  private readonly watchesNumerics: boolean;

  constructor(loadDialect: () => Promise<CDialect>, files: readonly ProjectFile[], watchesNumerics: boolean) {
    const assembly = files.find(({ name }) => isAssemblyFile(name));
    if (assembly)
      throw new LanewiseError(`C is compiled for the host, so it cannot link with ${assembly.name}`);
    this.loadDialect = loadDialect;
    this.files = files;
    this.watchesNumerics = watchesNumerics;
  }

  start(): Frame {
    return READY;
  }

  step(controls: Controls): Promise<Frame> {
    return this.run(controls);
  }

  async run({ signal }: Controls): Promise<Frame> {
    const [{ compile }, { target, imports }] = await Promise.all([
      import('@lanewise/cc'),
      this.loadDialect(),
    ]);
    const sources = this.files.map(({ name, text }) => {
      return isCFile(name) ? { name, text } : { name, text, language: 'header' as const };
    });
    const program = await withCompiler(signal, () =>
      compile(target, sources, { numerics: this.watchesNumerics }),
    );
    if (!program) return STOPPED;

    const options = { imports, host: printingHost(), memory: MEMORY_BYTES, maxSteps: Infinity };
    const machine = program.createMachine(options);
    const watch = this.watchesNumerics ? machine.watchNumerics() : undefined;
    let frame: Frame;
    try {
      frame = { ...STOPPED, summary: exitSummary(machine.run().status) };
    } catch (error) {
      frame = failedFrame(error);
    }
    const warnings = program.warnings.map((it) => problemOf(it, 'warning'));
    const findings = new Findings().add(watch?.stop()).warnings();
    return { ...frame, problems: [...frame.problems, ...warnings, ...findings] };
  }
}
