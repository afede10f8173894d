import { checkDescriptor, close, dup, dup3, fcntl } from './descriptors.ts';
import { type ErrnoName, SystemError } from './errno.ts';
import { exit } from './exit.ts';
import { ftruncate, ioctl, llseek, lseek, ppoll, read, readv, write, writev } from './io.ts';
import { type Kernel, PROCESS_ID, USER_ID } from './kernel.ts';
import { brk, madvise, mmap, mprotect, mremap, msync, munmap } from './mappings.ts';
import {
  chdir,
  fchdir,
  fchmod,
  getcwd,
  mkdirat,
  openat,
  readlinkat,
  renameat,
  umask,
  unlinkat,
} from './paths.ts';
import { getrandom } from './random.ts';
import { kill, sigaction, sigaltstack, sigpending, sigprocmask, tgkill } from './signals.ts';
import { faccessat, fstat, fstatat, getdents64, statx } from './status.ts';
import { getrlimit, prlimit64, sysinfo, uname } from './system.ts';
import { clone, futex, getcpu, schedGetaffinity } from './threads.ts';
import {
  clockGetres,
  clockGettime,
  clockNanosleep,
  getrusage,
  gettimeofday,
  nanosleep,
  times,
  waitForEver,
} from './time.ts';

/**
 * How a handler gets one parameter:
 * - `int` is a signed 32-bit number, and `word` an unsigned pointer or size;
 * - `offset` is a signed 64-bit number, which takes two registers on a 32-bit machine;
 * - `time` and `time64` take no register, and give the size of the seconds in this call's `timespec`.
 */
type Parameter = 'int' | 'word' | 'offset' | 'time' | 'time64';

type Handler = (kernel: Kernel, ...parameters: number[]) => number;

export type SystemCall = readonly [handler: Handler, ...parameters: Parameter[]];

function returns(result: number): SystemCall {
  return [() => result];
}

function fails(code: ErrnoName): SystemCall {
  return [
    () => {
      throw new SystemError(code);
    },
  ];
}

/** By the numbers of Linux's `asm-generic/unistd.h`. */
const CALLS: Readonly<Record<number, SystemCall>> = {
  17: [getcwd, 'word', 'word'],
  23: [dup, 'int'],
  24: [dup3, 'int', 'int', 'int'],
  25: [fcntl, 'int', 'int', 'int'],
  29: [ioctl, 'int', 'int', 'word'],
  32: [checkDescriptor, 'int'], // flock
  34: [mkdirat, 'int', 'word', 'int'],
  35: [unlinkat, 'int', 'word', 'int'],
  36: fails('EPERM'), // symlinkat
  37: fails('EPERM'), // linkat
  38: [renameat, 'int', 'word', 'int', 'word'],
  46: [ftruncate, 'int', 'offset'],
  48: [faccessat, 'int', 'word', 'int'],
  49: [chdir, 'word'],
  50: [fchdir, 'int'],
  52: [fchmod, 'int', 'int'],
  56: [openat, 'int', 'word', 'int', 'int'],
  57: [close, 'int'],
  61: [getdents64, 'int', 'word', 'word'],
  62: [lseek, 'int', 'offset', 'int'],
  63: [read, 'int', 'word', 'word'],
  64: [write, 'int', 'word', 'word'],
  65: [readv, 'int', 'word', 'int'],
  66: [writev, 'int', 'word', 'int'],
  67: [read, 'int', 'word', 'word', 'offset'], // pread64
  68: [write, 'int', 'word', 'word', 'offset'], // pwrite64
  69: [readv, 'int', 'word', 'int', 'offset'], // preadv
  70: [writev, 'int', 'word', 'int', 'offset'], // pwritev
  71: fails('EINVAL'), // sendfile, after which a library reads and writes instead
  73: [ppoll, 'word', 'word', 'word', 'time'],
  78: [readlinkat, 'int', 'word', 'word', 'int'],
  79: [fstatat, 'int', 'word', 'word', 'int'],
  80: [fstat, 'int', 'word'],
  81: returns(0), // sync
  82: [checkDescriptor, 'int'], // fsync
  83: [checkDescriptor, 'int'], // fdatasync
  93: [exit, 'int'],
  94: [exit, 'int'], // exit_group
  96: returns(PROCESS_ID), // set_tid_address
  98: [futex, 'word', 'int', 'int', 'word', 'time'],
  99: returns(0), // set_robust_list
  101: [nanosleep, 'word', 'time'],
  113: [clockGettime, 'int', 'word', 'time'],
  114: [clockGetres, 'int', 'word', 'time'],
  115: [clockNanosleep, 'int', 'int', 'word', 'time'],
  122: returns(0), // sched_setaffinity
  123: [schedGetaffinity, 'int', 'word', 'word'],
  124: returns(0), // sched_yield
  129: [kill, 'int', 'int'],
  130: [kill, 'int', 'int'], // tkill
  131: [tgkill, 'int', 'int', 'int'],
  132: [sigaltstack, 'word', 'word'],
  133: [() => waitForEver('a signal')], // rt_sigsuspend
  134: [sigaction, 'int', 'word', 'word', 'word'],
  135: [sigprocmask, 'int', 'word', 'word', 'word'],
  136: [sigpending, 'word'],
  153: [times, 'word'],
  155: returns(PROCESS_ID), // getpgid
  160: [uname, 'word'],
  163: [getrlimit, 'int', 'word'],
  165: [getrusage, 'int', 'word'],
  166: [umask, 'int'],
  167: fails('EINVAL'), // prctl, as for an option that this kernel lacks
  168: [getcpu, 'word', 'word'],
  169: [gettimeofday, 'word', 'word'],
  172: returns(PROCESS_ID), // getpid
  173: returns(1), // getppid
  174: returns(USER_ID), // getuid
  175: returns(USER_ID), // geteuid
  176: returns(USER_ID), // getgid
  177: returns(USER_ID), // getegid
  178: returns(PROCESS_ID), // gettid
  179: [sysinfo, 'word'],
  214: [brk, 'word'],
  215: [munmap, 'word', 'word'],
  216: [mremap, 'word', 'word', 'word', 'int'],
  220: [clone],
  222: [mmap, 'word', 'word', 'int', 'int', 'int', 'word'],
  223: [checkDescriptor, 'int'], // fadvise64
  226: [mprotect, 'word', 'word', 'int'],
  227: [msync, 'word', 'word'],
  228: returns(0), // mlock
  229: returns(0), // munlock
  230: returns(0), // mlockall
  231: returns(0), // munlockall
  233: [madvise, 'word', 'word', 'int'],
  260: fails('ECHILD'), // wait4
  261: [prlimit64, 'int', 'int', 'word', 'word'],
  276: [renameat, 'int', 'word', 'int', 'word', 'int'], // renameat2
  278: [getrandom, 'word', 'word'],
  285: fails('EXDEV'), // copy_file_range, as for sendfile
  291: [statx, 'int', 'word', 'int', 'int', 'word'],
  293: fails('ENOSYS'), // rseq, which a C library tries and does without
  435: fails('ENOSYS'), // clone3, after which a C library tries clone
  439: [faccessat, 'int', 'word', 'int', 'int'], // faccessat2
};

/** What a 32-bit machine has in their place, or as well. */
const CALLS_32_BIT: Readonly<Record<number, SystemCall>> = {
  62: [llseek, 'int', 'int', 'word', 'word', 'int'],
  403: [clockGettime, 'int', 'word', 'time64'],
  406: [clockGetres, 'int', 'word', 'time64'],
  407: [clockNanosleep, 'int', 'int', 'word', 'time64'],
  414: [ppoll, 'word', 'word', 'word', 'time64'],
  422: [futex, 'word', 'int', 'int', 'word', 'time64'],
};

export function findCall({ wordBytes }: Kernel, number: number): SystemCall | undefined {
  return (wordBytes === 4 ? CALLS_32_BIT[number] : undefined) ?? CALLS[number];
}

export function invoke(
  kernel: Kernel,
  [handler, ...parameters]: SystemCall,
  registers: readonly bigint[],
): number {
  const { wordBytes } = kernel;
  let used = 0;

  function nextWord(): bigint {
    return BigInt.asUintN(8 * wordBytes, registers[used++] ?? 0n);
  }

  function decode(parameter: Parameter): number {
    switch (parameter) {
      case 'int':
        return Number(BigInt.asIntN(32, nextWord()));
      case 'word':
        return Number(nextWord());
      case 'offset':
        return Number(BigInt.asIntN(64, wordBytes === 8 ? nextWord() : nextWord() | (nextWord() << 32n)));
      case 'time':
        return wordBytes;
      case 'time64':
        return 8;
    }
  }

  return handler(kernel, ...parameters.map(decode));
}
