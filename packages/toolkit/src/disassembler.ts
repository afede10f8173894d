import { bytesToValue, hex } from './format.ts';
import { featuresOf } from './table/instruction.ts';
import { decodeBytes, type InstructionSet } from './table/instruction-set.ts';
import type { Decoded } from './table/instruction-table.ts';
import type { Fields } from './table/pattern.ts';

export interface DecodedInstruction {
  /** The instruction's own mnemonic, which `text` may replace with an alias. */
  readonly mnemonic: string;
  /** Text that assembles to the same instruction. */
  readonly text: string;
  readonly length: number;
  readonly syntax: string;
  readonly summary: string;
  readonly features: readonly string[];
  readonly fields: Fields;
  /** The address that a branch or literal operand names. */
  readonly target?: number;
}

export interface DisassembledLine {
  readonly address: number;
  readonly bytes: Uint8Array;
  /** An instruction, or a data directive for bytes that are none. */
  readonly text: string;
  readonly instruction?: DecodedInstruction;
  /** Where a line's bytes depend on its neighbours: text that, with theirs, gives back exactly these bytes. */
  readonly exactText?: string;
}

export function decodeInstruction(
  instructionSet: InstructionSet,
  bytes: Uint8Array,
  offset: number,
  address: number,
): DecodedInstruction | undefined {
  if (instructionSet.blocks) {
    const [first] = instructionSet.blocks.disassemble(bytes.subarray(offset), address);
    return first?.instruction;
  }
  const decoded = decodeBytes(instructionSet, bytes, offset);
  return decoded && describeDecoded(instructionSet, decoded, address);
}

export function describeDecoded(
  instructionSet: InstructionSet,
  decoded: Decoded,
  address: number,
): DecodedInstruction {
  const { mnemonic, syntax, pattern, details } = decoded.instruction;
  const { text, target } = instructionSet.table.print(decoded, address);
  const { fields } = decoded;
  const { summary } = details;
  return {
    mnemonic,
    text,
    length: pattern.bits / 8,
    syntax,
    summary,
    features: featuresOf(details),
    fields,
    target,
  };
}

/** Goes on past words that do not decode. `wordBytes` is the size of the assembler's `.inst`. */
export function* disassembleLines(
  instructionSet: InstructionSet,
  wordBytes: number,
  code: Uint8Array,
  origin: number,
): Generator<DisassembledLine> {
  if (instructionSet.blocks) return yield* instructionSet.blocks.disassemble(code, origin);
  let offset = 0;
  while (offset < code.length) {
    const address = origin + offset / (instructionSet.addressUnit ?? 1);
    const instruction = decodeInstruction(instructionSet, code, offset, address);
    const bytes = code.subarray(
      offset,
      offset + (instruction?.length ?? instructionSet.lengthAt(code, offset)),
    );
    yield { address, bytes, text: instruction?.text ?? asData(bytes, wordBytes), instruction };
    offset += bytes.length;
  }
}

export function asData(bytes: Uint8Array, wordBytes: number): string {
  if (bytes.length === wordBytes) return `.inst ${hex(bytesToValue(bytes), 2 * wordBytes)}`;
  return `.byte ${Array.from(bytes, (byte) => hex(byte, 2)).join(', ')}`;
}
