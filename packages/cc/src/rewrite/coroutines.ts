// Lets a call stack be put aside and taken up again, which WebAssembly cannot do by itself.
//
// To suspend, an import sets the state to `unwinding` and returns. Each function on the stack then pushes
// its locals, and the number of the call that it was in, on the C stack, and returns too. To resume, the
// machine sets `rewinding` and calls the outermost function again. Each function pops its locals and
// jumps to that call, until the import is reached and sets `running`.

import { TYPE_BYTES, type ValueType } from '@lanewise/toolkit/internal';
import {
  addLocal,
  block,
  branch,
  END,
  type FunctionBody,
  globalGet,
  globalSet,
  type Instruction,
  i32Const,
  ifSo,
  load,
  localGet,
  localSet,
  op,
  opensScope,
  scratchLocals,
  store,
  zero,
} from '../wasm/instruction.ts';
import type { LinkedModule } from '../wasm/module.ts';
import { isCall, OP } from '../wasm/opcodes.ts';
import { OperandStack } from '../wasm/operand-stack.ts';
import { COROUTINE_STATE, type GlobalIndices } from './globals.ts';

type MaySuspend = (instruction: Instruction) => boolean;

/** Rewrites the functions that can reach one of the `suspending` imports, and no others. */
export function makeResumable(
  module: LinkedModule,
  bodies: readonly FunctionBody[],
  suspending: readonly string[],
  globals: GlobalIndices,
): void {
  const maySuspend = findSuspendingCalls(module, bodies, suspending);
  for (const body of bodies) {
    if (body.code.some(maySuspend)) rewriteFunction(module, body, maySuspend, globals);
  }
}

/** A call through a pointer can reach any function of its type whose address is taken. */
function findSuspendingCalls(
  module: LinkedModule,
  bodies: readonly FunctionBody[],
  suspending: readonly string[],
): MaySuspend {
  const addressTaken = new Set(module.table.values());
  const functions = new Set<number>();
  const pointerTypes = new Set<number>();
  const add = (index: number): void => {
    functions.add(index);
    if (addressTaken.has(index)) pointerTypes.add(module.functionTypes[index]);
  };
  const maySuspend: MaySuspend = ({ opcode, operand = 0 }) =>
    isCall(opcode) && (opcode === OP.call ? functions : pointerTypes).has(operand);

  for (const [index, { name }] of module.imports.entries()) if (suspending.includes(name)) add(index);
  const callers = bodies.map(({ index, code }) => ({ index, calls: code.filter((it) => isCall(it.opcode)) }));
  for (let known = 0; known < functions.size; ) {
    known = functions.size;
    for (const { index, calls } of callers) if (calls.some(maySuspend)) add(index);
  }
  return maySuspend;
}

/** A call that may suspend, or a block or loop that holds one: where a rewind has to jump to. */
interface Stop {
  /** The number of the first such call in it, counting from 1 in the function. */
  readonly firstCall: number;
  /** A block that ends just before it. */
  readonly approach: Instruction;
}

interface Stops {
  readonly at: Map<Instruction, Stop>;
  /** The stops that lie directly within each block or loop, in order. */
  readonly within: Map<Instruction, Stop[]>;
}

function findStops(code: readonly Instruction[], maySuspend: MaySuspend): Stops {
  const stops: Stops = { at: new Map(), within: new Map() };
  const scopes: Instruction[] = [];
  let calls = 0;
  for (const instruction of code) {
    if (opensScope(instruction.opcode)) scopes.push(instruction);
    if (instruction.opcode === OP.end) scopes.pop();
    if (!maySuspend(instruction)) continue;
    calls++;
    for (let inner = instruction, depth = scopes.length - 1; depth >= 0 && !stops.at.has(inner); depth--) {
      const stop = { firstCall: calls, approach: block() };
      const siblings = stops.within.get(scopes[depth]) ?? [];
      siblings.push(stop);
      stops.at.set(inner, stop);
      stops.within.set(scopes[depth], siblings);
      inner = scopes[depth];
    }
  }
  return stops;
}

function rewriteFunction(
  module: LinkedModule,
  body: FunctionBody,
  maySuspend: MaySuspend,
  globals: GlobalIndices,
): void {
  const stops = findStops(body.code, maySuspend);
  const stack = new OperandStack(module, body);
  const scratch = scratchLocals(body);
  /** The call to go back to, or 0 while running. */
  const resumeAt = addLocal(body, 'i32');
  const unwind = block();
  const stateIs = (state: number): Instruction[] => [
    globalGet(globals.coroutineState),
    i32Const(state),
    op(OP.i32Eq),
  ];

  const code = body.code.flatMap((instruction) => {
    const stop = stops.at.get(instruction);
    // Operands cannot cross the end of the approach, and have to be saved too, so they go through locals.
    const operands = stop ? stack.types.map((type, slot) => scratch(type, slot)).slice(stack.base) : [];
    const arrive = stop ? [...operands.toReversed().map(localSet), END, ...operands.map(localGet)] : [];
    stack.apply(instruction);
    if (!stop || !isCall(instruction.opcode)) {
      return [...arrive, instruction, ...dispatch(stops.within.get(instruction), resumeAt)];
    }
    const leave = ifSo([i32Const(stop.firstCall), localSet(resumeAt), branch(unwind)]);
    return [
      ...arrive,
      i32Const(0),
      localSet(resumeAt),
      instruction,
      ...stateIs(COROUTINE_STATE.unwinding),
      ...leave,
    ];
  });

  const { save, restore } = frameCode(body.locals, globals.stackPointer);
  const { result } = body.signature;
  const entry = [...stateIs(COROUTINE_STATE.rewinding), ...ifSo(restore), unwind];
  body.code = entry.concat(code, op(OP.return), END, save, result ? zero(result) : []);
}

/** Opens the approaches to a block's stops, and on a rewind leaves by the one that leads to `resumeAt`. */
function dispatch(stops: readonly Stop[] | undefined, resumeAt: number): Instruction[] {
  if (!stops) return [];
  const lastFirst = stops.toReversed();
  const jumps = lastFirst.flatMap(({ firstCall, approach }) => {
    return [localGet(resumeAt), i32Const(firstCall), op(OP.i32GeU), branch(approach, OP.brIf)];
  });
  return [...lastFirst.map(({ approach }) => approach), localGet(resumeAt), ...ifSo(jumps)];
}

function frameCode(
  locals: readonly ValueType[],
  stackPointer: number,
): Record<'save' | 'restore', Instruction[]> {
  const stores: Instruction[] = [];
  const loads: Instruction[] = [];
  let size = 0;
  for (const [local, type] of locals.entries()) {
    stores.push(globalGet(stackPointer), localGet(local), store(type, size));
    loads.push(globalGet(stackPointer), load(type, size), localSet(local));
    size += TYPE_BYTES[type];
  }
  const move = (bytes: number): Instruction[] => {
    return [globalGet(stackPointer), i32Const(bytes), op(OP.i32Add), globalSet(stackPointer)];
  };
  return { save: move(-size).concat(stores), restore: loads.concat(move(size)) };
}
