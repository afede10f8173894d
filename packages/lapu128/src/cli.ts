import { packageVersion, runTargetCommand } from '@lanewise/toolkit/cli';
import { target } from './target.ts';

const PLACES_HELP = `
WHERE is a register, or BANK[:ROW:COLUMN][:SHAPE]: bank0 to bank3, a corner in it, and a shape such as 4x4.
Values are complex decimals such as 1.5-2i. Put :i64 before the shape for raw Q32.32 values.

  run matmul.asm --set s2=0.5+1i --load bank0=a.csv --load bank1=b.npy --dump bank2:8x8=c.npy`;

/** Runs `lanewise-lapu128`, and gives its exit status. */
export function main(argv: readonly string[]): Promise<number> {
  return runTargetCommand(target, argv, {
    version: packageVersion(import.meta.url),
    placesHelp: PLACES_HELP,
    compileHint: 'LAPU-128 has no compiler, so write assembly',
  });
}
