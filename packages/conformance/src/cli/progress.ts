import { printError } from '@lanewise/toolkit/cli';
import { printable } from '@lanewise/toolkit/isa';

export const INTERRUPTED_STATUS = 130;

const BAR_WIDTH = 30;
const REDRAW_MILLISECONDS = 80;
const CLEAR_LINE = '\r\x1b[K';

type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'write'>;

/** A bar on standard error, if that is a terminal. Terminal or not, Ctrl-C says how far the work was. */
export class ProgressBar {
  private readonly label: string;
  private readonly terminal?: Terminal;
  private drawnAt?: number;
  private latest: { fraction: number; place?: string } = { fraction: 0 };

  constructor(label: string, stream: Terminal = process.stderr) {
    this.label = label;
    if (stream.isTTY && process.env.TERM !== 'dumb') this.terminal = stream;
  }

  readonly update = (fraction: number, place?: string): void => {
    this.latest = { fraction, place };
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
    process.on('SIGINT', this.interrupt);
    try {
      return await work;
    } finally {
      process.off('SIGINT', this.interrupt);
      this.clear();
    }
  }

  private readonly interrupt = (): void => {
    const { fraction, place } = this.latest;
    const where = place === undefined ? '' : ` in ${printable(place)},`;
    try {
      this.clear();
      printError(`interrupted${where} after ${Math.floor(100 * fraction)}% of the ${this.label}`);
    } finally {
      process.exit(INTERRUPTED_STATUS);
    }
  };
}
