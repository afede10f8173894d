import { basename, join, resolve } from 'node:path';
import { type EngineName, LanewiseError } from '@lanewise/toolkit';
import type { Failure } from '../failure.ts';
import type { FileResult, RunOptions, VectorRunner } from '../runner.ts';
import { readLines } from './read-lines.ts';

type Problem = Pick<Failure, 'line' | 'message'>;

/** Runs a folder that holds a program and its `expected.txt`, as one case. */
export async function runProgram(
  runner: VectorRunner,
  folder: string,
  { onFailure }: RunOptions,
): Promise<FileResult> {
  const result = { file: folder, target: 'ztachip', passed: 0, failed: 0, skipped: 0 };
  const id = basename(resolve(folder));
  if (!runner.selects(id)) return result;

  const file = join(folder, 'expected.txt');
  const expected: string[] = [];
  for await (const line of readLines(file)) expected.push(line);
  const { compileProgram } = await import('./ztachip-adapter.ts');
  const compiled = compileProgram(folder);
  const failures = new Map<string, Failure>();
  for (const engine of runner.engines) {
    const problem = await check(compiled, engine, expected);
    if (!problem) continue;
    const engines = [...(failures.get(problem.message)?.engines ?? []), engine];
    failures.set(problem.message, {
      file,
      id,
      config: {},
      engines,
      instruction: `program ${id}`,
      differences: [],
      ...problem,
    });
  }
  for (const failure of failures.values()) onFailure?.(failure);
  return { ...result, [failures.size === 0 ? 'passed' : 'failed']: 1 };
}

/** Whatever the program throws fails one case, and the run goes on. */
async function check(
  compiled: Promise<(engine: EngineName) => string>,
  engine: EngineName,
  expected: readonly string[],
): Promise<Problem | undefined> {
  try {
    return firstDifference(expected.join('\n'), (await compiled)(engine));
  } catch (error) {
    return { line: 1, message: error instanceof LanewiseError ? error.message : `internal error: ${error}` };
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
