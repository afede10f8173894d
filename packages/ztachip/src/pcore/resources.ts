// Checks that an operator fits the hardware, and finds homes for its locals.

import { ACCUMULATORS, INT_REGISTERS, LANES, PCORE_WORDS, POINTER_REGISTERS, THREADS } from '../hardware.ts';
import {
  FIRST_LOCAL_REGISTER,
  type Instruction,
  isLocal,
  isPointer,
  localsRead,
  type Register,
  type Value,
} from './instructions.ts';
import { roundToVector, type Usage } from './layout.ts';
import { liveLocals } from './liveness.ts';
import { errorAt, type Token } from './tokens.ts';

/** How many registers, and how many values, the engines keep for a thread. */
export const FRAME_SLOTS = 64;

export function checkMemory(at: Token, { shared, private: own }: Readonly<Usage>, localWords = 0): void {
  const perThread = roundToVector(own) + roundToVector(localWords);
  const needed = THREADS * perThread + roundToVector(shared);
  if (needed <= PCORE_WORDS) return;
  const sum = `${THREADS} threads x ${perThread} private words + ${roundToVector(shared)} shared words and literals`;
  throw errorAt(at, `out of pcore memory: ${sum} = ${needed}, and there are ${PCORE_WORDS}`);
}

/** The ints that come from the vector unit, as parameters do, and how often each is read. */
function vectorResults(code: readonly Instruction[]): Map<Register, number> {
  const reads = code.flatMap(localsRead);
  const targets = code.flatMap((it) => (it.kind === 'raw' || it.kind === 'compare' ? it.target : []));
  return new Map(targets.map((target) => [target, reads.filter((local) => local === target).length]));
}

/** The compiler can use a result at once if it is read once, and keep one other in the result register. */
function withoutResult(registers: readonly Register[], results: ReadonlyMap<Register, number>): Register[] {
  const lasting = registers.filter((register) => results.get(register) !== 1);
  const kept = lasting.find((register) => results.has(register));
  return lasting.filter((register) => register !== kept);
}

/** Counts the named locals that are needed at once. What does not fit by this count cannot fit at all. */
export function checkResources(code: readonly Instruction[], usage: Readonly<Usage>): void {
  const indices = new Set(
    code.flatMap(({ target, operands }) =>
      [target, ...operands].map((it) => it && 'index' in it && it.index),
    ),
  );
  const live = liveLocals(code, false);
  const results = vectorResults(code);
  for (const [i, { at }] of code.entries()) {
    const named = [...live[i]].filter(({ name }) => name);
    const registers = withoutResult(
      named.filter((local) => local.kind === 'register'),
      results,
    );
    const values = named.filter((local) => local.kind === 'value');
    const check = (what: string, taken: number, locals: (Register | Value)[], limit: number): void => {
      if (taken + locals.length <= limit) return;
      const names = locals.map(({ name }) => name).sort();
      const needs = `${names.join(', ')}${taken ? ` and ${taken} more of the class` : ''}`;
      throw errorAt(at, `out of ${what}: a thread has ${limit}, and this needs ${needs}`);
    };
    check('pointer registers', usage.pointers, registers.filter(isPointer), POINTER_REGISTERS);
    // An int that is never an index may sit in a spare pointer register.
    check(
      'index registers',
      0,
      registers.filter((it) => indices.has(it)),
      INT_REGISTERS,
    );
    check(
      'int and pointer registers',
      usage.ints + usage.pointers,
      registers,
      INT_REGISTERS + POINTER_REGISTERS,
    );
    check(
      'accumulators',
      usage.accumulator,
      values.filter(({ isWide }) => isWide),
      ACCUMULATORS,
    );
    const words = values.reduce((sum, it) => sum + (it.isWide ? 0 : it.isVector ? LANES : 1), 0);
    checkMemory(at, usage, words);
  }
}

/** Named locals keep a slot each. A temporary, which no loop outlives, gives its slot up after its last use. */
export function assignSlots(code: readonly Instruction[]): void {
  const mentions = code.map((it) => [...localsRead(it), ...[it.target].filter(isLocal)]);
  const lastUse = new Map(mentions.flatMap((locals, i) => locals.map((local) => [local, i] as const)));
  const free = { register: [] as number[], value: [] as number[] };
  const next = { register: FIRST_LOCAL_REGISTER, value: 0 };
  for (const [i, locals] of mentions.entries()) {
    for (const local of locals) {
      if (local.slot < 0)
        local.slot = (local.name ? undefined : free[local.kind].pop()) ?? next[local.kind]++;
      if (local.slot >= FRAME_SLOTS) throw errorAt(code[i].at, 'this operator has too many local variables');
    }
    for (const local of new Set(locals)) {
      if (!local.name && lastUse.get(local) === i) free[local.kind].push(local.slot);
    }
  }
}
