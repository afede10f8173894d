import { bytesToValue, hex } from './format.ts';
import { featuresOf } from './table/instruction.ts';
import { decodeBytes, type InstructionSet } from './table/instruction-set.ts';
import type { Decoded } from './table/instruction-table.ts';
import { type Fields, readWord } from './table/pattern.ts';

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

/** Most words of real code are repeats, and mean the same anywhere unless they name an address. */
const MOST_WORDS_KEPT = 2 ** 15;

/** The instruction as one number, if it is whole and has at most four bytes. Its first bytes imply its length. */
function shortWordAt(instructionSet: InstructionSet, code: Uint8Array, offset: number): number | undefined {
  if (offset + instructionSet.alignment > code.length) return undefined;
  const length = instructionSet.lengthAt(code, offset);
  return length <= 4 && offset + length <= code.length ? readWord(code, offset, length)[0] : undefined;
}

/** Goes on past words that do not decode. `wordBytes` is the size of the assembler's `.inst`. */
export function* disassembleLines(
  instructionSet: InstructionSet,
  wordBytes: number,
  code: Uint8Array,
  origin: number,
): Generator<DisassembledLine> {
  if (instructionSet.blocks) return yield* instructionSet.blocks.disassemble(code, origin);
  const known = new Map<number, DecodedInstruction>();
  let offset = 0;
  while (offset < code.length) {
    const address = origin + offset / (instructionSet.addressUnit ?? 1);
    const word = shortWordAt(instructionSet, code, offset);
    let instruction = word === undefined ? undefined : known.get(word);
    if (!instruction) {
      instruction = decodeInstruction(instructionSet, code, offset, address);
      if (known.size >= MOST_WORDS_KEPT) known.clear();
      if (instruction && word !== undefined && instruction.target === undefined) known.set(word, instruction);
    }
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
