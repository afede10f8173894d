export type { Adapter, Adapters, JitWork, Place, Subject } from './adapter.ts';
export { type Failure, formatFailure, type LaneDifference } from './failure.ts';
export { type Counts, type FileResult, type RunOptions, VectorRunner } from './runner.ts';
