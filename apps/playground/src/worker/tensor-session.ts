// Runs a ztachip application, and steps it one command at a time.

import { type App, compileApp, compilePcore, type Site } from '@lanewise/ztachip';
import type { Project } from '../project.ts';
import type { Frame, Place } from '../protocol.ts';
import { exitSummary, READY, STOPPED } from './c-session.ts';
import { withCompiler } from './compiler.ts';
import { includesFrom } from './includes.ts';
import { problemOf, problemsOf, warning } from './problems.ts';
import { replay } from './replay.ts';
import { type Controls, counted, type Session } from './session.ts';

const STATEMENT = /^\s*>/;
const NO_COMMAND = "only a tensor statement, which starts with '>', can have a breakpoint";

export class TensorSession implements Session {
  private readonly project: Project;
  private readonly watchesNumerics: boolean;
  private app?: App;
  private variables: readonly string[] = [];
  /** The command that the session has stopped before. */
  private position = -1;

  constructor(project: Project, watchesNumerics: boolean) {
    this.project = project;
    this.watchesNumerics = watchesNumerics;
  }

  start(): Frame {
    return READY;
  }

  async step({ signal, breakpoints }: Controls): Promise<Frame> {
    const app = await this.build(signal);
    return app ? this.runTo(app, this.position + 1, breakpoints()) : STOPPED;
  }

  async run({ signal, breakpoints }: Controls): Promise<Frame> {
    const app = await this.build(signal);
    return app ? this.runTo(app, Infinity, breakpoints()) : STOPPED;
  }

  private async build(signal: AbortSignal): Promise<App | undefined> {
    if (this.app) return this.app;
    const { files, config } = this.project;
    const pcores = config.pcores === undefined ? undefined : (Number(config.pcores) as 4 | 8);
    const readInclude = includesFrom(files);
    this.variables = files
      .filter(({ name }) => /\.p$/i.test(name))
      .flatMap(({ name, text }) => compilePcore(text, { file: name, pcores, readInclude }).variableNames);
    this.app = await withCompiler(signal, () => compileApp(files, { pcores }));
    return this.app;
  }

  /** Runs until the command numbered `goal` is next, or an earlier one that has a breakpoint. */
  private runTo(app: App, goal: number, breakpoints: readonly Place[]): Frame {
    const statements = breakpoints.map((place) => this.statementAt(place));
    const isBreakpoint = (site: Site | undefined, command: number): boolean =>
      command > this.position &&
      statements.some((it) => it && it.file === site?.file && it.line === site.line);
    const options = { variables: this.variables, watchesNumerics: this.watchesNumerics };

    let outcome = replay(app, { ...options, goal, isBreakpoint });
    // Which command comes next is known only once it has run, so its state needs another run.
    if (outcome.next && outcome.commands < goal)
      outcome = replay(app, { ...options, goal: outcome.commands });
    const { commands, next, status, error, panels } = outcome;
    this.position = commands;

    const after = `after ${counted(commands, 'command')}`;
    const problems = [
      ...app.warnings.map((it) => problemOf(it, 'warning')),
      ...breakpoints.filter((_, i) => !statements[i]).map((place) => warning(NO_COMMAND, place)),
      ...outcome.warnings,
    ];
    if (error)
      return {
        state: 'failed',
        summary: `Failed ${after}`,
        panels,
        problems: [...problemsOf(error), ...problems],
      };
    if (!next) return { state: 'ended', summary: `${exitSummary(status)} ${after}`, panels, problems };
    const summary = `${commands < goal ? 'At a breakpoint' : 'Paused'} ${after}`;
    return { state: 'paused', summary, line: next.site, panels, problems };
  }

  /** The first line of the tensor statement that a line is part of. */
  private statementAt({ file, line }: Place): Place | undefined {
    const lines = this.project.files.find(({ name }) => name === file)?.text.split('\n') ?? [];
    if (!STATEMENT.test(lines[line - 1] ?? '')) return undefined;
    let first = line;
    while (STATEMENT.test(lines[first - 2] ?? '') && !lines[first - 2].includes(';')) first--;
    return { file, line: first };
  }
}
