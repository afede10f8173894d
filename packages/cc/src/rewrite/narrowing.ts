// Works around a fault in this build of clang (LLVM issue 201780). WebAssembly's `narrow_u` reads its
// lanes as signed, but instruction selection takes them for unsigned, and so drops the minimum from
// `x > 255 ? 255 : x` before a truncation. A lane with its top bit set then gives 0. No flag turns the
// pattern off, and vector types reach it without the vectorisers.
//
// So every `narrow_u` is made to read its lanes as unsigned, as clang believes it does. A plain truncation
// masks its lanes first, and is not affected. That leaves the two builtins, which do mean signed lanes.

import { TYPE_BYTES } from '@lanewise/toolkit/internal';
import {
  type FunctionBody,
  type Instruction,
  localGet,
  localSet,
  op,
  scratchLocals,
} from '../wasm/instruction.ts';
import { OP } from '../wasm/opcodes.ts';

/** For each `narrow_u`: the greatest result as the bytes of an operand's lane, and the minimum for such lanes. */
const LIMITS: Readonly<Record<number, { greatest: number[]; minimum: number }>> = {
  [OP.i8x16NarrowU]: { greatest: [0xff, 0], minimum: OP.i16x8MinU },
  [OP.i16x8NarrowU]: { greatest: [0xff, 0xff, 0, 0], minimum: OP.i32x4MinU },
};

function splat(lane: readonly number[]): Instruction {
  const immediates = Array.from({ length: TYPE_BYTES.v128 }, (_, i) => lane[i % lane.length]);
  return { opcode: OP.v128Const, immediates };
}

/** Puts an unsigned minimum on both operands of every `narrow_u`. */
export function repairNarrowing(body: FunctionBody): void {
  const scratch = scratchLocals(body);
  body.code = body.code.flatMap((instruction) => {
    const limit = LIMITS[instruction.opcode];
    if (!limit) return instruction;
    const clamp = [splat(limit.greatest), op(limit.minimum)];
    const second = scratch('v128');
    return [localSet(second), ...clamp, localGet(second), ...clamp, instruction];
  });
}

function signedBuiltin(shapes: string, operandLane: string, resultLane: string): string {
  const [wide, narrow, wrapper] = ['wide', 'narrow', 'pack'].map((name) => `__lanewise_${name}_${shapes}`);
  const builtin = `__builtin_wasm_narrow_u_${shapes}`;
  return `typedef ${operandLane} ${wide} __attribute__((__vector_size__(16)));
typedef ${resultLane} ${narrow} __attribute__((__vector_size__(16)));
static __inline__ __attribute__((__always_inline__, __nodebug__, __unused__, __target__("simd128")))
${narrow} ${wrapper}(${wide} __a, ${wide} __b) {
  const ${wide} __zero = {0};
  return ${builtin}(__builtin_elementwise_max(__a, __zero), __builtin_elementwise_max(__b, __zero));
}
#define ${builtin}(...) ${wrapper}(__VA_ARGS__)
`;
}

/** C that makes the builtins raise negative lanes to zero themselves, so that the repair leaves their results alone. */
export function narrowingBuiltins(): string {
  return (
    signedBuiltin('i8x16_i16x8', 'short', 'unsigned char') +
    signedBuiltin('i16x8_i32x4', 'int', 'unsigned short')
  );
}
