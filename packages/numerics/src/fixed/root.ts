import { integerSquareRootBig } from '../integer/square-root.ts';

/** Bits below the last place that {@link guardedRoot} keeps: enough to round in any mode. */
export const GUARD_BITS = 2;

/**
 * The square root of quadruple / 4, with {@link GUARD_BITS} fraction bits, rounded to odd.
 * `sticky` says that `quadruple` has itself lost a fraction.
 */
export function guardedRoot(quadruple: bigint, sticky = false): bigint {
  const doubled = integerSquareRootBig(quadruple);
  const inexact = sticky || doubled * doubled !== quadruple;
  return (doubled << 1n) | (inexact ? 1n : 0n);
}
