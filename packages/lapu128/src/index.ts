import { createLibrary, type Target } from '@lanewise/toolkit/isa';
import type { Config } from './config.ts';
import { target as lapuTarget } from './target.ts';

export * from '@lanewise/toolkit';
export type { Config } from './config.ts';

/** Its name and options, for tools that work with any target. */
export const target: Target<Config> = lapuTarget;

export const { assemble, disassemble, decode, createMachine } = createLibrary(target);
