import { createLibrary } from '@lanewise/toolkit/isa';
import { target } from './target.ts';

export type { ComplexNumber, Machine, MachineOptions, Program, RunResult, Snapshot } from '@lanewise/toolkit';
export { LanewiseError, SourceError, Trap } from '@lanewise/toolkit';
export type { Config } from './config.ts';
export { target };

export const { assemble, disassemble, decode, createMachine } = createLibrary(target);
