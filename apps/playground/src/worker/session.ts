import type { Project } from '../project.ts';
import type { Frame, Place, Problem } from '../protocol.ts';

/** What the page can change while a command is under way. */
export interface Controls {
  /** Aborted when the user asks to stop. */
  readonly signal: AbortSignal;
  breakpoints(): readonly Place[];
}

/** One run of one program. Any method may throw a `LanewiseError`. */
export interface Session {
  /** Runs none of the program. */
  start(controls: Controls): Frame;
  run(controls: Controls): Promise<Frame>;
  step(controls: Controls): Promise<Frame>;
}

/** A target, as the worker uses it. */
export interface Backend {
  open(project: Project, watchesNumerics: boolean): Session;
  /** Gives the warnings, and throws the errors, that can be found quickly. */
  check?(project: Project): Problem[];
}

/** Far less than the targets' own defaults, which a phone would refuse. */
export const MEMORY_BYTES = 256 * 2 ** 20;

/** Such as `1 cycle` or `1,024 cycles`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
