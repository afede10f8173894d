import { createLibrary } from '@lanewise/toolkit/isa';
import { target } from './target.ts';

export type {
  GuestBuffer,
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
export { LanewiseError, NumericsError, SourceError, StepLimitError, sweep, Trap } from '@lanewise/toolkit';
export type { Config } from './config.ts';
export { target };

export const { assemble, disassemble, decode, link, createMachine } = createLibrary(target);
