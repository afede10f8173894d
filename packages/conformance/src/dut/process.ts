import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { byteSize, LanewiseError, printable } from '@lanewise/toolkit/isa';
import { LONGEST_LINE } from '../node/read-lines.ts';
import { type Device, DeviceMissing, type Request } from './protocol.ts';

const KEPT_ERROR_CHARACTERS = 500;
/** How long a device may take to finish once its input has closed. */
const GRACE_MILLISECONDS = 1000;
/** What a shell exits with when it cannot run, or cannot find, a command. */
const CANNOT_RUN = [126, 127];
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A shell command that speaks the protocol. It is started again after a crash or a time-out. */
export class DeviceProcess implements Device {
  private readonly command: string;
  private readonly timeoutSeconds: number;
  private child?: ChildProcessWithoutNullStreams;
  private isClosed = false;
  private waiting?: (outcome: string | Error) => void;

  constructor(command: string, timeoutSeconds: number) {
    this.command = command;
    this.timeoutSeconds = timeoutSeconds;
  }

  ask(request: Request): Promise<string> {
    if (this.isClosed) return Promise.reject(new DeviceMissing('the device has been closed'));
    return new Promise((resolve, reject) => {
      const late = (): void => this.fail(`the device gave no reply in ${this.timeoutSeconds} s`);
      const timer = setTimeout(late, 1000 * this.timeoutSeconds);
      this.waiting = (outcome) => {
        clearTimeout(timer);
        this.waiting = undefined;
        if (outcome instanceof Error) reject(outcome);
        else resolve(outcome);
      };
      this.child ??= this.start();
      this.child.stdin.write(`${JSON.stringify(request)}\n`);
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    const { child } = this;
    if (!child) return;
    child.stdin.end();
    await new Promise((resolve) => {
      child.once('close', resolve);
      setTimeout(resolve, GRACE_MILLISECONDS).unref();
    });
    this.fail('the device has been closed');
  }

  private start(): ChildProcessWithoutNullStreams {
    // In a process group of its own, all that the shell starts can be stopped together.
    const child = spawn(this.command, { shell: true, detached: process.platform !== 'win32' });
    for (const signal of STOP_SIGNALS) process.once(signal, this.onSignal);
    process.once('exit', this.onExit);
    let output = '';
    let errors = '';
    child.stdin.on('error', () => {}); // A broken pipe is reported as the exit that caused it.
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      errors = (errors + text).slice(-KEPT_ERROR_CHARACTERS);
    });
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      if (child !== this.child) return;
      const lines = text.split('\n');
      lines[0] = output + lines[0];
      output = lines.pop() ?? '';
      if (output.length > LONGEST_LINE) this.fail(`the reply is longer than ${byteSize(LONGEST_LINE)}`);
      for (const line of lines) this.receive(line);
    });
    child.on('error', (error) => this.waiting?.(new DeviceMissing(`--dut: ${error.message}`)));
    child.on('close', (status, signal) => {
      if (child !== this.child) return;
      const said = errors.trim();
      if (CANNOT_RUN.includes(status ?? 0)) {
        this.waiting?.(new DeviceMissing(printable(`--dut: cannot run '${this.command}': ${said}`)));
      }
      const ending = signal ? `was killed by ${signal}` : `exited with status ${status}`;
      this.fail(`the device crashed: it ${ending}${said && `\n${said}`}`);
    });
    return child;
  }

  /** Simulators print banners and logs, so only a line that starts an object is a reply. */
  private receive(line: string): void {
    if (line.trimStart().startsWith('{')) this.waiting?.(line);
  }

  private fail(message: string): void {
    this.stop();
    this.waiting?.(new LanewiseError(message));
  }

  private readonly onSignal = (signal: NodeJS.Signals): void => {
    this.stop();
    process.kill(process.pid, signal);
  };

  private readonly onExit = (): void => this.stop();

  stop(): void {
    const { child } = this;
    this.child = undefined;
    for (const signal of STOP_SIGNALS) process.off(signal, this.onSignal);
    process.off('exit', this.onExit);
    if (child?.pid === undefined) return;
    for (const stream of child.stdio) stream?.destroy();
    try {
      process.kill(-child.pid, 'SIGKILL');
    } catch {
      child.kill('SIGKILL'); // The group has gone already, or the system has none.
    }
  }
}
