import { errnoName, SystemError } from '@lanewise/toolkit/internal';
import { GuestExit, type Host } from '@lanewise/toolkit/isa';
import type { CMemory } from '../run/memory.ts';
import { ERRNO, type SystemCalls, writeStruct } from './abi.ts';
import { descriptorCalls } from './descriptor-calls.ts';
import { Descriptors } from './descriptors.ts';
import { pathCalls } from './path-calls.ts';

const CLOCK_REALTIME = 0;
const MICROSECOND = 1000n;
const SUBSCRIPTION = { bytes: 48, tag: 8, clock: 16, timeout: 24, flags: 40 };
const EVENT_BYTES = 32;
const ABSOLUTE_TIME = 1;

/** The system calls of the C library, on a `Host`. */
export class Wasi {
  /** As `NAME=value`. */
  readonly environment: readonly string[];
  private readonly host: Host;
  private readonly descriptors: Descriptors;
  private readonly calls: SystemCalls;
  private readonly startedAt: bigint;
  /** Time that has passed only for the guest. */
  private skipped = 0n;
  private randomState = 1;

  constructor(host: Host, env: Readonly<Record<string, string>>, memory: () => CMemory) {
    this.host = host;
    this.environment = Object.entries(env).map(([name, value]) => `${name}=${value}`);
    this.descriptors = new Descriptors(host);
    this.startedAt = host.now?.() ?? 0n;
    this.calls = {
      ...descriptorCalls(this.descriptors, memory),
      ...pathCalls(this.descriptors, memory),
      ...this.processCalls(memory),
    };
  }

  get workingFolder(): string {
    return this.host.files?.workingFolder ?? '/';
  }

  closeFiles(): void {
    this.descriptors.closeFiles();
  }

  /** The import of that name, which returns an errno. Sockets and links, for example, give ENOSYS. */
  systemCall(name: string): (...args: never[]) => number {
    if (!Object.hasOwn(this.calls, name)) return () => ERRNO.ENOSYS;
    const call = this.calls[name];
    return (...args) => {
      try {
        call(...args);
        return 0;
      } catch (error) {
        const code = errnoName(error);
        if (!code) throw error;
        return ERRNO[code] ?? ERRNO.EIO;
      }
    };
  }

  private readClock(id: number): bigint {
    // With no host clock, each reading takes a microsecond, so that a loop that watches the time ends.
    if (!this.host.now) this.skipped += MICROSECOND;
    const now = (this.host.now?.() ?? 0n) + this.skipped;
    return id === CLOCK_REALTIME ? now : now - this.startedAt;
  }

  /** The same bytes on every run, from Marsaglia's 32-bit xorshift. They are not secret. */
  private randomByte(): number {
    this.randomState ^= this.randomState << 13;
    this.randomState ^= this.randomState >>> 17;
    this.randomState ^= this.randomState << 5;
    return this.randomState >>> 24;
  }

  /** The C library polls one clock to sleep. The guest's clocks jump ahead, and the host does not wait. */
  private sleep(memory: CMemory, subscription: number, event: number): void {
    const { view } = memory;
    memory.check(subscription, SUBSCRIPTION.bytes);
    if (view.getUint8(subscription + SUBSCRIPTION.tag) !== 0) throw new SystemError('ENOSYS');
    const isAbsolute = view.getUint16(subscription + SUBSCRIPTION.flags, true) & ABSOLUTE_TIME;
    const from = isAbsolute ? this.readClock(view.getUint32(subscription + SUBSCRIPTION.clock, true)) : 0n;
    const until = view.getBigUint64(subscription + SUBSCRIPTION.timeout, true);
    if (until > from) this.skipped += until - from;
    memory.range(event, EVENT_BYTES).fill(0);
    writeStruct(memory, event, [8, view.getBigUint64(subscription, true)]);
  }

  private processCalls(memory: () => CMemory): SystemCalls {
    const strings = this.environment.map((entry) => new TextEncoder().encode(`${entry}\0`));
    return {
      proc_exit(status: number) {
        throw new GuestExit(status & 0xff);
      },
      environ_sizes_get(count: number, size: number) {
        writeStruct(memory(), count, [4, strings.length]);
        writeStruct(memory(), size, [4, strings.reduce((sum, { length }) => sum + length, 0)]);
      },
      environ_get(pointers: number, buffer: number) {
        let address = buffer;
        for (const [i, bytes] of strings.entries()) {
          writeStruct(memory(), pointers + 4 * i, [4, address]);
          memory().range(address, bytes.length).set(bytes);
          address += bytes.length;
        }
      },
      clock_res_get: (_id: number, result: number) => writeStruct(memory(), result, [8, 1]),
      clock_time_get: (id: number, _precision: bigint, result: number) => {
        writeStruct(memory(), result, [8, this.readClock(id)]);
      },
      poll_oneoff: (subscriptions: number, events: number, count: number, result: number) => {
        if (count !== 1) throw new SystemError('ENOSYS');
        this.sleep(memory(), subscriptions, events);
        writeStruct(memory(), result, [4, 1]);
      },
      random_get: (address: number, length: number) => {
        const buffer = memory().range(address, length);
        for (let i = 0; i < length; i++) buffer[i] = this.randomByte();
      },
      sched_yield() {},
    };
  }
}
