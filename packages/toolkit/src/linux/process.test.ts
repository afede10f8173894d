import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { AT_FDCWD, BUFFER, createGuest } from '../../test/linux-guest.ts';
import { GuestExit, LanewiseError } from '../errors.ts';
import type { Program } from '../program.ts';
import { SystemError } from './errno.ts';

const MIB = 2 ** 20;
const [SIGABRT, SIGUSR1, SIGPIPE, SIGCHLD] = [6, 10, 13, 17];
const ANONYMOUS = [3, 0x22, -1, 0];

const program: Program = {
  segments: [
    {
      name: 'data',
      address: 0x400000,
      bytes: new Uint8Array(0),
      size: 0x1001,
      writable: true,
      executable: false,
    },
  ],
  entry: 0x400123,
  code: new Uint8Array(0),
  symbols: [],
  elfHeaders: { address: 0x400040, entrySize: 56, count: 7 },
};

function statusOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (error instanceof GuestExit) return error.status;
    throw error;
  }
  return 'still running';
}

describe('start', () => {
  test.each([4, 8] as const)('builds the stack of a process with %i-byte words', (wordBytes) => {
    const { process, memory, bytes, call } = createGuest({ wordBytes, hwcap: 0xffn, hwcap2: 2n });
    const sp = process.start(program, { args: ['demo', 'é', ''], env: { A: '1' } });
    const word = (index: number) => bytes(4, sp + index * wordBytes).readUInt32LE();
    const text = (address: number) =>
      bytes(memory.size - address, address)
        .toString()
        .split('\0')[0];

    expect(sp % 16).toBe(0);
    expect(memory.regionAt(sp)).toMatchObject({ start: 56 * MIB, end: 64 * MIB, write: true });
    expect([word(0), word(4), word(6)]).toEqual([3, 0, 0]);
    expect([1, 2, 3, 5].map((index) => text(word(index)))).toEqual(['demo', 'é', '', 'A=1']);
    const auxv: Record<number, number> = {};
    for (let i = 7; word(i) !== 0; i += 2) auxv[word(i)] = word(i + 1);
    expect(auxv).toMatchObject({ 3: 0x400040, 4: 56, 5: 7, 6: 4096, 9: 0x400123, 16: 0xff, 23: 0, 26: 2 });
    expect([text(auxv[15]), text(auxv[31])]).toEqual(['toy', 'demo']);
    expect(new Set(bytes(16, auxv[25])).size).toBeGreaterThan(8);
    expect(call('brk', 0)).toBe(0x402000);
  });

  test('keeps the heap off addresses that stand for missing symbols', () => {
    const { process, call } = createGuest();
    process.start({ ...program, unresolved: new Map([[0x402000, 'puts']]) });
    expect(call('brk', 0)).toBe(0x403000);
  });

  test('refuses what does not fit', () => {
    const { process, memory } = createGuest();
    expect(() => process.start(program, { args: ['x'.repeat(3 * MIB)] })).toThrow('take more than 2 MiB');
    memory.map(60 * MIB, 4096);
    expect(() => process.start(program)).toThrow('data reaches 0x3c01000, but the stack needs the top 8 MiB');
  });
});

describe('standard streams', () => {
  test('reach the host, which may keep what it is given', () => {
    const chunks: Uint8Array[] = [];
    const stdin = (buffer: Uint8Array) => Buffer.from('typed').copy(buffer);
    const { call } = createGuest({ host: { stdin, stdout: (bytes) => chunks.push(bytes) } });
    expect(call('write', 1, 'one', 3)).toBe(3);
    expect(call('write', 1, 'two', 3)).toBe(3);
    expect(call('readv', 0, [BUFFER, 100, BUFFER + 100, 100], 2)).toBe(5);
    expect(
      call('writev', call('openat', AT_FDCWD, '/dev/stdout', 1), [BUFFER, 2, 0, 0, BUFFER + 4, 1], 3),
    ).toBe(3);
    expect(Buffer.concat(chunks).toString()).toBe('onetwotyd');
  });

  test('are terminals only if the host says so', () => {
    const { call, bytes } = createGuest({ host: { isTerminal: (stream) => stream === 'stderr' } });
    const fileType = (fd: number) => call('fstat', fd, BUFFER) || bytes(20).readUInt32LE(16) & 0o170000;
    expect([call('ioctl', 1, 0x5401, BUFFER), call('ioctl', 2, 0x5401, BUFFER)]).toEqual(['ENOTTY', 0]);
    expect([fileType(1), fileType(2)]).toEqual([0o010000, 0o020000]);
  });

  test('a closed pipe ends the guest with 141, unless it ignores SIGPIPE', () => {
    const stdout = () => {
      throw new SystemError('EPIPE');
    };
    const { call } = createGuest({ host: { stdout } });
    expect(statusOf(() => call('write', 1, 'x', 1))).toBe(141);
    call('rt_sigaction', SIGPIPE, [1, 0, 0], 0, 8);
    expect(call('write', 1, 'x', 1)).toBe('EPIPE');
  });

  test('a fault in the host is not hidden from the user', () => {
    const { call } = createGuest({ host: { stdout: () => JSON.parse('{') } });
    expect(() => call('write', 1, 'x', 1)).toThrow(SyntaxError);
  });
});

describe('memory', () => {
  test('the break grows, shrinks, gives zeros again and stops at other memory', () => {
    const { process, call, memory, bytes } = createGuest();
    process.start(program);
    expect(call('brk', 0x403004)).toBe(0x403004);
    memory.write(0x403000, Uint8Array.of(1));
    expect(call('brk', 0x402000)).toBe(0x402000);
    expect(memory.regionAt(0x403000)).toBeUndefined();
    expect(call('brk', 0x404000)).toBe(0x404000);
    expect(bytes(1, 0x403000)[0]).toBe(0);
    expect([call('brk', 60 * MIB), call('brk', -1)]).toEqual([0x404000, 0x404000]);
  });

  test('running out gives ENOMEM and one warning', () => {
    const warnings: string[] = [];
    const { call } = createGuest({ host: { warn: (message) => warnings.push(message) } });
    const block = call('mmap', 0, 40 * MIB, ...ANONYMOUS);
    expect(call('mmap', 0, 40 * MIB, ...ANONYMOUS)).toBe('ENOMEM');
    expect(call('mmap', 0, -1, ...ANONYMOUS)).toBe('ENOMEM');
    expect(call('mremap', block, 40 * MIB, 80 * MIB, 1)).toBe('ENOMEM');
    expect(warnings).toEqual(['the guest asked for more memory than is left of its 64 MiB']);
    call('munmap', block, 40 * MIB);
    expect(call('mmap', 0, 40 * MIB, ...ANONYMOUS)).toBe(block);
  });

  test('a block that grows a page at a time keeps its contents, and seldom moves', () => {
    const { rawCall, memory, bytes } = createGuest();
    const places = [rawCall('mmap', 0, 4096, ...ANONYMOUS)];
    memory.write(places[0] + 4095, Uint8Array.of(42));
    for (let pages = 1; pages < 1024; pages++) {
      places.unshift(rawCall('mremap', places[0], 4096 * pages, 4096 * (pages + 1), 1));
    }
    expect(bytes(1, places[0] + 4095)[0]).toBe(42);
    expect(new Set(places).size).toBeLessThan(12);
    expect(memory.regions).toHaveLength(2);
  });

  test('a bad pointer gives EFAULT', () => {
    const { call } = createGuest();
    const readOnly = call('mmap', 0, 4096, 1, 0x22, -1, 0);
    expect(call('write', 1, 0, 1)).toBe('EFAULT');
    expect(call('write', 1, 2n ** 32n + BigInt(BUFFER), 1)).toBe('EFAULT');
    expect(call('uname', readOnly)).toBe('EFAULT');
    expect(call('openat', AT_FDCWD, -8, 0)).toBe('EFAULT');
  });
});

describe('time and chance', () => {
  test('sleeping moves the clocks on, but not processor time', () => {
    const { call, bytes } = createGuest();
    const seconds = (clock: number) =>
      call('clock_gettime', clock, BUFFER) || Number(bytes(8).readBigInt64LE());
    const before = seconds(0);
    expect(call('nanosleep', [86400, 0], 0)).toBe(0);
    expect(call('futex', BUFFER + 64, 128, 0, [100, 0])).toBe('ETIMEDOUT');
    expect([seconds(0), seconds(1), seconds(2)]).toEqual([before + 86500, 86500, 0]);
    expect(call('nanosleep', [0, 1e9], 0)).toBe('EINVAL');
  });

  test("follows the host's clock, in 64 bits on a 32-bit machine", () => {
    let now = 2n ** 33n * 10n ** 9n;
    const { call, bytes } = createGuest({ wordBytes: 4, host: { now: () => now } });
    now += 5n;
    call('clock_gettime64', 0, BUFFER);
    expect([bytes(16).readBigInt64LE(0), bytes(16).readBigInt64LE(8)]).toEqual([2n ** 33n, 5n]);
  });

  test('random bytes repeat after a reset or a restore, and not otherwise', () => {
    const { call, bytes, process } = createGuest();
    const draw = () => `${call('getrandom', BUFFER, 8, 0)} ${bytes(8).toString('hex')}`;
    const first = draw();
    const snapshot = process.snapshot();
    const second = draw();
    expect(second).not.toBe(first);
    for (const copy of [snapshot, snapshot, structuredClone(snapshot)]) {
      process.restore(copy);
      expect(draw()).toBe(second);
    }
    process.reset();
    expect(draw()).toBe(first);
  });
});

describe('ending', () => {
  test('exit keeps the low byte, and abort gives 134', () => {
    const { call } = createGuest();
    const self = call('getpid');
    expect(statusOf(() => call('exit_group', -1))).toBe(255);
    expect(statusOf(() => call('tgkill', self, self, SIGABRT))).toBe(134);
    expect([call('tgkill', self, self, SIGCHLD), call('tgkill', 1, 1, SIGABRT)]).toEqual([0, 'ESRCH']);
  });

  test('a blocked signal waits until it is unblocked', () => {
    const { call } = createGuest();
    call('rt_sigprocmask', 0, [1 << (SIGUSR1 - 1)], 0, 8);
    expect(call('tgkill', call('getpid'), call('getpid'), SIGUSR1)).toBe(0);
    expect(statusOf(() => call('rt_sigprocmask', 2, [0], 0, 8))).toBe(138);
  });

  test('a wait that nothing can end is an error', () => {
    const { call } = createGuest();
    expect(call('futex', BUFFER, 128, 1, 0)).toBe('EAGAIN');
    expect(() => call('futex', BUFFER, 128, 0, 0)).toThrow(/^deadlock: .* the futex at 0x100000/);
    expect(() => call('ppoll', 0, 0, 0)).toThrow(/^deadlock/);
  });
});

describe('calls that are not supported', () => {
  test('fail, and are reported once', () => {
    const warnings: string[] = [];
    const { call } = createGuest({ host: { warn: (message) => warnings.push(message) } });
    const attempt = () => [call(198), call('clone'), call('openat', AT_FDCWD, 'data', 0)];
    expect([attempt(), attempt()]).toEqual(Array(2).fill(['ENOSYS', 'EAGAIN', 'EACCES']));
    expect(warnings).toEqual([
      expect.stringContaining('198'),
      expect.stringContaining('thread'),
      expect.stringContaining('file'),
    ]);
  });

  test("go unreported if they are a C library's own probes", () => {
    const { call } = createGuest({ host: { warn: (message) => expect.fail(message) } });
    expect(call(293)).toBe('ENOSYS');
    expect(call('readlinkat', AT_FDCWD, '/proc/self/exe', BUFFER, 100)).toBe('ENOENT');
    expect(call('openat', AT_FDCWD, '/etc/localtime', 0)).toBe('ENOENT');
  });

  test('can be supplied by the target', () => {
    const { call } = createGuest({ extraCalls: { 167: ([option]) => (option === 51n ? 64n : undefined) } });
    expect([call(167, 51), call(167, 1)]).toEqual([64, 'EINVAL']);
  });
});

test.each([4, 8] as const)(
  'any calls with %i-byte words give a result, an exit or a deadlock',
  (wordBytes) => {
    const { process, memory } = createGuest({ wordBytes }, 2 * MIB);
    const edges = [
      -1,
      -100,
      -4096,
      4096,
      0x22,
      0x32,
      BUFFER,
      BUFFER + 4096,
      2 * MIB,
      2 ** 31,
      2 ** 32,
      2 ** 53,
      2 ** 63,
    ];
    const register = fc.oneof(fc.nat(8), fc.constantFrom(...edges)).map(BigInt);
    const property = fc.property(
      fc.nat(440),
      fc.array(register, { minLength: 6, maxLength: 6 }),
      (number, args) => {
        if (!memory.regionAt(BUFFER)?.write) memory.map(BUFFER, 8192);
        try {
          return process.syscall(number, args) >= -4095n;
        } catch (error) {
          process.reset();
          if (error instanceof LanewiseError) return error.message.startsWith('deadlock');
          if (error instanceof GuestExit) return true;
          throw error;
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 15_000 });
  },
);
