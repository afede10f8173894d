// Feeds mutants of good inputs to a reader, and reports any answer but a result or a LanewiseError.

import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { createContext, Script } from 'node:vm';
import { expect } from 'vitest';
import { LanewiseError } from '../../packages/toolkit/src/index.ts';
import { Random } from '../../packages/toolkit/src/testing.ts';
import { DEPTH } from '../support/cases.ts';

/** `SEED=2 npx vitest ...` tries other mutants. */
const SEED = process.env.SEED ?? '1';

interface Budget {
  /** Of processor time. It is several times what any mutant needs. */
  readonly seconds: number;
  readonly bytes: number;
}

const BUDGET: Budget = { seconds: 10, bytes: 2 ** 30 };

/** Only the clock can stop a hang, and on a busy machine it runs far ahead of processor time. */
const CLOCK_ALLOWANCE = 12;

export interface Campaign<Input> {
  /** Each must be accepted as it stands. */
  readonly seeds: readonly Input[];
  /** How many mutants to try at DEPTH=1. */
  readonly count: number;
  mutate(seed: Input, random: Random): Input;
  read(input: Input): unknown;
}

interface Verdict {
  readonly isAccepted: boolean;
  readonly fault?: string;
}

const HANG = 'a hang';

const context = createContext({ action: undefined });
const callAction = new Script('action()');

/** A value that reached a message without being checked. */
const LEAKED_VALUE = /\[object \w+\]|\bNaN (bytes|bits|[KMG]iB)|0xNaN|^\S*:(undefined|NaN)\b/;

/** Runs `action` within the budget. A hang after its first `await` is not stopped, only timed. */
export async function judge(action: () => unknown, { seconds, bytes } = BUDGET): Promise<Verdict> {
  const [startTime, startBytes] = [process.cpuUsage(), process.memoryUsage.rss()];
  let isAccepted = true;
  try {
    context.action = action;
    await callAction.runInContext(context, { timeout: 1000 * seconds * CLOCK_ALLOWANCE });
  } catch (error) {
    isAccepted = false;
    if (error?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return { isAccepted, fault: HANG };
    if (!(error instanceof LanewiseError)) return { isAccepted, fault: describeCrash(error) };
    const leak = LEAKED_VALUE.exec(error.message.split('\n')[0]);
    if (leak) return { isAccepted, fault: `a message with '${leak[0]}' in it` };
  }
  if (process.cpuUsage(startTime).user > 1e6 * seconds) return { isAccepted, fault: HANG };
  if (process.memoryUsage.rss() - startBytes > bytes) return { isAccepted, fault: 'runaway memory' };
  return { isAccepted };
}

/** The same for every input that reaches one fault. */
function describeCrash(error: unknown): string {
  if (!(error instanceof Error)) return `a thrown ${typeof error}`;
  const frame = /\/packages\/(\S+:\d+):/.exec(error.stack ?? '')?.[1] ?? 'an unknown place';
  return `${error.name}: ${error.message.replace(/\d+/g, 'N').slice(0, 80)}, at ${frame}`;
}

/** Gives each kind of fault with the first input that showed it. */
export async function explore<Input>(name: string, campaign: Campaign<Input>) {
  const { seeds, count, mutate, read } = campaign;
  const faults = new Map<string, Input>();
  const checked = new Set<Input>();
  let accepted = 0;
  const tried = Math.ceil(count * DEPTH);
  for (let index = 0; index < tried; index++) {
    const random = new Random(`${name} ${index} ${SEED}`);
    const seed = random.pick(seeds);
    if (!checked.has(seed)) await read(seed);
    checked.add(seed);
    const mutant = mutate(seed, random);
    const { isAccepted, fault } = await judge(() => read(mutant));
    if (isAccepted) accepted++;
    if (fault && !faults.has(fault)) faults.set(fault, mutant);
    // Each hang takes the whole budget, and leaves the reader's state unknown.
    if (fault === HANG) break;
  }
  return { faults, accepted };
}

/** Fails on any fault, and saves its input. Mutants that are all refused have tested little, so that fails too. */
export async function fuzz<Input>(name: string, campaign: Campaign<Input>) {
  const { faults, accepted } = await explore(name, campaign);
  expect([...faults].map(([fault, input]) => `${fault}; the input is in ${save(input)}`)).toEqual([]);
  expect(accepted).toBeGreaterThan(0);
}

function save(input: unknown): string {
  const isPlain = typeof input === 'string' || input instanceof Uint8Array;
  const path = join(mkdtempSync(join(tmpdir(), 'lanewise-fuzz-')), isPlain ? 'input' : 'input.v8');
  writeFileSync(path, isPlain ? input : serialize(input));
  return path;
}
