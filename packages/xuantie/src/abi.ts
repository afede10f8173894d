import { type CallingConvention, requireWordArguments, valueToBytes } from '@lanewise/toolkit/isa';
import type { CskyCpu } from './cpu.ts';
import { LR, SP } from './state.ts';

const ARGUMENT_REGISTERS = 4;

/** ABI V2 with soft floats: arguments are words in r0 to r3 and then on the stack, with no padding. */
export const ABI_V2: CallingConvention<CskyCpu> = {
  stackPointer: (cpu) => cpu.r[SP] >>> 0,

  setStackPointer(cpu, address) {
    cpu.r[SP] = address;
  },

  setReturnAddress(cpu, address) {
    cpu.r[LR] = address;
  },

  passArguments(cpu, args) {
    requireWordArguments(args);
    const words = args.flatMap(({ kind, bits }) => (kind === 'f64' ? [bits, bits >> 32n] : [bits]));
    const onStack = words.splice(ARGUMENT_REGISTERS);
    for (const [k, word] of words.entries()) cpu.setGeneral(k, 1, word);
    const stackPointer = ABI_V2.stackPointer(cpu) - 4 * onStack.length;
    for (const [k, word] of onStack.entries()) cpu.memory.write(stackPointer + 4 * k, valueToBytes(word, 4));
    cpu.r[SP] = stackPointer;
  },

  result: (cpu, kind) => (kind === 'integer' ? BigInt(cpu.r[0]) : cpu.general(0, kind === 'f64' ? 2 : 1)),
  pairResult: (cpu) => cpu.general(0, 2),
};
