// Run, step, stop and reset: decides what to ask of the simulator, and which answers still matter.

import { languageOf, type Project } from './project.ts';
import type { Command, Frame, Notice, Problem } from './protocol.ts';
import { Simulator } from './simulator.ts';

export type Action = 'run' | 'step' | 'stop' | 'reset';

export interface DebuggerHost {
  project(): Project;
  watchesNumerics(): boolean;
  /** `isFirst` marks the frame of a load. `isOutdated` says that the source has been edited since. */
  showFrame(frame: Frame, isFirst: boolean, isOutdated: boolean): void;
  showProblems(problems: readonly Problem[]): void;
  showStatus(text: string, fraction?: number): void;
  showActions(enabled: Readonly<Record<Action, boolean>>, isBusy: boolean): void;
  print(text: string): void;
  clearOutput(): void;
}

/** How long to wait for a pause before ending the worker. Running C never looks up, so waiting is no use. */
const PATIENCE_MS = { usual: 3000, forC: 300 };
const CHECK_DELAY_MS = 400;

export class Debugger {
  private readonly host: DebuggerHost;
  private readonly simulator = new Simulator((notice) => this.take(notice));
  private state: Frame['state'] = 'ended';
  private patience = PATIENCE_MS.usual;
  /** Counts the programs that have been opened. */
  private opened = 0;
  /** Counts edits. */
  private revision = 0;
  private loadedRevision = 0;
  private checkTimer?: ReturnType<typeof setTimeout>;
  /** Actions take turns, so that none is lost when keys come faster than frames. */
  private queue = Promise.resolve();
  private unfinished: Action[] = [];
  /** Aborting it drops the actions that have not started. */
  private wanted = new AbortController();

  constructor(host: DebuggerHost) {
    this.host = host;
  }

  act(action: Action): void {
    if (!this.enabled()[action]) return;
    if (action === 'stop' || action === 'reset') this.interrupt();
    if (action === 'stop') return;
    const { signal } = this.wanted;
    this.unfinished.push(action);
    this.showActions();
    this.queue = this.queue
      .then(() => (signal.aborted ? undefined : this.carryOut(action, signal)))
      .catch(reportError)
      .finally(() => {
        this.unfinished.shift();
        this.showActions();
      });
  }

  /** The next run or step starts afresh. Until then the old state stays in view. */
  noteEdit(): void {
    this.revision++;
    if (this.unfinished.length === 0) this.host.showStatus('Edited');
    this.showActions();
    clearTimeout(this.checkTimer);
    this.checkTimer = setTimeout(() => {
      const project = this.host.project();
      if (languageOf(project) !== 'assembly') return;
      this.simulator.send({ kind: 'check', project, revision: this.revision });
    }, CHECK_DELAY_MS);
  }

  /** Another program has been opened, so no frame that is on its way belongs to it. */
  noteNewProgram(): void {
    this.opened++;
    this.revision++;
    this.act('reset');
  }

  sendBreakpoints(): void {
    const places = this.host
      .project()
      .files.flatMap(({ name, breakpoints = [] }) => breakpoints.map((line) => ({ file: name, line })));
    // After an edit, these are not the lines of the program that is loaded.
    if (!this.isOutdated) this.simulator.send({ kind: 'breakpoints', places });
  }

  private get isOutdated(): boolean {
    return this.revision !== this.loadedRevision;
  }

  private get canGoOn(): boolean {
    return !this.isOutdated && (this.state === 'ready' || this.state === 'paused');
  }

  private enabled(): Record<Action, boolean> {
    // A run that a reset is about to end does not count.
    const isRunning = this.unfinished.lastIndexOf('run') > this.unfinished.lastIndexOf('reset');
    const hasSteps = languageOf(this.host.project()) !== 'c';
    const hasNextStep = this.canGoOn || this.isOutdated || this.unfinished.includes('reset');
    return {
      run: !isRunning,
      step: hasSteps && hasNextStep && !isRunning,
      stop: this.unfinished.length > 0,
      reset: true,
    };
  }

  private showActions(): void {
    this.host.showActions(this.enabled(), this.unfinished.length > 0);
  }

  private interrupt(): void {
    this.wanted.abort();
    this.wanted = new AbortController();
    this.simulator.interrupt(this.patience);
  }

  private async carryOut(action: Exclude<Action, 'stop'>, signal: AbortSignal): Promise<void> {
    if (action === 'reset' || this.isOutdated || (action === 'run' && !this.canGoOn)) await this.load();
    if (action === 'reset' || signal.aborted || !this.canGoOn) return;
    if (action === 'run') this.host.showStatus('Running…');
    await this.perform({ kind: action });
  }

  private async load(): Promise<void> {
    const project = this.host.project();
    clearTimeout(this.checkTimer);
    this.loadedRevision = this.revision;

    this.host.showStatus('Loading…');
    this.host.clearOutput();
    this.sendBreakpoints();
    await this.perform({ kind: 'load', project, watchesNumerics: this.host.watchesNumerics() });
  }

  private async perform(command: Command): Promise<void> {
    const { opened } = this;
    const runsC = command.kind !== 'load' && languageOf(this.host.project()) !== 'assembly';
    this.patience = runsC ? PATIENCE_MS.forC : PATIENCE_MS.usual;
    const frame = await this.simulator.perform(command);
    this.state = frame.state;
    if (opened !== this.opened) return;
    this.host.showFrame(frame, command.kind === 'load', this.isOutdated);
    this.host.showStatus(frame.summary);
  }

  private take(notice: Notice): void {
    if (notice.kind === 'output') this.host.print(notice.text);
    else if (notice.kind === 'clear-output') this.host.clearOutput();
    else if (notice.kind === 'progress') this.host.showStatus(notice.text, notice.fraction);
    else if (notice.revision === this.revision && this.isOutdated) this.host.showProblems(notice.problems);
  }
}
