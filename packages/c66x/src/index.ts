import { createLibrary, type Target } from '@lanewise/toolkit/isa';
import { type Config, target as c66xTarget } from './target.ts';

export * from '@lanewise/toolkit';
export type { Config };

/** Its name and options, for tools that work with any target. */
export const target: Target<Config> = c66xTarget;

export const { assemble, disassemble, decode, link, createMachine } = createLibrary(target);
