// The resource partition of a loop, as in the software-pipelining report of TI's compiler.

import { type LoopStatistics, Trap } from '@lanewise/toolkit';
import type { Decoded } from '../instructions/form.ts';
import { unitsFor } from '../instructions/index.ts';
import { crossedRegisters, type UnitKind } from '../instructions/operands.ts';
import type { Side } from '../state.ts';
import type { Operation, Packets } from './packets.ts';
import type { Position } from './position.ts';
import type { Plan } from './sequencer.ts';

export interface FoundLoop {
  readonly address: number;
  readonly interval: number;
  /** Empty if this cycle does not show it. */
  readonly body: readonly Operation[];
  /** How many iterations the loop buffer starts in this cycle. Missing for a loop that a branch closes. */
  readonly starts?: number;
}

/** Longer loops are not software pipelines. */
const LONGEST_INTERVAL = 256;

/** The loop that a cycle is part of, if it starts or closes an iteration or holds the whole body. */
export function loopAt(
  { loop, branches, pc }: Position,
  { packet }: Plan,
  packets: Packets,
): FoundLoop | undefined {
  try {
    if (!loop) {
      const [branch] = branches;
      return branch?.slots === 1 ? branchLoop(branch.target, packet?.next ?? pc, packets) : undefined;
    }
    const whole = packet?.kernel && !loop.isLoaded;
    const recorded = whole
      ? [...loop.body.flat().map((it) => packets.operationAt(it)), ...packet.recorded]
      : [];
    const starts = loop.body.length === 0 ? loop.runsFirst : loop.iterations.includes(0);
    return { address: loop.address, interval: loop.interval, body: recorded, starts: Number(starts) };
  } catch (error) {
    // What lies before a branch's last delay slot need not be code.
    if (error instanceof Trap) return undefined;
    throw error;
  }
}

/** The packets from `start` to `end` are a loop if they branch only to `start`. */
function branchLoop(start: number, end: number, packets: Packets): FoundLoop | undefined {
  const body: Operation[] = [];
  let interval = 0;
  for (let address = start; address < end && interval <= LONGEST_INTERVAL; ) {
    const { operations, nops, next, loopStart } = packets.at(address);
    if (loopStart) return undefined;
    body.push(...operations);
    interval += 1 + nops;
    address = next;
  }
  const targets = body.flatMap(({ behaviour }) => behaviour.branch ?? []).map(({ target }) => target);
  const isInnermost = targets.length > 0 && targets.every((target) => target === start);
  return isInnermost && interval <= LONGEST_INTERVAL ? { address: start, interval, body } : undefined;
}

export function resourcesOf(body: readonly Operation[]): Pick<LoopStatistics, 'resourceBound' | 'resources'> {
  const [left, right] = ([0, 1] as const).map((side) => sideResources(body, side));
  const rows = Object.keys(left).map((name) => [name, { 'A-side': left[name], 'B-side': right[name] }]);
  const bounds = [left, right].flatMap((side) =>
    Object.entries(side).filter(([name]) => !name.includes(' ops')),
  );
  return {
    resourceBound: Math.max(...bounds.map(([, cycles]) => cycles)),
    resources: Object.fromEntries(rows),
  };
}

function sideResources(body: readonly Operation[], side: Side): Record<string, number> {
  const own = body.filter(({ decoded }) => decoded.unit?.side === side);
  const need = (units: string): number => {
    const matching = own.filter(({ decoded }) => choicesOf(decoded) === units);
    return matching.reduce((cycles, { behaviour }) => cycles + (behaviour.busy ?? 1), 0);
  };
  const [l, s, d, ls, lsd] = ['L', 'S', 'D', 'LS', 'LSD'].map(need);
  const dataPaths = body.filter(({ decoded, behaviour }) => {
    return behaviour.access && (behaviour.access.isNonaligned || decoded.unit?.dataSide === side);
  });
  return {
    '.L units': l,
    '.S units': s,
    '.D units': d,
    '.M units': need('M'),
    '.X cross paths': own.filter(({ decoded }) => crossedRegisters(decoded).length > 0).length,
    '.T address paths': dataPaths.length,
    'Logical ops (.LS)': ls,
    'Addition ops (.LSD)': lsd,
    'Bound(.L .S .LS)': Math.ceil((l + s + ls) / 2),
    'Bound(.L .S .D .LS .LSD)': Math.ceil((l + s + d + ls + lsd) / 3),
  };
}

/** The report has no row for the few operations that fit .D and only one other unit. */
function choicesOf(decoded: Decoded): string {
  const units = unitsFor(decoded);
  const has = (kind: UnitKind): boolean => units.includes(kind);
  if (has('L') && has('S')) return has('D') ? 'LSD' : 'LS';
  return decoded.unit?.kind ?? '';
}
