import type { Device } from '../dut/protocol.ts';
import type { Cell, CellJob } from '../workloads/run.ts';
import { runVectorJob, type VectorJob, type VectorOutcome } from './vector-job.ts';

/** Plain data, so that any thread can do it. */
export type Job = VectorJob | CellJob;
export type Outcome = VectorOutcome | Cell;

/** `onProgress` hears how many bytes of its file a job has read. */
export async function runJob(
  job: Job,
  onProgress: (bytes: number) => void,
  device?: Device,
): Promise<Outcome> {
  if (job.kind === 'vectors') return runVectorJob(job, onProgress, device);
  return (await import('../workloads/run.ts')).runCell(job);
}

/** From a worker thread. */
export type Message = { progress: number } | { outcome: Outcome } | { error: string };
