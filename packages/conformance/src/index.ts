export type { Adapter, Adapters, JitWork, Place, Subject } from './adapter.ts';
export type { Device, Request } from './dut/protocol.ts';
export { type Failure, formatFailure, type LaneDifference } from './failure.ts';
export {
  type CaseResult,
  type Counts,
  type FileResult,
  type RunOptions,
  type Shard,
  VectorRunner,
} from './runner.ts';
