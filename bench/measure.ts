import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** A program and its arguments. */
export type Command = readonly [string, ...string[]];

export interface Measurement {
  /** User and system time of the whole process, with all its threads. */
  readonly cpuSeconds: number;
  readonly wallSeconds: number;
  readonly peakMegabytes: number;
  readonly output: string;
}

/** Runs a command under GNU time. It must succeed. */
export function measure(command: Command): Measurement {
  const start = performance.now();
  const result = spawnSync('time', ['-f', '%U %S %M', ...command], { encoding: 'utf8', maxBuffer: 2 ** 30 });
  const wallSeconds = (performance.now() - start) / 1000;
  if (result.error) throw new Error(`GNU time is needed (Debian: time): ${result.error.message}`);
  if (result.status !== 0) throw new Error(`${command.join(' ')} failed:\n${result.stderr}`);
  const [user, system, kilobytes] = (result.stderr.trim().split('\n').at(-1) ?? '').split(' ').map(Number);
  return { cpuSeconds: user + system, wallSeconds, peakMegabytes: kilobytes / 1000, output: result.stdout };
}

/** Runs commands in turn, so that a noisy spell hits them all, and gives each one's best run. */
export function bestOf(
  runs: number,
  commands: readonly Command[],
  by: 'cpuSeconds' | 'wallSeconds',
): Measurement[] {
  const rounds = Array.from({ length: runs }, () => commands.map(measure));
  return commands.map((_, i) => rounds.map((round) => round[i]).reduce((a, b) => (b[by] < a[by] ? b : a)));
}

/** Runs a build tool. */
export function build(...[program, ...args]: Command): void {
  execFileSync(program, args, { stdio: ['ignore', 'ignore', 'inherit'] });
}

/** The absolute path of a file in this repository. */
export function inRepository(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

/** A target's built command line. */
export function lanewise(target: string, ...args: string[]): Command {
  return [process.execPath, inRepository(`packages/${target}/bin/lanewise-${target}.js`), ...args];
}

/** How many runs to take the best of: `$RUNS`, or else `usual`. */
export function runsOr(usual: number): number {
  return Number(process.env.RUNS ?? usual);
}

export function ratio(value: number): string {
  return `${Number(value.toPrecision(2)).toLocaleString('en')}x`;
}
