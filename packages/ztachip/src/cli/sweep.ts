import { loadSweep } from '@lanewise/toolkit/cli';
import { choiceOption } from '@lanewise/toolkit/isa';
import { execute, type Outcome, type RunFlags, savedDumps } from './run.ts';
import { asData } from './variables.ts';

const OPTIONS = {
  pcores: choiceOption([8, 4], { description: 'how many pcores the chip has', default: 8 }),
  engine: choiceOption(['jit', 'reference'], { description: 'the engine', default: 'jit' }),
};

/** `run --sweep`. A dump is compared over the pcores that every chip has. */
export async function sweep(
  files: readonly string[],
  args: readonly string[],
  flags: RunFlags,
  isGiven: (key: string) => boolean,
): Promise<number> {
  const { runSweep, sweepTurnOfC } = await loadSweep();
  return runSweep({
    files,
    flags,
    isGiven,
    options: OPTIONS,
    async runOne(turn) {
      let views: Outcome['views'] = [];
      const result = await sweepTurnOfC(turn, { files, args, flags }, async (request) => {
        const outcome = await execute(request, { ...flags, ...request.flags, ...turn.flags });
        views = outcome.views;
        return outcome.status;
      });
      const outputs = views.map(({ text, view }) => ({ ...asData(view), name: text, scales: true }));
      return { ...result, outputs, files: result.failure ? [] : savedDumps(views) };
    },
  });
}
