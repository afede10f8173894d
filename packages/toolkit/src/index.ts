export type { AssembleOptions, Source, SourceFile } from './assembler/assemble.ts';
export * from './assembler/dialect.ts';
export * from './data/data-file.ts';
export {
  type DataArray,
  ELEMENT_TYPES,
  type ElementType,
  elementBytes,
  isElementType,
} from './data/elements.ts';
export * from './data/format-lanes.ts';
export { type HexImage, type HexRun, readHexImage } from './data/hex-image.ts';
export type { DecodedInstruction, DisassembledLine } from './disassembler.ts';
export * from './elf/architecture.ts';
export { type InputFile, isArchive, isElf, isObjectFile } from './elf/identify.ts';
export * from './elf/load.ts';
export * from './errors.ts';
export * from './format.ts';
export * from './image.ts';
export type { Slot } from './jit/fragment.ts';
export * from './jit/translation.ts';
export * from './library.ts';
export type * from './linux/host.ts';
export type { KernelAbi } from './linux/kernel.ts';
export * from './linux/process.ts';
export type { StartOptions } from './linux/startup.ts';
export type { LinuxState } from './linux/state.ts';
export type { Argument, CallingConvention, Passed, ReturnTypes } from './machine/arguments.ts';
export type * from './machine/banks.ts';
export type * from './machine/cpu.ts';
export type * from './machine/engine.ts';
export type * from './machine/guest-buffer.ts';
export type * from './machine/machine.ts';
export { memoryRegister, type Register, type Registers, valueRegister } from './machine/registers.ts';
export type { Hooks, InstructionEvent, MemoryEvent } from './machine/runner.ts';
export type { EngineName, MachineOptions } from './machine/settings.ts';
export * from './memory/address-map.ts';
export * from './memory/layout.ts';
export * from './memory/memory.ts';
export * from './options.ts';
export * from './program.ts';
export type { Runtime } from './runtime.ts';
export * from './suggest.ts';
export {
  type Alias,
  type AliasDetails,
  alias,
  type Form,
  type FormDetails,
  featuresOf,
  type Instruction,
  type InstructionDetails,
  instruction,
  missingFeature,
} from './table/instruction.ts';
export type { InstructionSet } from './table/instruction-set.ts';
export * from './table/instruction-table.ts';
export * from './table/operand.ts';
export type { OperandParser } from './table/operand-parser.ts';
export { type Fields, type Pattern, type Word, wordToBytes } from './table/pattern.ts';
export { type Pseudo, type PseudoDetails, pseudo } from './table/pseudo.ts';
export type { FormGroup } from './table/section.ts';
export type * from './target.ts';
export type { RegisterChange, TraceEntry, TraceOptions } from './trace.ts';
