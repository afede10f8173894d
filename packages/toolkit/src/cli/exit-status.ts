import { LanewiseError, StepLimitError, Trap, type TrapKind } from '../errors.ts';

/** Those above 128 are what a shell shows for the signal that real hardware would raise. */
export const EXIT = {
  badInput: 2,
  /** `EX_DATAERR` in sysexits.h. */
  sweepDiffers: 65,
  /** `EX_SOFTWARE` in sysexits.h. */
  internalError: 70,
  /** As `timeout` has it. */
  stepLimit: 124,
  interrupted: 130,
  killed: 137,
  closedPipe: 141,
} as const;

const TRAP_STATUSES: Record<TrapKind, number> = { 'illegal-instruction': 132, breakpoint: 133, memory: 139 };

export function exitStatusOf(error: unknown): number {
  if (error instanceof Trap) return TRAP_STATUSES[error.kind];
  if (error instanceof StepLimitError) return EXIT.stepLimit;
  return error instanceof LanewiseError ? EXIT.badInput : EXIT.internalError;
}
