// Compiled C cannot wait for the page. But every run of it is the same, so to stop a ztachip
// application before a command, it is run again from the start and left when it gets there.

import { LanewiseError } from '@lanewise/toolkit';
import type { App, Site } from '@lanewise/ztachip';
import type { Panel, Problem } from '../protocol.ts';
import { Findings } from './findings.ts';
import { printingHost } from './output.ts';
import { PcoreVariables } from './pcore-variables.ts';
import { post } from './post.ts';
import { warning } from './problems.ts';
import { MEMORY_BYTES } from './session.ts';

export interface ReplayOptions {
  readonly variables: readonly string[];
  readonly watchesNumerics: boolean;
  /** How many commands to carry out. */
  readonly goal: number;
  /** Ends the run sooner. The state is then that after the command, not before it. */
  isBreakpoint?(site: Site | undefined, command: number): boolean;
}

interface State {
  readonly panels: Panel[];
  readonly warnings: Problem[];
}

export interface Outcome extends State {
  /** Those before `next`, or all of them. */
  readonly commands: number;
  /** The command that the run was left at. */
  readonly next?: { readonly site?: Site };
  readonly status: number;
  readonly error?: LanewiseError;
}

/** Thrown through the program to leave it. */
const LEAVE = Symbol('leave');

export function replay(app: App, { variables, watchesNumerics, goal, isBreakpoint }: ReplayOptions): Outcome {
  const warnings: Problem[] = [];
  let commands = 0;
  let next: Outcome['next'];
  let atGoal: State | undefined;

  const { host, machine } = app.createSystem({
    host: printingHost(),
    memory: MEMORY_BYTES,
    onWarning: ({ message, site }) => warnings.push(warning(message, site)),
    onCommand({ site }) {
      if (commands === goal || isBreakpoint?.(site, commands)) {
        next = { site };
        throw LEAVE;
      }
      if (++commands === goal) atGoal = look();
    },
  });
  const pcores = new PcoreVariables(machine, variables);
  const watch = watchesNumerics
    ? machine.watchNumerics({ onEvent: (event) => pcores.note(event) })
    : undefined;
  const look = (): State => ({
    panels: pcores.panels(),
    warnings: [...warnings, ...new Findings().add(watch?.stop()).warnings()],
  });
  if (goal === 0) atGoal = look();

  post({ kind: 'clear-output' });
  try {
    const { status } = host.run();
    return { commands, status, ...look() };
  } catch (thrown) {
    if (thrown === LEAVE) return { commands, next, status: 0, ...(atGoal ?? look()) };
    if (thrown instanceof LanewiseError) return { commands, status: 0, error: thrown, ...look() };
    throw thrown;
  }
}
