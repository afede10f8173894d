// What the page and its worker say to each other.

import type { LaneType } from './lanes.ts';
import type { Project } from './project.ts';

/** Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column?: number;
}

export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly place?: Place;
}

/** Bytes of a row that hold the result of a numeric event, such as a saturation. */
export interface Mark {
  readonly offset: number;
  readonly size: number;
  readonly kind: string;
}

export interface Row {
  readonly label: string;
  readonly bytes: Uint8Array;
  /** The target's own way to write the value, where that is more than hex. */
  readonly text?: string;
  readonly marks?: readonly Mark[];
}

export interface Panel {
  readonly name: string;
  /**
   * - `scalars`, `vectors` and `predicates` have a register in each row. A predicate has a byte for each bit.
   * - `matrix` is one thing with several rows. So is `tiles`, whose rows belong to its tiles in turn.
   * - `data` is one row of memory, to be wrapped.
   */
  readonly kind: 'scalars' | 'vectors' | 'predicates' | 'matrix' | 'tiles' | 'data';
  readonly rows: readonly Row[];
  /** How it is usually read. */
  readonly type?: LaneType;
  /** Lanes of the usual type pair up, real part first. */
  readonly isComplex?: boolean;
  readonly note?: string;
}

/** All that there is to see when a program is not running. */
export interface Frame {
  /** After `crashed`, the worker cannot be trusted. */
  readonly state: 'ready' | 'paused' | 'ended' | 'failed' | 'crashed';
  readonly summary: string;
  /** The line that runs next. */
  readonly line?: Place;
  /** The next instruction, as the machine sees it. */
  readonly next?: string;
  readonly panels: readonly Panel[];
  readonly problems: readonly Problem[];
}

/** Each is answered, in order, by one frame. */
export type Command =
  | { readonly kind: 'load'; readonly project: Project; readonly watchesNumerics: boolean }
  | { readonly kind: 'run' | 'step' };

export type Request =
  | Command
  /** Ends every command sent so far, as soon as it can. */
  | { readonly kind: 'pause' }
  | { readonly kind: 'breakpoints'; readonly places: readonly Place[] }
  /** Looks for mistakes without disturbing the loaded program. */
  | { readonly kind: 'check'; readonly project: Project; readonly revision: number };

export type Notice =
  | { readonly kind: 'progress'; readonly text: string; readonly fraction?: number }
  | { readonly kind: 'output'; readonly text: string }
  | { readonly kind: 'clear-output' }
  | { readonly kind: 'checked'; readonly problems: readonly Problem[]; readonly revision: number };

export type Reply = Notice | { readonly kind: 'frame'; readonly frame: Frame };

export function failure(message: string, state: Frame['state'] = 'failed'): Frame {
  return { state, summary: 'Failed', panels: [], problems: [{ severity: 'error', message }] };
}
