import { execFileSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  type Argument,
  BUFFER,
  AT_FDCWD as CWD,
  createGuest,
  O_APPEND,
  O_CREAT,
  O_EXCL,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
  placeArguments,
  SCRATCH_BYTES,
  SYS,
} from '../../test/linux-guest.ts';
import { nodeHost } from '../node/host.ts';

// The same calls go to LinuxProcess, and to the host's kernel through qemu-aarch64.

const root = realpathSync(mkdtempSync(join(tmpdir(), 'lanewise-linux-')));
afterAll(() => rmSync(root, { recursive: true }));

const abi = { openDirectory: 0o40000, openNoFollow: 0o100000, signalRestorer: true };
const SHOWN_BYTES = 64;
const MAPPING = 0x200000;
const [PRIVATE_FIXED, SHARED_FIXED, ANONYMOUS_FIXED] = [0x12, 0x11, 0x32];

/** A call, or a range of `BUFFER` to clear because it differs between machines. */
type Step = [name: keyof typeof SYS, ...args: Argument[]] | { clear: [start: number, end: number] };

/** Reads records of a call and its argument data. Answers each with the result and the start of `BUFFER`. */
const REPLAYER = `
  #include <errno.h>
  #include <string.h>
  #include <sys/mman.h>
  #include <sys/stat.h>
  #include <unistd.h>
  int main(void) {
    char *buffer = mmap((void *)${BUFFER}, ${SCRATCH_BYTES}, 3, ${ANONYMOUS_FIXED}, -1, 0);
    for (int fd = 3; fd < 64; fd++) close(fd);
    umask(022);
    long r[7];
    while (read(0, r, sizeof r) == sizeof r) {
      if (r[0] == -1) { read(0, (void *)r[1], r[2]); continue; }
      long result = r[0] == -2 ? (memset(buffer + r[1], 0, r[2] - r[1]), 0) : syscall(r[0], r[1], r[2], r[3], r[4], r[5], r[6]);
      if (result == -1) result = -errno;
      write(1, &result, 8);
      write(1, buffer, ${SHOWN_BYTES});
    }
  }`;

beforeAll(() => {
  execFileSync('aarch64-linux-gnu-gcc', ['-w', '-static', '-xc', '-o', join(root, 'replayer'), '-'], {
    input: REPLAYER,
  });
});

function record(...words: (number | bigint)[]) {
  return Buffer.from(BigInt64Array.from({ length: 7 }, (_, i) => BigInt(words[i] ?? 0)).buffer);
}

function underQemu(steps: Step[]) {
  const input: Buffer[] = [];
  for (const step of steps) {
    if ('clear' in step) {
      input.push(record(-2, ...step.clear));
      continue;
    }
    const [name, ...args] = step;
    const registers = placeArguments(args, 8, (address, bytes) =>
      input.push(record(-1, address, bytes.length), bytes),
    );
    input.push(record(SYS[name], ...registers));
  }
  const output = execFileSync('qemu-aarch64', [join(root, 'replayer')], { input: Buffer.concat(input) });
  return steps.map((_, index) => {
    const answer = output.subarray(index * (8 + SHOWN_BYTES));
    return { result: Number(answer.readBigInt64LE()), buffer: answer.toString('hex', 8, 8 + SHOWN_BYTES) };
  });
}

function underLanewise(steps: Step[], folder: string) {
  const { rawCall, bytes, memory, process } = createGuest({ abi, host: nodeHost({ folders: [folder] }) });
  const answers = steps.map((step) => {
    if ('clear' in step) memory.write(BUFFER + step.clear[0], new Uint8Array(step.clear[1] - step.clear[0]));
    return { result: 'clear' in step ? 0 : rawCall(...step), buffer: bytes(SHOWN_BYTES).toString('hex') };
  });
  process.reset();
  return answers;
}

/** Runs in a fresh folder, and describes each answer and the files that are left. */
function observe(steps: Step[], replay: typeof underLanewise) {
  const folder = join(root, 'files');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, 'sub/deep'), { recursive: true });
  writeFileSync(join(folder, 'text'), 'abcdefghijklmnopqrstuvwxyz');
  symlinkSync('text', join(folder, 'link'));
  symlinkSync('sub/deep', join(folder, 'deep'));
  symlinkSync('loop', join(folder, 'loop'));
  const all: Step[] = [['chdir', folder], ...steps];
  const answers = replay(all, folder).map(({ result, buffer }, index) => {
    const step = all[index];
    // A buffer that is about to be cleared is not comparable yet.
    const shown = 'clear' in (all[index + 1] ?? {}) ? '' : buffer;
    return `${'clear' in step ? 'clear' : step.join(' ')} = ${result} ${shown}`;
  });
  const files = readdirSync(folder, { withFileTypes: true }).map((entry) => [
    entry.name,
    entry.isFile() && readFileSync(join(folder, entry.name), 'latin1'),
  ]);
  return { answers, files };
}

const SCRIPTS: Record<string, Step[]> = {
  'reading, writing and seeking': [
    ['openat', CWD, 'text', O_RDWR],
    ['read', 3, BUFFER, 5],
    ['pread64', 3, BUFFER, 4, 24],
    ['readv', 3, [BUFFER, 2, BUFFER + 8, 3], 2],
    ['lseek', 3, 0, 1],
    ['lseek', 3, -1, 0],
    ['lseek', 3, 0, 9],
    ['lseek', 3, 4, 2],
    ['read', 3, BUFFER, 5],
    ['write', 3, 'hole', 4],
    ['pwrite64', 3, 'X', 1, 1],
    ['pwritev', 3, [BUFFER, 2, BUFFER + 8, 1], 2, 3, 0],
    ['preadv', 3, [BUFFER, 30, BUFFER + 32, 30], 2, 0, 0],
    ['pread64', 3, BUFFER, 1, -1],
    ['read', 3, 0, 1],
    ['ftruncate', 3, 10],
    ['openat', CWD, 'text', O_WRONLY | O_APPEND],
    ['write', 4, 'end', 3],
    ['lseek', 4, 0, 1],
    ['read', 4, BUFFER, 1],
    ['ioctl', 4, 0x5401, BUFFER],
    ['openat', CWD, 'text', O_RDONLY],
    ['write', 5, 'no', 2],
    ['ftruncate', 5, 0],
    ['lseek', 1, 0, 1],
  ],
  descriptors: [
    ['openat', CWD, 'text', O_RDONLY | 0o2000000],
    ['dup', 3],
    ['read', 4, BUFFER, 2],
    ['read', 3, BUFFER, 2],
    ['fcntl', 3, 1],
    ['fcntl', 4, 1],
    ['fcntl', 3, 0, 20],
    ['fcntl', 3, 1030, 20],
    ['fcntl', 21, 1],
    ['dup3', 3, 3, 0],
    ['dup3', 3, 9, 0],
    ['close', 3],
    ['close', 3],
    ['read', 9, BUFFER, 2],
    ['openat', CWD, '/dev/zero', O_RDONLY],
    ['read', 3, BUFFER, 1],
    ['dup', 99],
  ],
  names: [
    ['openat', CWD, 'missing', O_RDONLY],
    ['openat', CWD, '', O_RDONLY],
    ['openat', CWD, 'text/', O_RDONLY],
    ['openat', CWD, 'text/x', O_RDONLY],
    ['openat', CWD, 'missing/../text', O_RDONLY],
    ['openat', CWD, 'text', O_RDONLY | abi.openDirectory],
    ['openat', CWD, 'link', O_RDONLY | abi.openNoFollow],
    ['openat', CWD, 'loop', O_RDONLY],
    ['openat', CWD, 'sub', O_WRONLY],
    ['openat', CWD, 'link', O_WRONLY | O_CREAT | O_EXCL, 0o644],
    ['openat', CWD, 'x'.repeat(300), O_RDONLY],
    ['openat', CWD, 'deep/..', O_RDONLY | abi.openDirectory],
    ['read', 3, BUFFER, 1],
    ['openat', 3, '../link', O_WRONLY | O_TRUNC],
    ['openat', 4, 'x', O_RDONLY],
    ['readlinkat', CWD, 'deep', BUFFER, 5],
    ['readlinkat', CWD, 'text', BUFFER, 50],
    ['faccessat', CWD, 'text', 6],
    ['faccessat', CWD, 'text', 1],
    ['faccessat', CWD, 'missing', 0],
    ['mkdirat', CWD, 'made/', 0o777],
    ['mkdirat', CWD, 'made', 0o777],
    ['mkdirat', CWD, 'missing/made', 0o777],
    ['renameat2', CWD, 'text', CWD, 'link', 1],
    ['renameat2', CWD, 'text', CWD, 'moved', 0],
    ['unlinkat', CWD, 'made', 0],
    ['unlinkat', CWD, 'sub', 0x200],
    ['unlinkat', CWD, 'moved', 0x200],
    ['unlinkat', CWD, 'moved/', 0],
    ['unlinkat', CWD, 'link', 0],
    ['chdir', 'deep'],
    ['getcwd', BUFFER, 200],
    ['getcwd', BUFFER, 2],
  ],
  'a folder listing': [
    ['openat', CWD, 'sub', O_RDONLY],
    ['getdents64', 3, BUFFER + SHOWN_BYTES, 8],
    ['getdents64', 3, BUFFER + SHOWN_BYTES, 1000],
    ['getdents64', 3, BUFFER + SHOWN_BYTES, 1000],
    ['lseek', 3, 0, 0],
    ['getdents64', 3, BUFFER + SHOWN_BYTES, 1000],
  ],
  'file status': [
    ['umask', 0o027],
    ['openat', CWD, 'new', O_WRONLY | O_CREAT, 0o666],
    ['write', 3, 'seven..', 7],
    ['fstat', 3, BUFFER],
    ...[
      [0, 16],
      [24, 32],
      [56, 64],
    ].map((clear) => ({ clear })),
    ['newfstatat', CWD, 'link', BUFFER, 0x100],
    ...[
      [0, 16],
      [24, 32],
      [56, 64],
    ].map((clear) => ({ clear })),
    ['fchmod', 3, 0o604],
    ['statx', 3, '', 0x1000, 0x7ff, BUFFER],
    ...[
      [0, 16],
      [20, 28],
      [32, 40],
      [48, 64],
    ].map((clear) => ({ clear })),
  ],
  mappings: [
    ['openat', CWD, 'text', O_RDWR],
    ['mmap', MAPPING, 100, 3, PRIVATE_FIXED, 3, 0],
    ['openat', CWD, 'tail', O_WRONLY | O_CREAT, 0o644],
    ['write', 4, MAPPING + 20, 10],
    ['close', 4],
    ['pread64', 3, MAPPING, 3, 10],
    ['mmap', MAPPING, 100, 3, SHARED_FIXED, 3, 0],
    ['readlinkat', CWD, 'link', MAPPING + 2, 4],
    ['msync', MAPPING, 100, 4],
    ['pread64', 3, BUFFER, 64, 0],
    ['close', 3],
    ['readlinkat', CWD, 'deep', MAPPING + 10, 8],
    ['munmap', MAPPING, 100],
    ['openat', CWD, 'text', O_RDONLY],
    ['mmap', MAPPING, 100, 3, SHARED_FIXED, 3, 0],
    ['mmap', MAPPING, 100, 1, PRIVATE_FIXED, 3, 1],
    ['mmap', 0, 0, 3, 0x22, -1, 0],
    ['mmap', MAPPING, 8192, 3, ANONYMOUS_FIXED, -1, 0],
    ['read', 3, MAPPING, 4],
    ['madvise', MAPPING, 4096, 4],
    ['openat', CWD, 'copy', O_WRONLY | O_CREAT, 0o644],
    ['write', 4, MAPPING, 4],
    ['mprotect', MAPPING, 1, 1],
    ['read', 3, MAPPING, 4],
    ['mprotect', MAPPING + 1, 1, 1],
    ['mprotect', MAPPING, 3 * 4096, 3],
    ['munmap', MAPPING + 1, 1],
  ],
  'signals and waits': [
    ['rt_sigaction', 10, [0x1234, 4, 0, 0x10], 0, 8],
    ['rt_sigaction', 10, 0, BUFFER, 8],
    ['rt_sigaction', 9, [1, 0, 0, 0], 0, 8],
    ['rt_sigprocmask', 2, [0x3], 0, 8],
    ['rt_sigprocmask', 1, [0x1], BUFFER, 8],
    ['rt_sigprocmask', 7, [0x1], 0, 8],
    ['rt_sigprocmask', 0, 0, BUFFER, 8],
    ['futex', BUFFER, 129, 1],
    ['futex', BUFFER, 128, 5, 0],
    ['futex', BUFFER, 128, 2, [0, 1000]],
    ['futex', BUFFER + 1, 128, 2, 0],
    ['nanosleep', [-1, 0], 0],
    ['clock_gettime', 99, BUFFER],
    ['prlimit64', 0, 4, [0, 0], 0],
    ['prlimit64', 0, 4, 0, BUFFER],
  ],
};

test.each(Object.entries(SCRIPTS))('%s', (_name, steps) => {
  expect(observe(steps, underLanewise)).toEqual(observe(steps, underQemu));
});
