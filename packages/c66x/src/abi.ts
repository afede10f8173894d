import {
  alignDown,
  alignUp,
  type CallingConvention,
  fitsWord,
  type Passed,
  type Program,
  READ_WRITE,
} from '@lanewise/toolkit/isa';
import type { C66Cpu } from './cpu.ts';
import { attachHost } from './host-io.ts';
import { a, b, DATA_POINTER, RETURN_ADDRESS, STACK_POINTER, STATIC_BASE } from './state.ts';

/** A 64-bit argument also takes the next register up. */
const ARGUMENT_REGISTERS = [4, 6, 8, 10, 12].flatMap((n) => [a(n), b(n)]);
const RESULT = a(4);
const STACK_ALIGNMENT = 8;

/** Firmware sets up its caches and interrupts here. Plain memory lets it go on. */
const COREPAC_REGISTERS = { start: 0x0180_0000, size: 0x40_0000 };

function pairIn({ registers }: C66Cpu, low: number): bigint {
  return (BigInt(registers[low + 1]) << 32n) | BigInt(registers[low] >>> 0);
}

/** On the stack, an integer takes a word unless it needs two. */
function sizeOf({ kind, bits }: Passed): 4 | 8 {
  return kind !== 'f64' && fitsWord(bits) ? 4 : 8;
}

/** The C6000 EABI, for scalar and pointer arguments. */
export const EABI: CallingConvention<C66Cpu> = {
  startUpSymbol: '_c_int00',
  stackPointer: (cpu) => cpu.registers[STACK_POINTER] >>> 0,

  setStackPointer(cpu, address) {
    cpu.registers[STACK_POINTER] = address;
  },

  setReturnAddress(cpu, address) {
    cpu.registers[RETURN_ADDRESS] = address;
  },

  passArguments(cpu, args) {
    for (const [index, { bits }] of args.slice(0, ARGUMENT_REGISTERS.length).entries()) {
      cpu.registers.set([Number(BigInt.asIntN(32, bits)), Number(bits >> 32n)], ARGUMENT_REGISTERS[index]);
    }
    const onStack = args.slice(ARGUMENT_REGISTERS.length);
    const frame = new DataView(new ArrayBuffer(STACK_ALIGNMENT * (onStack.length + 1)));
    // The word at the stack pointer belongs to the function that is called.
    let offset = 4;
    for (const arg of onStack) {
      offset = alignUp(offset, sizeOf(arg));
      frame.setBigUint64(offset, arg.bits, true);
      offset += sizeOf(arg);
    }
    const stackPointer = alignDown(EABI.stackPointer(cpu) - frame.byteLength, STACK_ALIGNMENT);
    cpu.memory.write(stackPointer, new Uint8Array(frame.buffer));
    EABI.setStackPointer(cpu, stackPointer);
  },

  result: (cpu, kind) => (kind === 'f64' ? pairIn(cpu, RESULT) : BigInt(cpu.registers[RESULT])),
  pairResult: (cpu) => pairIn(cpu, RESULT),
};

/** Does what start-up code and a debugger would. */
export function startProgram(cpu: C66Cpu, program: Program): void {
  const addressOf = (wanted: string): number | undefined =>
    program.symbols.find(({ name }) => name === wanted)?.address;
  cpu.registers[DATA_POINTER] = addressOf(STATIC_BASE) ?? 0;
  attachHost(cpu, addressOf);
  const { start, size } = COREPAC_REGISTERS;
  const isFree = start + size <= cpu.memory.size && cpu.memory.regionsIn(start, size).length === 0;
  if (program.elf?.type === 'executable' && isFree)
    cpu.memory.map(start, size, READ_WRITE, "the CorePac's registers");
}
