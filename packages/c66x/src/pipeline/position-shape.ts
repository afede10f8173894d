import { type Shape, shape } from '@lanewise/toolkit/internal';
import { BRANCH_DELAY_SLOTS } from '../instructions/branch.ts';
import type { Predicate } from '../instructions/operands.ts';
import { GENERAL_REGISTERS, REGISTER_COUNT, RING } from '../state.ts';
import type { LoopState } from './loop-buffer.ts';
import type { Position } from './position.ts';
import type { PendingWrite } from './task.ts';

const { arrayOf, integer, ofType, optional, record } = shape;

/** What a position must be, to be taken from a snapshot. */
export function positionShape(): Shape {
  const address = integer(0, 2 ** 32);
  const delay = integer(0, RING.slots - 1);
  const flag = ofType('boolean');
  const register = integer(0, REGISTER_COUNT - 1);
  const loop = record<LoopState>(
    {
      address,
      interval: integer(1),
      isWhile: flag,
      condition: optional(
        record<Predicate>({ register: integer(0, GENERAL_REGISTERS - 1), isNegated: flag }),
      ),
      body: arrayOf(arrayOf(address)),
      isLoaded: flag,
      fetchDelay: integer(),
      reloadsAtOnce: flag,
      runsFirst: flag,
      iterations: arrayOf(integer()),
      isLaunching: flag,
      phase: integer(),
      grace: integer(),
      history: integer(),
      epilog: integer(),
      isFinishing: flag,
      mayReload: flag,
      reloading: integer(),
      overlaps: flag,
    },
    ({ iterations, body }) =>
      iterations.every((cycle) => cycle < body.length)
        ? undefined
        : 'an iteration is past the end of the body',
  );
  return record<Position>({
    pc: address,
    nops: integer(),
    isIdle: flag,
    branches: arrayOf(record({ target: address, slots: integer(0, BRANCH_DELAY_SLOTS) })),
    writes: arrayOf(
      record<PendingWrite>({ register, words: integer(1, REGISTER_COUNT), delay, isConditional: flag }),
    ),
    reading: arrayOf(record({ address, cycles: delay })),
    justWritten: arrayOf(register),
    loop: optional(loop),
  });
}
