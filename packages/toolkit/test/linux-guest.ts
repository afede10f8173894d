import { type LinuxOptions, LinuxProcess } from '../src/linux/process.ts';
import { Memory } from '../src/memory/memory.ts';

export const SYS = {
  getcwd: 17,
  dup: 23,
  dup3: 24,
  fcntl: 25,
  ioctl: 29,
  mkdirat: 34,
  unlinkat: 35,
  symlinkat: 36,
  ftruncate: 46,
  faccessat: 48,
  chdir: 49,
  fchmod: 52,
  openat: 56,
  close: 57,
  getdents64: 61,
  lseek: 62,
  read: 63,
  write: 64,
  readv: 65,
  writev: 66,
  pread64: 67,
  pwrite64: 68,
  preadv: 69,
  pwritev: 70,
  ppoll: 73,
  readlinkat: 78,
  newfstatat: 79,
  fstat: 80,
  exit_group: 94,
  futex: 98,
  nanosleep: 101,
  clock_gettime: 113,
  tgkill: 131,
  rt_sigaction: 134,
  rt_sigprocmask: 135,
  rt_sigpending: 136,
  uname: 160,
  umask: 166,
  getpid: 172,
  sysinfo: 179,
  brk: 214,
  munmap: 215,
  mremap: 216,
  clone: 220,
  mmap: 222,
  mprotect: 226,
  msync: 227,
  madvise: 233,
  prlimit64: 261,
  renameat2: 276,
  getrandom: 278,
  statx: 291,
  clock_gettime64: 403,
};

export const AT_FDCWD = -100;
export const [O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_APPEND] = [
  0, 1, 2, 0o100, 0o200, 0o1000, 0o2000,
];

/** Linux's numbers, whatever the host is. */
const ERRORS: Record<number, string> = {
  1: 'EPERM',
  2: 'ENOENT',
  3: 'ESRCH',
  9: 'EBADF',
  11: 'EAGAIN',
  12: 'ENOMEM',
  13: 'EACCES',
  14: 'EFAULT',
  16: 'EBUSY',
  17: 'EEXIST',
  22: 'EINVAL',
  25: 'ENOTTY',
  32: 'EPIPE',
  38: 'ENOSYS',
  40: 'ELOOP',
  110: 'ETIMEDOUT',
};

/** Free memory for a call's results. */
export const BUFFER = 0x100000;
const STRINGS = BUFFER + 0x8000;
export const SCRATCH_BYTES = 0x10000;

export type Argument = number | bigint | string | number[];

/** A string is passed as a pointer to its text, and an array as a pointer to its words. */
export function placeArguments(
  args: Argument[],
  wordBytes: number,
  write: (address: number, bytes: Buffer) => void,
) {
  return args.map((argument, index) => {
    if (typeof argument === 'number' || typeof argument === 'bigint') return BigInt(argument);
    const address = STRINGS + 0x1000 * index;
    const words = (values: number[]) =>
      wordBytes === 8 ? BigInt64Array.from(values, (value) => BigInt(value)) : Int32Array.from(values);
    write(
      address,
      typeof argument === 'string' ? Buffer.from(`${argument}\0`) : Buffer.from(words(argument).buffer),
    );
    return BigInt(address);
  });
}

/** A process with no code, whose calls the test makes itself. */
export function createGuest(options: Partial<LinuxOptions> = {}, memoryBytes = 64 * 2 ** 20) {
  const { wordBytes = 8 } = options;
  const memory = new Memory(memoryBytes);
  memory.map(BUFFER, SCRATCH_BYTES);
  const process = new LinuxProcess(memory, { wordBytes, platform: 'toy', hwcap: 0n, ...options });
  const rawCall = (name: keyof typeof SYS | number, ...args: Argument[]) => {
    const registers = placeArguments(args, wordBytes, (address, bytes) => memory.write(address, bytes));
    return Number(process.syscall(typeof name === 'number' ? name : SYS[name], registers));
  };
  return {
    memory,
    process,
    rawCall,
    /** Gives an error by its name. */
    call(name: keyof typeof SYS | number, ...args: Argument[]) {
      const result = rawCall(name, ...args);
      return ERRORS[-result] ?? result;
    },
    bytes: (length: number, address = BUFFER) => Buffer.from(memory.read(address, length)),
  };
}
