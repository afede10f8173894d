import {
  addLocal,
  type FunctionBody,
  globalGet,
  globalSet,
  type Instruction,
  i64Const,
  ifSo,
  localGet,
  localSet,
  localTee,
  op,
} from '../wasm/instruction.ts';
import { isCall, OP } from '../wasm/opcodes.ts';
import type { GlobalIndices } from './globals.ts';

/**
 * Spends a step on each turn of a loop and on entry to a function that calls another, since nothing else
 * can repeat. The count stays in a local between calls, so that a hot loop keeps it in a register.
 */
export function countSteps(body: FunctionBody, { stepsLeft }: GlobalIndices): void {
  const makesCalls = body.code.some(({ opcode }) => isCall(opcode));
  if (!makesCalls && !body.code.some(({ opcode }) => opcode === OP.loop)) return;

  const left = addLocal(body, 'i64');
  const fetch = [globalGet(stepsLeft), localSet(left)];
  const publish = [localGet(left), globalSet(stepsLeft)];
  const spend = [
    ...[localGet(left), i64Const(1), op(OP.i64Sub), localTee(left)],
    ...[i64Const(0), op(OP.i64LtS)],
    ...ifSo([i64Const(-1), globalSet(stepsLeft), op(OP.unreachable)]),
  ];
  const counted = body.code.flatMap((instruction, index): Instruction | Instruction[] => {
    if (instruction.opcode === OP.return) return [...publish, instruction];
    if (isCall(instruction.opcode)) return [...publish, instruction, ...fetch];
    if (instruction.opcode !== OP.loop) return instruction;
    // The `loop` itself carries the line before the loop.
    return [instruction, { ...spend[0], site: body.code[index + 1].site }, ...spend.slice(1)];
  });
  body.code = fetch.concat(makesCalls ? spend : [], counted, publish);
}
