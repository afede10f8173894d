// UNSTABLE: what a target's tests are built from. It may change in any release.

export * from './testing/compare.ts';
export * from './testing/dealt-programs.ts';
export * from './testing/deck.ts';
export * from './testing/engine-pair.ts';
export * from './testing/random.ts';
export * from './testing/sample.ts';
export type { ControlDialect } from './testing/structured-program.ts';
export * from './testing/structured-runs.ts';
