import { Random } from '@lanewise/toolkit/testing';
import { type Lanes, type Problem, STYLES, type Workload } from './workload.ts';

const TRIES_PER_SIZE = 12;

/** A problem that still fails: with the smallest dimensions found, then with as few and as small values. */
export function shrink(
  workload: Workload,
  failing: Problem,
  fails: (problem: Problem) => boolean,
  mostRuns = 4000,
): Problem {
  let best = failing;
  let runs = 0;
  const improve = (candidates: Iterable<Problem>): boolean => {
    for (const candidate of candidates) {
      if (runs++ >= mostRuns) return false;
      if (!fails(candidate)) continue;
      best = candidate;
      return true;
    }
    return false;
  };
  while (improve(smallerProblems(workload, best)));
  while (improve(simplerProblems(workload, best)));
  return best;
}

function* smallerProblems(workload: Workload, { size }: Problem): Generator<Problem> {
  const random = new Random(JSON.stringify(size));
  for (const [dimension, value] of Object.entries(size)) {
    const choices = workload.smaller?.(value) ?? [1, 2, value >> 1, value - 1];
    for (const choice of new Set(choices.filter((it) => it >= 1 && it < value))) {
      const smaller = { ...size, [dimension]: choice };
      for (let attempt = 0; attempt < TRIES_PER_SIZE; attempt++) {
        yield { size: smaller, inputs: workload.inputs(smaller, random, STYLES[attempt % STYLES.length]) };
      }
    }
  }
}

function* simplerProblems({ fixed = [] }: Workload, { size, inputs }: Problem): Generator<Problem> {
  for (const [name, lanes] of Object.entries(inputs)) {
    if (fixed.includes(name)) continue;
    for (const simpler of simplerLanes(lanes)) yield { size, inputs: { ...inputs, [name]: simpler } };
  }
}

function* simplerLanes(lanes: Lanes): Generator<Lanes> {
  for (let run = lanes.length; run >= 1; run >>= 1) {
    for (let start = 0; start < lanes.length; start += run) {
      const hasValues = lanes.subarray(start, start + run).some((value) => value !== 0);
      if (hasValues) yield lanes.slice().fill(0, start, start + run);
    }
  }
  for (const [index, value] of lanes.entries()) {
    const half = Math.trunc(value / 2);
    if (half !== 0) yield lanes.slice().fill(half, index, index + 1);
  }
}
