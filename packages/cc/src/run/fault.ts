import { LanewiseError } from '@lanewise/toolkit';
import type { CSite } from '../dwarf/sites.ts';

/** What a shell shows for the signal that a native program would get: SIGSEGV, SIGABRT, SIGFPE, SIGILL. */
const EXIT_STATUSES = {
  'null-pointer': 139,
  memory: 139,
  'stack-overflow': 139,
  'function-pointer': 139,
  abort: 134,
  assertion: 134,
  exception: 134,
  'out-of-memory': 134,
  division: 136,
  'illegal-instruction': 132,
  /** One of the target's imports refused its arguments. */
  import: 2,
} as const;

export type CFaultKind = keyof typeof EXIT_STATUSES;

/** A running C program did something that it cannot go on from. */
export class CFault extends LanewiseError {
  override name = 'CFault';
  readonly kind: CFaultKind;
  /** The line that did it, or that called the library function that did. */
  readonly site?: CSite;

  /** @internal */
  constructor(kind: CFaultKind, message: string, site?: CSite) {
    super(message);
    this.kind = kind;
    this.site = site;
  }

  get exitStatus(): number {
    return EXIT_STATUSES[this.kind];
  }
}

/** A fault whose place is not known yet. */
export class UnplacedFault extends LanewiseError {
  readonly kind: CFaultKind;

  constructor(kind: CFaultKind, reason: string) {
    super(reason);
    this.kind = kind;
  }
}
