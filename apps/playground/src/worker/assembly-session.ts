// Runs and steps an assembled program.

import { LanewiseError, type Machine, type RunResult } from '@lanewise/toolkit';
import type { Project } from '../project.ts';
import type { Frame, Place, Problem } from '../protocol.ts';
import type { Assembled, Processor } from './assembly.ts';
import { LineIndex } from './breakpoints.ts';
import { MachineNumerics } from './numerics.ts';
import { printingHost } from './output.ts';
import { machinePanels } from './panels.ts';
import { readMessages } from './post.ts';
import { problemsOf, warning } from './problems.ts';
import { type Controls, counted, MEMORY_BYTES, type Session } from './session.ts';

/** How long to run before looking for a message from the page. */
const SLICE_MS = 30;
const NO_CODE = 'this breakpoint has no instruction; those of a macro belong to the lines of its body';

export class AssemblySession implements Session {
  private readonly processor: Processor;
  private readonly project: Project;
  private readonly assembled: Assembled;
  private readonly machine: Machine;
  private readonly numerics?: MachineNumerics;
  private lines?: LineIndex;
  private breakpoints?: { places: readonly Place[]; removers: (() => void)[]; warnings: Problem[] };
  private hasStarted = false;

  constructor(processor: Processor, project: Project, assembled: Assembled, watchesNumerics: boolean) {
    this.processor = processor;
    this.project = project;
    this.assembled = assembled;
    const options = { ...project.config, memory: MEMORY_BYTES, host: printingHost() };
    this.machine = processor.library.createMachine(options);
    this.machine.load(assembled.program);
    this.fillBanks();
    if (watchesNumerics) this.numerics = new MachineNumerics(this.machine);
  }

  start(controls: Controls): Frame {
    this.setBreakpoints(controls.breakpoints());
    return this.frame('ready', 'Ready');
  }

  step(controls: Controls): Promise<Frame> {
    return this.advance(controls, async () => this.machine.step());
  }

  run(controls: Controls): Promise<Frame> {
    const { machine, hasStarted } = this;
    return this.advance(controls, async () => {
      // A breakpoint on the line where the program already stands must not hold it back.
      const first = hasStarted ? machine.step() : undefined;
      if (first && first.reason !== 'step-limit') return first;
      for (;;) {
        const deadline = performance.now() + SLICE_MS;
        const result = machine.run({ maxSteps: Infinity, shouldPause: () => performance.now() > deadline });
        if (result.reason !== 'paused') return result;
        await readMessages();
        if (controls.signal.aborted) return result;
        this.setBreakpoints(controls.breakpoints());
      }
    });
  }

  private async advance(controls: Controls, go: () => Promise<RunResult>): Promise<Frame> {
    this.hasStarted = true;
    this.setBreakpoints(controls.breakpoints());
    try {
      const { reason, status } = await go();
      const work = this.workDone();
      if (reason === 'exit' || status !== 0)
        return this.frame('ended', `Exited with ${status} after ${work}`);
      if (reason === 'end') return this.frame('ended', `Finished after ${work}`);
      return this.frame('paused', `${reason === 'breakpoint' ? 'At a breakpoint' : 'Paused'} after ${work}`);
    } catch (error) {
      if (!(error instanceof LanewiseError)) throw error;
      return this.frame('failed', `Trapped after ${this.workDone()}`, problemsOf(error));
    }
  }

  private workDone(): string {
    const { instructions, pipeline } = this.machine.statistics;
    return pipeline ? counted(pipeline.cycles, 'cycle') : counted(instructions, 'instruction');
  }

  private frame(state: Frame['state'], summary: string, errors: readonly Problem[] = []): Frame {
    const { machine, processor, project, assembled, numerics } = this;
    const groups = processor.groups(machine, project.config);
    const warnings = [assembled.warnings, this.breakpoints?.warnings ?? [], numerics?.warnings() ?? []];
    return {
      state,
      summary,
      ...(state !== 'ended' && { line: assembled.program.sourceAt?.(machine.pc), next: this.nextText() }),
      panels: machinePanels(machine, groups, (name) => numerics?.marksOf(name) ?? []),
      problems: [...errors, ...warnings.flat()],
    };
  }

  /** The next instruction with its macros and aliases resolved. */
  private nextText(): string | undefined {
    const { library, addressUnit = 1 } = this.processor;
    const { pc, statistics } = this.machine;
    const offsetIn = (address: number): number => (pc - address) * addressUnit;
    const segment = this.assembled.program.segments.find(
      ({ address, bytes }) => address <= pc && offsetIn(address) < bytes.length,
    );
    // Where the pipeline is visible, a step is more than one instruction.
    if (!segment || statistics.pipeline) return undefined;
    const code = segment.bytes.subarray(offsetIn(segment.address));
    return library.decode(code, { ...this.project.config, address: pc })?.text;
  }

  /** A file such as `bank0.csv` gives that bank its first contents. */
  private fillBanks(): void {
    const { banks } = this.machine;
    for (const { name, text } of this.project.files) {
      const bank = banks.names.find((it) => name === `${it}.csv`);
      if (bank) banks.load(bank, new TextEncoder().encode(text), name);
    }
  }

  private setBreakpoints(places: readonly Place[]): void {
    if (places === this.breakpoints?.places) return;
    for (const remove of this.breakpoints?.removers ?? []) remove();
    const addressesOf = (place: Place): readonly number[] => {
      this.lines ??= new LineIndex(
        this.assembled.program,
        this.project.files,
        this.processor.addressUnit ?? 1,
      );
      return this.lines.addressesOf(place);
    };
    this.breakpoints = {
      places,
      removers: places.flatMap(addressesOf).map((address) => this.machine.addBreakpoint(address)),
      warnings: places.filter((it) => addressesOf(it).length === 0).map((it) => warning(NO_CODE, it)),
    };
  }
}
