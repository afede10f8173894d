import { createLibrary } from '@lanewise/toolkit/isa';
import { target } from './target.ts';

export type {
  ComplexNumber,
  Machine,
  MachineOptions,
  NumericsEvent,
  NumericsFinding,
  NumericsOptions,
  NumericsReport,
  Program,
  RunResult,
  Snapshot,
} from '@lanewise/toolkit';
export { LanewiseError, NumericsError, SourceError, sweep, Trap } from '@lanewise/toolkit';
export type { Config } from './config.ts';
export { target };

export const { assemble, disassemble, decode, createMachine } = createLibrary(target);
