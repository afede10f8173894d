import type { DisassembledLine } from '../disassembler.ts';
import { bytesToValue, hex } from '../format.ts';
import { type Instruction, missingFeature } from './instruction.ts';
import type { Decoded, InstructionTable } from './instruction-table.ts';
import { readWord, type Word, wordToBytes } from './pattern.ts';

/** A table, with the features that are switched on and the way its words lie in memory. */
export interface InstructionSet<Cpu = never, Translator = never> {
  readonly table: InstructionTable<Cpu, Translator>;
  readonly features: ReadonlySet<string>;
  /** In bytes. It is also the length of the shortest instruction, and at least 2. */
  readonly alignment: number;
  /**
   * How many bytes one step of the program counter is: 1 unless given. Every address that a user
   * sees counts in it. `Cpu.pc`, `Translation.pc` and `Memory` always count bytes.
   */
  readonly addressUnit?: number;
  /** The length of the instruction at `offset`, judged from its first `alignment` bytes. */
  lengthAt(bytes: Uint8Array, offset: number): number;
  /** Set where a word cannot be read without its neighbours in the aligned block that holds it. */
  readonly blocks?: {
    readonly bytes: number;
    disassemble(code: Uint8Array, address: number): Iterable<DisassembledLine>;
  };
  /** Such instructions are slow by reference, so their code is translated sooner. */
  worksOnVectors?(instruction: Instruction<Cpu, Translator>): boolean;
  /** Says more about a word that does not decode, such as which extension it belongs to. */
  explainUnknown?(word: Word): string | undefined;
}

/** The instruction at `offset`, if the bytes are all there, decode, and need no missing feature. */
export function decodeBytes<Cpu, Translator>(
  instructionSet: InstructionSet<Cpu, Translator>,
  bytes: Uint8Array,
  offset: number,
): Decoded<Cpu, Translator> | undefined {
  if (offset + instructionSet.alignment > bytes.length) return undefined;
  const length = instructionSet.lengthAt(bytes, offset);
  if (offset + length > bytes.length) return undefined;
  const decoded = instructionSet.table.decode(readWord(bytes, offset, length));
  return decoded && !missingFeature(decoded.instruction, instructionSet.features) ? decoded : undefined;
}

/** Why a word that does not decode is illegal. */
export function describeWord(instructionSet: InstructionSet, word: Word, length: number): string {
  const digits = hex(bytesToValue(wordToBytes(word, length)), 2 * length);
  const reason = instructionSet.table.whyReserved(word);
  if (reason) return `the word ${digits} is reserved: ${reason}`;
  return `the word ${digits} ${instructionSet.explainUnknown?.(word) ?? 'is not a known instruction'}`;
}
