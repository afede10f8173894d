import { NO_SITE } from '../dwarf/sites.ts';
import {
  block,
  END,
  type FunctionBody,
  globalGet,
  globalSet,
  type Instruction,
  i32Const,
  ifSo,
  localGet,
  localSet,
  localTee,
  op,
  scratchLocals,
} from '../wasm/instruction.ts';
import { isCall, OP, shapeOf } from '../wasm/opcodes.ts';
import { type GlobalIndices, NULL_ZONE_BYTES } from './globals.ts';

type Scratch = ReturnType<typeof scratchLocals>;

/**
 * WebAssembly lets code use address 0, and lets the C stack run into other data. This adds the missing
 * checks, applies the memory limit, and records the site of each call and loop. A check that fails traps in
 * place: a call there would cost the loop around it its registers.
 */
export function addGuards(body: FunctionBody, globals: GlobalIndices): void {
  const scratch = scratchLocals(body);
  body.code = body.code.flatMap((instruction, index, code) => {
    const { opcode, operand } = instruction;
    const guarded = guard(instruction, operand === globals.stackPointer, globals, scratch);
    if (guarded) return [{ ...guarded[0], site: instruction.site }, ...guarded.slice(1)];
    if (!isCall(opcode) && opcode !== OP.loop) return instruction;
    // A `loop` itself carries the line before the loop.
    const { site = NO_SITE } = opcode === OP.loop ? code[index + 1] : instruction;
    return site === NO_SITE ? instruction : [i32Const(site), globalSet(globals.callSite), instruction];
  });
}

function guard(
  instruction: Instruction,
  namesStackPointer: boolean,
  globals: GlobalIndices,
  scratch: Scratch,
): Instruction[] | undefined {
  const { opcode, operand: offset = 0 } = instruction;
  if (opcode === OP.globalSet && namesStackPointer) return [instruction, ...checkStack(globals)];
  if (opcode === OP.memoryGrow) return limitedGrow(instruction, globals, scratch('i32'));
  if (opcode === OP.memoryCopy || opcode === OP.memoryFill) return checkedBulk(instruction, globals, scratch);

  const shape = shapeOf(opcode);
  // A large offset is the address of a static array, and the operand is an index into it.
  if (!shape?.accessesMemory || offset >= NULL_ZONE_BYTES) return undefined;
  const address = scratch('i32');
  const check = [
    localTee(address),
    ...isInNullZone(),
    ...trapIfSo(address, offset, globals),
    localGet(address),
  ];
  if (!shape.stored) return [...check, instruction];
  const value = scratch(shape.stored, 1);
  return [localSet(value), ...check, localGet(value), instruction];
}

function isInNullZone(): Instruction[] {
  return [i32Const(NULL_ZONE_BYTES), op(OP.i32LtU)];
}

function trapIfSo(address: number, offset: number, { nullAccess }: GlobalIndices): Instruction[] {
  return ifSo([
    localGet(address),
    i32Const(offset + 1),
    op(OP.i32Add),
    globalSet(nullAccess),
    op(OP.unreachable),
  ]);
}

function checkedBulk(instruction: Instruction, globals: GlobalIndices, scratch: Scratch): Instruction[] {
  const [destination, source, length] = [0, 1, 2].map((slot) => scratch('i32', slot));
  const pointers = instruction.opcode === OP.memoryCopy ? [destination, source] : [destination];
  const checks = pointers.flatMap((it) => [localGet(it), ...isInNullZone(), ...trapIfSo(it, 0, globals)]);
  return [
    ...[length, source, destination].map(localSet),
    localGet(length),
    ...ifSo(checks),
    ...[destination, source, length].map(localGet),
    instruction,
  ];
}

/** One unsigned comparison also catches a frame so large that the pointer wraps. */
function checkStack({ stackPointer, stackBottom, stackBytes }: GlobalIndices): Instruction[] {
  const room = [globalGet(stackPointer), globalGet(stackBottom), op(OP.i32Sub)];
  return [...room, globalGet(stackBytes), op(OP.i32GtU), ...ifSo([op(OP.unreachable)])];
}

function limitedGrow(grow: Instruction, globals: GlobalIndices, pages: number): Instruction[] {
  const pagesLeft = [globalGet(globals.pageLimit), { opcode: OP.memorySize, immediates: [0] }, op(OP.i32Sub)];
  const refuse = [i32Const(1), globalSet(globals.ranOutOfMemory), i32Const(-1)];
  return [
    localTee(pages),
    ...pagesLeft,
    op(OP.i32GtU),
    block('i32', OP.if),
    ...refuse,
    op(OP.else),
    localGet(pages),
    grow,
    END,
  ];
}
