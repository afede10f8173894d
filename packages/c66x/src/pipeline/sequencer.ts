// The pipeline's control: what a cycle issues and lands, and the position that follows it.

import { tabulate } from '@lanewise/toolkit/isa';
import { isSaturationFlag, NO_BRANCH } from '../cpu.ts';
import { BRANCH_DELAY_SLOTS } from '../instructions/branch.ts';
import { GENERAL_REGISTERS } from '../state.ts';
import {
  advanceLoop,
  afterBranch,
  allowsFetch,
  bufferedInstructions,
  loopTasks,
  startLoop,
} from './loop-buffer.ts';
import type { Operation, Packet, Packets } from './packets.ts';
import type { Position } from './position.ts';
import type { PendingWrite, Task } from './task.ts';

/** One cycle, as far as it is known without looking at any data. */
export interface Plan {
  /** What is fetched from the program, if anything is. */
  readonly packet?: Packet;
  /** The instructions that issue, from the program and from the loop buffer. */
  readonly operations: readonly Operation[];
  readonly tasks: readonly Task[];
  /** Every write in the pipeline, with this cycle's own. */
  readonly writes: readonly PendingWrite[];
  /** Those that land at the end of the cycle, in order. */
  readonly landing: readonly PendingWrite[];
  readonly stalls: boolean;
  readonly mayBranch: boolean;
  readonly mayDecide: boolean;
}

export function wantsPacket({ nops, isIdle, loop }: Position): boolean {
  return nops === 0 && !isIdle && allowsFetch(loop);
}

/** Without `fetches`, the cycle only carries on with what is under way. */
export function planCycle(position: Position, packets: Packets, fetches: boolean): Plan {
  const packet = fetches ? packets.at(position.pc) : undefined;
  const operations = operationsOf(position, packet, packets);
  const finishing = position.reading
    .filter(({ cycles }) => cycles === 1)
    .flatMap(({ address }) => packets.operationAt(address).behaviour.late?.task ?? []);
  const control = loopTasks(position.loop, packet);
  const tasks = [...finishing, ...operations.flatMap(({ task }) => task ?? []), ...control];
  const writes = [...position.writes, ...tasks.flatMap(writesOf)];
  const landing = writes.filter(({ delay }) => delay === 0);
  return {
    packet,
    operations,
    tasks,
    writes,
    // Saturation comes last, so that it wins over a write to CSR in the same cycle.
    landing: landing.sort(
      (x, y) => Number(isSaturationFlag(x.register)) - Number(isSaturationFlag(y.register)),
    ),
    stalls: operations.some(({ crossReads }) => crossReads.some((it) => position.justWritten.includes(it))),
    mayBranch: operations.some(({ behaviour }) => behaviour.branch),
    mayDecide: control.length > 0,
  };
}

/** `target` and `decisions` are what the data path made of the cycle. */
export function positionAfter(position: Position, plan: Plan, target: number, decisions: number): Position {
  const { packet, operations } = plan;
  const branches = position.branches.map(({ target, slots }) => ({ target, slots: slots - 1 }));
  const landed = branches[0]?.slots === 0 ? branches.shift() : undefined;
  if (target !== NO_BRANCH) branches.push({ target, slots: BRANCH_DELAY_SLOTS });

  const loop = packet?.loopStart
    ? startLoop(packet.loopStart, decisions)
    : position.loop && advanceLoop(position.loop, packet, decisions);
  const stillReading = position.reading.map(({ address, cycles }) => ({ address, cycles: cycles - 1 }));
  const nowReading = operations.map(({ address, behaviour }) => ({
    address,
    cycles: behaviour.late?.after ?? 0,
  }));
  return {
    pc: landed?.target ?? packet?.next ?? position.pc,
    nops: landed ? 0 : (packet?.nops ?? Math.max(0, position.nops - 1)),
    isIdle: !landed && (position.isIdle || operations.some(({ behaviour }) => behaviour.idles)),
    branches,
    writes: plan.writes
      .filter(({ delay }) => delay > 0)
      .map((write) => ({ ...write, delay: write.delay - 1 })),
    reading: [...stillReading, ...nowReading].filter(({ cycles }) => cycles > 0),
    justWritten: operations.flatMap(writtenAtOnce),
    loop: landed ? afterBranch(loop) : loop,
  };
}

function operationsOf(
  { loop }: Position,
  packet: Packet | undefined,
  packets: Packets,
): readonly Operation[] {
  const own = packet?.operations ?? [];
  if (!loop) return own;
  const buffered = bufferedInstructions(loop)
    .map((address) => packets.operationAt(address))
    .filter(({ unitMask }) => !(unitMask & (packet?.mask ?? 0)));
  const onlyRecords = !loop.isLoaded && !loop.runsFirst;
  return [...own.filter((operation) => !(onlyRecords && packet?.recorded.includes(operation))), ...buffered];
}

function writesOf({ action, predicate }: Task): PendingWrite[] {
  return action.writes.map(({ register, words, delay }) => {
    return { register, words, delay, isConditional: predicate !== undefined || isSaturationFlag(register) };
  });
}

function writtenAtOnce({ task }: Operation): number[] {
  return (task?.action.writes ?? [])
    .filter(({ register, delay }) => delay === 0 && register < GENERAL_REGISTERS)
    .flatMap(({ register, words }) => tabulate(words, (word) => register + word));
}
