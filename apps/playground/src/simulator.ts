// The page's end of the worker, which it replaces whenever it has to.

import { type Command, type Frame, failure, type Notice, type Reply, type Request } from './protocol.ts';

const STOPPED: Frame = { state: 'ended', summary: 'Stopped', panels: [], problems: [] };

export class Simulator {
  private readonly onNotice: (notice: Notice) => void;
  private worker?: Worker;
  /** Takes the frame for each command that has not been answered, oldest first. */
  private readonly waiting: ((frame: Frame) => void)[] = [];
  private lastAnswer?: Promise<Frame>;

  constructor(onNotice: (notice: Notice) => void) {
    this.onNotice = onNotice;
  }

  perform(command: Command): Promise<Frame> {
    this.lastAnswer = new Promise((resolve) => this.waiting.push(resolve));
    this.send(command);
    return this.lastAnswer;
  }

  send(request: Request): void {
    this.worker ??= this.start();
    this.worker.postMessage(request);
  }

  /** Asks for a pause. A worker that has not paused after `patience` milliseconds is ended. */
  interrupt(patience: number): void {
    if (this.waiting.length === 0) return;
    this.send({ kind: 'pause' });
    const timer = setTimeout(() => this.end(STOPPED), patience);
    void this.lastAnswer?.then(() => clearTimeout(timer));
  }

  private start(): Worker {
    const worker = new Worker(new URL('./worker/main.ts', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      if (data.kind !== 'frame') this.onNotice(data);
      else if (data.frame.state === 'crashed') this.end(data.frame);
      else this.waiting.shift()?.(data.frame);
    };
    worker.onerror = ({ message = 'its script did not load' }) => {
      if (worker === this.worker) this.end(failure(`the simulator stopped: ${message}`, 'crashed'));
    };
    return worker;
  }

  private end(frame: Frame): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const resolve of this.waiting.splice(0)) resolve(frame);
  }
}
