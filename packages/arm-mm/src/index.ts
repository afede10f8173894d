import { createLibrary, type Target } from '@lanewise/toolkit/isa';
import type { Config } from './config.ts';
import { target as armTarget } from './target.ts';

export * from '@lanewise/toolkit';
export type { Config, Feature } from './config.ts';

/** Its name and options, for tools that work with any target. */
export const target: Target<Config> = armTarget;

export const { assemble, disassemble, decode, link, createMachine } = createLibrary(target);
