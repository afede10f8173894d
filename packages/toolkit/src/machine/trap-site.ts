import { type DecodedInstruction, describeDecoded } from '../disassembler.ts';
import { Trap } from '../errors.ts';
import { alignDown } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import type { Program } from '../program.ts';
import type { InstructionSet } from '../table/instruction-set.ts';
import { readWord } from '../table/pattern.ts';

interface StoppedMachine {
  readonly pc: number;
  readonly memory: Memory;
  readonly program?: Program;
  symbolAt(address: number): string | undefined;
}

/** The same trap, saying where the machine stands and what it was running. */
export function locateTrap(trap: Trap, machine: StoppedMachine, instructionSet: InstructionSet): Trap {
  const { pc: address, program } = machine;
  const missing = program?.unresolved?.get(address);
  const reason = missing ? `the program called '${missing}', which no loaded file defines` : trap.reason;
  return new Trap(trap.kind, reason, {
    address,
    symbol: machine.symbolAt(address),
    instruction: instructionAt(machine.memory, address, instructionSet)?.text,
    source: program?.sourceAt?.(address),
  });
}

/** Ignores features, so that an instruction which is switched off is still named. */
export function instructionAt(
  memory: Memory,
  address: number,
  instructionSet: InstructionSet,
): DecodedInstruction | undefined {
  const start = address * (instructionSet.addressUnit ?? 1);
  const region = memory.regionAt(start);
  if (!region?.execute || start % instructionSet.alignment !== 0) return undefined;
  const { blocks } = instructionSet;
  if (blocks) {
    const first = Math.max(region.start, alignDown(start, blocks.bytes));
    const block = memory.read(first, Math.min(blocks.bytes, region.end - first));
    return [...blocks.disassemble(block, first)].find((line) => line.address === start)?.instruction;
  }
  const offset = memory.layout.guest + start;
  const length = instructionSet.lengthAt(memory.linear, offset);
  const decoded =
    start + length <= region.end && instructionSet.table.decode(readWord(memory.linear, offset, length));
  return decoded ? describeDecoded(instructionSet, decoded, address) : undefined;
}
