import { createFloatEnvironment, type Rounding } from '@lanewise/numerics';
import type { Environment } from './lanes/lanes.ts';

const KEEPS_SUBNORMALS = 1 << 27;
const ROUNDING_SHIFT = 24;
const FRACTION_SHIFT = 16;
const ROUNDINGS: readonly Rounding[] = ['half-even', 'toward-zero', 'ceiling', 'floor'];

/** These bits are clear when rounding is to nearest even. */
export const FCR_ROUNDING = 0b11 << ROUNDING_SHIFT;

let latest: Environment | undefined;

/** The float rules under this value of the control register. Its flags are never read. */
export function environmentOf(fcr: number): Environment {
  if (latest?.fcr === fcr) return latest;
  const flushes = (fcr & KEEPS_SUBNORMALS) === 0;
  const rounding = ROUNDINGS[(fcr & FCR_ROUNDING) >>> ROUNDING_SHIFT];
  const settings = { rounding, tininess: 'before', flushInputs: flushes, flushOutputs: flushes } as const;
  latest = { ...createFloatEnvironment(settings), fcr };
  return latest;
}

/** Where the binary point stands in a fixed-point lane of `laneBits` bits. */
export function fractionBitsOf({ fcr }: Environment, laneBits: number): number {
  return ((fcr >>> FRACTION_SHIFT) % laneBits) + 1;
}
