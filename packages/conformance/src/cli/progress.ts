const BAR_WIDTH = 30;
const REDRAW_MILLISECONDS = 80;
const CLEAR_LINE = '\r\x1b[K';

type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'write'>;

/** A bar on standard error, if that is a terminal. */
export class ProgressBar {
  private readonly label: string;
  private readonly terminal?: Terminal;
  private drawnAt?: number;

  constructor(label: string, stream: Terminal = process.stderr) {
    this.label = label;
    if (stream.isTTY && process.env.TERM !== 'dumb') this.terminal = stream;
  }

  readonly update = (fraction: number): void => {
    if (this.drawnAt !== undefined && Date.now() - this.drawnAt < REDRAW_MILLISECONDS) return;
    this.drawnAt = Date.now();
    const bar = '#'.repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, '.');
    this.terminal?.write(`${CLEAR_LINE}${this.label} [${bar}] ${Math.floor(100 * fraction)}%`);
  };

  /** Makes way for other output, until the next update. */
  clear(): void {
    if (this.drawnAt !== undefined) this.terminal?.write(CLEAR_LINE);
    this.drawnAt = undefined;
  }

  async during<Result>(work: Promise<Result>): Promise<Result> {
    this.update(0);
    try {
      return await work;
    } finally {
      this.clear();
    }
  }
}
