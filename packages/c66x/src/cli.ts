import { importOptional, packageVersion, runTargetCommand } from '@lanewise/toolkit/cli';
import { target } from './target.ts';

/** Runs `lanewise-c66x`, and gives its exit status. */
export function main(argv: readonly string[]): Promise<number> {
  return runTargetCommand(target, argv, {
    version: packageVersion(import.meta.url),
    pointerRegisters: /^[ab]\d+$/,
    placesHelp: PLACES_HELP,
    compileHint: "only 'run' takes C, and only on its own",
    intrinsics: async () => (await import('./intrinsics/command.ts')).commandIntrinsics(),
    async runC(request) {
      const { runC } = await importOptional('@lanewise/cc', 'running C', () => import('@lanewise/cc/cli'));
      const { cImports, cTarget } = await import('./c.ts');
      return runC(cTarget(), request, { imports: cImports });
    },
  });
}

const PLACES_HELP = `
WHERE is PLACE[:TYPE[:COUNT]]. PLACE is a register, symbol[+offset] or address, TYPE is a lane type
such as i16 or f32, and COUNT is a number or a shape such as 8x8. A register with a COUNT or a file
points to a buffer in memory. Arguments go in A4, B4, A6, B6 and so on:

  run fir.asm --call fir --load a4:i16=x.csv --set b4:i16:64=0 --set a6=64 --dump b4

A step is one cycle. Memory and cache timing are not modelled.`;
