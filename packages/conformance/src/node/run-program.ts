import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { type EngineName, LanewiseError } from '@lanewise/toolkit';
import { exchange } from '../dut/check.ts';
import { type Device, DeviceMissing } from '../dut/protocol.ts';
import { type Failure, messageOf } from '../failure.ts';
import type { FileResult, RunOptions, VectorRunner } from '../runner.ts';
import { isExpectedOutput } from './find-vectors.ts';
import { packagePath } from './package-path.ts';
import { readLines } from './read-lines.ts';

type Problem = Pick<Failure, 'line' | 'message'>;

/** Gives the program's output, or undefined if a device declines it. */
type Launch = (engine?: EngineName) => Promise<string | undefined>;

const target = 'ztachip';

/** Runs a folder that holds a program and its `expected.txt`, as one case. */
export async function runProgram(
  runner: VectorRunner,
  folder: string,
  { onFailure, onCase, device }: RunOptions,
  isInShard: boolean,
): Promise<FileResult> {
  // A folder has no header, so only the bundled ones are known to be recordings.
  const basis = resolve(folder).startsWith(packagePath('vectors')) ? ('recorded' as const) : undefined;
  const result = { file: folder, target, basis, passed: 0, failed: 0, skipped: 0 };
  const id = basename(resolve(folder));
  if (!isInShard || !runner.selectsTarget(target) || !runner.selects(id)) return result;

  const file = join(folder, readdirSync(folder).find(isExpectedOutput) ?? 'expected.txt');
  const expected: string[] = [];
  for await (const line of readLines(file)) expected.push(line);
  const launch = device ? onDevice(device, id, folder) : await onLanewise(folder);
  const failures = new Map<string, Failure>();
  for (const engine of device ? [undefined] : runner.engines) {
    const problem = await check(launch(engine), expected);
    if (problem === 'declined') return { ...result, skipped: 1, skipReason: 'the device does not run it' };
    if (!problem) continue;
    const engines = [...(failures.get(problem.message)?.engines ?? []), ...(engine ? [engine] : [])];
    const instruction = `program ${id}`;
    failures.set(problem.message, {
      file,
      id,
      config: {},
      engines,
      instruction,
      differences: [],
      ...problem,
    });
  }
  for (const failure of failures.values()) onFailure?.(failure);
  const outcome = failures.size === 0 ? 'passed' : 'failed';
  onCase?.({ id, target, basis, outcome, expectsTrap: false });
  return { ...result, [outcome]: 1 };
}

async function onLanewise(folder: string): Promise<Launch> {
  const { compileProgram } = await import('./ztachip-adapter.ts');
  const compiled = compileProgram(folder);
  return async (engine) => (await compiled)(engine as EngineName);
}

function onDevice(device: Device, id: string, folder: string): Launch {
  return async () => {
    const reply = await exchange(device, {
      id,
      target,
      config: {},
      kind: 'program',
      folder: resolve(folder),
    });
    if (reply.unsupported !== undefined || reply.stdout !== undefined) return reply.stdout;
    throw new LanewiseError("the device's reply lacks stdout");
  };
}

/** Whatever the program throws fails one case, and the run goes on. */
async function check(
  running: ReturnType<Launch>,
  expected: readonly string[],
): Promise<Problem | 'declined' | undefined> {
  try {
    const output = await running;
    return output === undefined ? 'declined' : firstDifference(expected.join('\n'), output);
  } catch (error) {
    if (error instanceof DeviceMissing) throw error;
    return { line: 1, message: messageOf(error) };
  }
}

function firstDifference(...texts: [expected: string, actual: string]): Problem | undefined {
  const [expected, actual] = texts.map((text) => text.replace(/[\r\n]+$/, '').split(/\r?\n/));
  for (let i = 0; i < Math.max(expected.length, actual.length); i++) {
    if (expected[i] === actual[i]) continue;
    const [wanted, got] = [expected, actual].map((lines) => lines[i] ?? '(the end of the output)');
    return { line: i + 1, message: `expected ${wanted}\nactual   ${got}` };
  }
  return undefined;
}
