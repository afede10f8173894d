// What users of a target meet. All of it keeps working; what a target is built from is in isa.ts.

export type { AssembleOptions, Source, SourceFile } from './assembler/assemble.ts';
export { type DataFormat, type ReadDataOptions, readData, writeData } from './data/data-file.ts';
export type { DataArray, ElementType } from './data/elements.ts';
export type { DecodedInstruction, DisassembledLine } from './disassembler.ts';
export type { InputFile } from './elf/identify.ts';
export {
  type Diagnostic,
  LanewiseError,
  SourceError,
  type SourceLocation,
  StepLimitError,
  Trap,
  type TrapKind,
  type TrapSite,
} from './errors.ts';
export type { DecodeOptions, Library } from './library.ts';
export type * from './linux/host.ts';
export type { Argument, ReturnTypes } from './machine/arguments.ts';
export type { BankFileOptions, Banks, ComplexNumber } from './machine/banks.ts';
export type { LoopStatistics, PipelineStatistics, Statistics } from './machine/engine.ts';
export type * from './machine/guest-buffer.ts';
export type * from './machine/machine.ts';
export type { Registers } from './machine/registers.ts';
export type { Hooks, InstructionEvent, MemoryEvent } from './machine/runner.ts';
export type { EngineName, MachineOptions } from './machine/settings.ts';
export type { Permissions, Region } from './memory/address-map.ts';
export type { Memory } from './memory/memory.ts';
export {
  type NumericsDetail,
  NumericsError,
  type NumericsEvent,
  type NumericsFinding,
  type NumericsKind,
  type NumericsReport,
  type NumericsSite,
} from './numerics/report.ts';
export type { NumericsOptions, NumericsWatch } from './numerics/watch.ts';
export type { Profile, ProfileLine } from './profile.ts';
export type { CodeSection, Program, ProgramSymbol, Segment, SourceLine } from './program.ts';
export {
  type SweepDifference,
  type SweepGroup,
  type SweepOutputs,
  type SweepReport,
  type SweepValue,
  sweep,
} from './sweep.ts';
export type { Target } from './target.ts';
export type {
  MemoryRange,
  MemoryWrite,
  RegisterChange,
  ShownLanes,
  TraceEntry,
  TraceOptions,
} from './trace.ts';
