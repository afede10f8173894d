import { existsSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { bytesToHex, type EngineName } from '@lanewise/toolkit/isa';
import { Random } from '@lanewise/toolkit/testing';
import type { Config } from '../cases.ts';
import { describeConfig, type Failure, messageOf } from '../failure.ts';
import { breathe } from '../node/breathe.ts';
import { packagePath } from '../node/package-path.ts';
import type { Backend, Kernel, KernelHost, KernelSource, MachineFacts, Tolerance } from '../targets/facts.ts';
import { factsOf } from '../targets/index.ts';
import { callKernel } from './call-kernel.ts';
import { WORKLOADS, type WorkloadName } from './definitions.ts';
import { shrink } from './shrink.ts';
import { type Lanes, type Problem, STYLES, type Workload } from './workload.ts';

interface Place {
  readonly target: string;
  readonly backend: string;
  readonly workload: WorkloadName;
}

export interface CellJob extends Place {
  readonly kind: 'cell';
  readonly seed: string;
  /** How many problems to make of each size and style. */
  readonly rounds: number;
  readonly engines: readonly EngineName[];
}

export interface Cell extends Place {
  readonly status: 'exact' | 'bounded' | 'failed' | 'not-applicable' | 'no-kernel';
  /** Problems, times configurations, times engines. */
  readonly runs: number;
  readonly bound?: string;
  /** Why the cell is bounded, or does not apply. */
  readonly reason?: string;
  readonly failure?: Failure;
}

type Run = ReturnType<KernelHost>;
type Fault = Pick<Failure, 'message' | 'differences'>;

/** Fills an output first, so that an element which is never stored is not taken for a 0. */
const UNWRITTEN = 0x55;
/** An error may be an endless loop, which is slow to repeat. */
const MOST_RUNS_OF_AN_ERROR = 30;
const MOST_SHOWN_VALUES = 24;

export async function runCell({ target, backend, workload, seed, rounds, engines }: CellJob): Promise<Cell> {
  const place = { target, backend, workload };
  const facts = await factsOf(target);
  const { kernels, configs, host } = facts.backends.find(({ name }) => name === backend) as Backend;
  const kernel = kernels[workload];
  if (kernel === undefined) return { ...place, status: 'no-kernel', runs: 0 };
  if (typeof kernel === 'string') return { ...place, status: 'not-applicable', runs: 0, reason: kernel };

  const definition: Workload = WORKLOADS[workload];
  const { tolerance } = kernel;
  const source = { workload, ...readKernel(target, kernel) };
  const prepare = host ?? callKernel(facts.machine as MachineFacts);
  const problems = problemsOf(definition, new Random(`${seed} ${workload}`), rounds);
  const answers = problems.map((problem) => definition.compute(problem));
  let runs = 0;
  for (const [config, engine] of configs.flatMap((it) =>
    engines.map((name): [Config, EngineName] => [it, name]),
  )) {
    await breathe();
    let prepared: Run | undefined;
    const run: Run = (problem, output) => {
      prepared ??= prepare(source, config, engine);
      prepared(problem, output);
    };
    const failing = problems.find((problem, index) => faultIn(run, problem, answers[index], tolerance));
    runs += failing ? problems.indexOf(failing) + 1 : problems.length;
    if (!failing) continue;
    const check = (problem: Problem): Fault | undefined =>
      faultIn(run, problem, definition.compute(problem), tolerance);
    const mostRuns = check(failing)?.differences.length ? undefined : MOST_RUNS_OF_AN_ERROR;
    const small = shrink(definition, failing, (problem) => check(problem) !== undefined, mostRuns);
    const id = `${backend}/${workload}`;
    const failure = {
      file: source.name,
      id,
      config,
      engines: [engine],
      instruction: describe(small),
      note: `seed ${seed}`,
    };
    return { ...place, status: 'failed', runs, failure: { ...failure, ...(check(small) as Fault) } };
  }
  return {
    ...place,
    status: tolerance ? 'bounded' : 'exact',
    runs,
    bound: tolerance?.bound,
    reason: tolerance?.reason,
  };
}

function readKernel(target: string, { file, prelude = '' }: Kernel): Omit<KernelSource, 'workload'> {
  const name = posix.join('kernels', target, file);
  return {
    name,
    text: prelude + readFileSync(packagePath(name), 'utf8'),
    readInclude(included) {
      const path = packagePath(posix.dirname(name), included);
      return existsSync(path) ? { name: included, bytes: readFileSync(path) } : undefined;
    },
  };
}

function problemsOf(workload: Workload, random: Random, rounds: number): Problem[] {
  const styles = Array.from({ length: rounds }, () => STYLES).flat();
  return workload.sizes.flatMap((size) =>
    styles.map((style) => ({ size, inputs: workload.inputs(size, random, style) })),
  );
}

function faultIn(run: Run, problem: Problem, expected: Lanes, tolerance?: Tolerance): Fault | undefined {
  const actual = expected.slice().fill(UNWRITTEN);
  try {
    run(problem, actual);
  } catch (error) {
    return { message: messageOf(error), differences: [] };
  }
  const agrees = (want: number, index: number): boolean =>
    tolerance
      ? Math.abs(want - actual[index]) <= tolerance.limit(problem, index)
      : Object.is(want, actual[index]);
  const wrong = expected.findIndex((want, index) => !agrees(want, index));
  if (wrong < 0) return undefined;
  const laneBits = 8 * expected.BYTES_PER_ELEMENT;
  return {
    message: `output[${wrong}] is ${actual[wrong]}, not ${tolerance ? `within ${tolerance.bound} of ` : ''}${expected[wrong]}`,
    differences: [{ name: 'output', laneBits, expected: hexLanes(expected), actual: hexLanes(actual) }],
  };
}

function hexLanes({ buffer, length, BYTES_PER_ELEMENT: size }: Lanes): string[] {
  return Array.from({ length }, (_, lane) =>
    bytesToHex(new Uint8Array(buffer, lane * size, size).slice().reverse()),
  );
}

function describe({ size, inputs }: Problem): string {
  const show = (lanes: Lanes): string => {
    const values = [...lanes];
    if (values.length <= MOST_SHOWN_VALUES) return `[${values.join(', ')}]`;
    const others = values.flatMap((value, index) => (value === 0 ? [] : [`[${index}] = ${value}`]));
    return ['zeros', ...others].join(', ');
  };
  const lines = Object.entries(inputs).map(([name, lanes]) => `${name} = ${show(lanes)}`);
  return [describeConfig(size).join(', '), ...lines].join('\n');
}
