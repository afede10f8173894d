import { Worker } from 'node:worker_threads';
import { LanewiseError } from '@lanewise/toolkit';
import { DeviceProcess } from '../dut/process.ts';
import { breathe } from '../node/breathe.ts';
import { packagePath } from '../node/package-path.ts';
import { type Job, type Message, type Outcome, runJob } from './job.ts';

export interface PoolOptions {
  /** How many threads, or how many copies of the device. */
  readonly size: number;
  readonly device?: { readonly command: string; readonly timeoutSeconds: number };
  /** Hears how many bytes of its file a job has read, and Infinity when it ends. */
  readonly onProgress?: (job: number, bytes: number) => void;
}

interface Executor {
  run(job: Job, onProgress: (bytes: number) => void): Promise<Outcome>;
  close(): Promise<unknown> | undefined;
}

/** Runs the jobs side by side, and reports them in their own order. The first error stops them all. */
export async function runJobs(
  jobs: readonly Job[],
  { size, device, onProgress }: PoolOptions,
  onOutcome: (outcome: Outcome, index: number) => void,
): Promise<void> {
  const count = Math.min(size, jobs.length);
  const executors = Array.from({ length: count }, () =>
    device || count === 1 ? inThisThread(device) : inWorker(),
  );
  const finished = new Map<number, Outcome>();
  let started = 0;
  let reported = 0;
  const work = async (executor: Executor): Promise<void> => {
    while (started < jobs.length) {
      const index = started++;
      onProgress?.(index, 0);
      await breathe();
      finished.set(index, await executor.run(jobs[index], (bytes) => onProgress?.(index, bytes)));
      onProgress?.(index, Number.POSITIVE_INFINITY);
      for (; finished.has(reported); finished.delete(reported++))
        onOutcome(finished.get(reported) as Outcome, reported);
    }
  };
  try {
    await Promise.all(executors.map(work));
  } finally {
    started = jobs.length;
    await Promise.all(executors.map((executor) => executor.close()));
  }
}

function inThisThread(wanted: PoolOptions['device']): Executor {
  const device = wanted && new DeviceProcess(wanted.command, wanted.timeoutSeconds);
  return { run: (job, onProgress) => runJob(job, onProgress, device), close: () => device?.close() };
}

function inWorker(): Executor {
  // A thread always runs the build, so it must not inherit flags that resolve imports to source.
  const worker = new Worker(packagePath('dist', 'worker.js'), { execArgv: [] });
  return {
    run(job, onProgress) {
      return new Promise((resolve, reject) => {
        worker.removeAllListeners('message').removeAllListeners('error').on('error', reject);
        worker.on('message', (message: Message) => {
          if ('progress' in message) onProgress(message.progress);
          else if ('outcome' in message) resolve(message.outcome);
          else reject(new LanewiseError(message.error));
        });
        worker.postMessage(job);
      });
    },
    close: () => worker.terminate(),
  };
}
