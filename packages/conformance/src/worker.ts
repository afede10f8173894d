import { parentPort } from 'node:worker_threads';
import { messageOf } from './failure.ts';
import { type Job, type Message, runJob } from './jobs/job.ts';

const send = (message: Message): void => parentPort?.postMessage(message);

parentPort?.on('message', (job: Job) => {
  runJob(job, (progress) => send({ progress })).then(
    (outcome) => send({ outcome }),
    (error) => send({ error: messageOf(error) }),
  );
});
