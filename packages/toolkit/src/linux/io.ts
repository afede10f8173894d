import { canRead, canWrite, descriptor, handleOf, MAX_DESCRIPTORS, O_APPEND } from './descriptors.ts';
import { errnoName, SystemError } from './errno.ts';
import type { StandardStream } from './host.ts';
import type { Kernel } from './kernel.ts';
import { fillRandom } from './random.ts';
import { raise, SIGPIPE } from './signals.ts';
import type { OpenFile } from './state.ts';
import { readDuration, sleep, waitForEver } from './time.ts';

/** A guest buffer. */
type Span = readonly [address: number, size: number];

/** The most that Linux moves in one call. */
const MAX_TRANSFER_BYTES = 0x7ffff000;
const IOV_MAX = 1024;

export function read(kernel: Kernel, fd: number, address: number, size: number, position?: number): number {
  return transfer(kernel, 'read', fd, [[address, size]], position);
}

export function write(kernel: Kernel, fd: number, address: number, size: number, position?: number): number {
  return transfer(kernel, 'write', fd, [[address, size]], position);
}

export function readv(kernel: Kernel, fd: number, vector: number, count: number, position?: number): number {
  return transfer(kernel, 'read', fd, readSpans(kernel, vector, count), position);
}

export function writev(kernel: Kernel, fd: number, vector: number, count: number, position?: number): number {
  return transfer(kernel, 'write', fd, readSpans(kernel, vector, count), position);
}

function readSpans({ user, wordBytes }: Kernel, vector: number, count: number): Span[] {
  if (count < 0 || count > IOV_MAX) throw new SystemError('EINVAL');
  return Array.from({ length: count }, (_, index) => {
    const entry = vector + 2 * wordBytes * index;
    return [Number(user.readUnsigned(entry)), Number(user.readUnsigned(entry + wordBytes))];
  });
}

/** Moves bytes at `position`, or else at the file's own position, which then advances. */
function transfer(
  kernel: Kernel,
  direction: 'read' | 'write',
  fd: number,
  spans: Span[],
  position?: number,
): number {
  const { file } = descriptor(kernel, fd);
  const isRead = direction === 'read';
  if (position !== undefined) requirePosition(file, position);
  if (!(isRead ? canRead(file) : canWrite(file))) throw new SystemError('EBADF');
  if (file.kind === 'folder') throw new SystemError('EISDIR');

  const appends = !isRead && file.kind === 'file' && (file.flags & O_APPEND) !== 0;
  const start = appends ? handleOf(kernel, file).status().size : (position ?? file.position);
  let total = 0;
  for (const [address, size] of spans) {
    if (size === 0) continue;
    try {
      const buffer = kernel.user.buffer(
        address,
        Math.min(size, MAX_TRANSFER_BYTES - total),
        isRead ? 'write' : 'read',
      );
      const moved = (isRead ? readInto : writeFrom)(kernel, file, buffer, start + total);
      total += moved;
      // Asking for more input could wait, though the guest already has some.
      if (moved < size || file.kind === 'stdin') break;
    } catch (error) {
      // Bytes that have moved must be reported. The guest meets the error when it tries the rest.
      if (total === 0 || !errnoName(error)) throw error;
      break;
    }
  }
  if (position === undefined && file.kind === 'file') file.position = start + total;
  return total;
}

function readInto(kernel: Kernel, file: OpenFile, buffer: Uint8Array, position: number): number {
  switch (file.kind) {
    case 'file':
      return handleOf(kernel, file).read(buffer, position);
    case 'stdin':
      return kernel.host.stdin?.(buffer) ?? 0;
    case 'zero':
      return buffer.fill(0).length;
    case 'random':
      fillRandom(kernel, buffer);
      return buffer.length;
    default:
      return 0;
  }
}

function writeFrom(kernel: Kernel, file: OpenFile, bytes: Uint8Array, position: number): number {
  if (file.kind === 'file') {
    if (!Number.isSafeInteger(position + bytes.length)) throw new SystemError('EFBIG');
    handleOf(kernel, file).write(bytes, position);
  } else if (file.kind === 'stdout' || file.kind === 'stderr') {
    try {
      kernel.host[file.kind]?.(bytes.slice());
    } catch (error) {
      if (errnoName(error) === 'EPIPE') raise(kernel, SIGPIPE);
      throw error;
    }
  }
  return bytes.length;
}

export function isStream(kind: OpenFile['kind']): kind is StandardStream {
  return kind === 'stdin' || kind === 'stdout' || kind === 'stderr';
}

export function isTerminal({ host }: Kernel, kind: OpenFile['kind']): boolean {
  return isStream(kind) && (host.isTerminal?.(kind) ?? false);
}

function requirePosition(file: OpenFile, position: number): void {
  if (isStream(file.kind)) throw new SystemError('ESPIPE');
  if (position < 0 || !Number.isSafeInteger(position)) throw new SystemError('EINVAL');
}

const [SEEK_SET, SEEK_CUR, SEEK_END] = [0, 1, 2];

export function lseek(kernel: Kernel, fd: number, offset: number, whence: number): number {
  const { file } = descriptor(kernel, fd);
  let position = offset;
  if (whence === SEEK_CUR) position += file.position;
  else if (whence === SEEK_END) position += file.kind === 'file' ? handleOf(kernel, file).status().size : 0;
  else if (whence !== SEEK_SET) throw new SystemError('EINVAL');
  requirePosition(file, position);
  if (file.kind === 'file' || file.kind === 'folder') file.position = position;
  return file.position;
}

/** The 32-bit form, whose result does not fit a register. */
export function llseek(
  kernel: Kernel,
  fd: number,
  high: number,
  low: number,
  result: number,
  whence: number,
): number {
  kernel.user.writeStruct(result, [[8, lseek(kernel, fd, high * 2 ** 32 + low, whence)]]);
  return 0;
}

export function ftruncate(kernel: Kernel, fd: number, size: number): number {
  const { file } = descriptor(kernel, fd);
  if (file.kind !== 'file' || !canWrite(file)) throw new SystemError('EINVAL');
  requirePosition(file, size);
  handleOf(kernel, file).truncate(size);
  return 0;
}

const TCGETS = 0x5401;
const TIOCGWINSZ = 0x5413;
const TERMIOS_BYTES = 36;
/** The input, output, control and local modes of a terminal that reads by lines and echoes. */
const COOKED_MODES = [0o2400, 0o5, 0o277, 0o105073];
const WINDOW = { rows: 24, columns: 80, bytes: 8 };

export function ioctl(kernel: Kernel, fd: number, request: number, address: number): number {
  if (!isTerminal(kernel, descriptor(kernel, fd).file.kind)) throw new SystemError('ENOTTY');
  if (request === TCGETS) {
    kernel.user.writeStruct(
      address,
      COOKED_MODES.map((mode) => [4, mode]),
      TERMIOS_BYTES,
    );
  } else if (request === TIOCGWINSZ) {
    kernel.user.writeStruct(
      address,
      [WINDOW.rows, WINDOW.columns].map((size) => [2, size]),
      WINDOW.bytes,
    );
  } else {
    throw new SystemError('ENOTTY');
  }
  return 0;
}

const [POLLIN, POLLOUT, POLLNVAL] = [0x1, 0x4, 0x20];
const POLLFD = { events: 4, returnedEvents: 6, bytes: 8 };

/** Every open file is always ready for what it was opened for. */
export function ppoll(
  kernel: Kernel,
  list: number,
  count: number,
  timeout: number,
  timeBytes: number,
): number {
  const { user, state } = kernel;
  if (count > MAX_DESCRIPTORS) throw new SystemError('EINVAL');
  let ready = 0;
  for (let index = 0; index < count; index++) {
    const entry = list + index * POLLFD.bytes;
    const fd = Number(BigInt.asIntN(32, user.readUnsigned(entry, 4)));
    const wanted = Number(user.readUnsigned(entry + POLLFD.events, 2));
    const file = state.descriptors.get(fd)?.file;
    let events = fd < 0 ? 0 : POLLNVAL;
    if (file) events = wanted & ((canRead(file) ? POLLIN : 0) | (canWrite(file) ? POLLOUT : 0));
    user.writeStruct(entry + POLLFD.returnedEvents, [[2, events]]);
    if (events !== 0) ready++;
  }
  if (ready > 0) return ready;
  if (timeout === 0) waitForEver('a signal or an event');
  sleep(kernel, readDuration(kernel, timeout, timeBytes));
  return 0;
}
