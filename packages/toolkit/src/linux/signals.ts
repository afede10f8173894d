import { SystemError } from './errno.ts';
import { exit } from './exit.ts';
import { type Kernel, PROCESS_ID } from './kernel.ts';
import { longs } from './user-memory.ts';

// The only signals are those that the guest brings on itself. Handlers are recorded, but never run.

const SIGKILL = 9;
export const SIGPIPE = 13;
const SIGSTOP = 19;
const LAST_SIGNAL = 64;
const SIGSET_BYTES = 8;
/** A shell shows this plus the number of the signal that ended a process. */
const SIGNAL_STATUS = 128;

/** SIGCHLD, SIGCONT, SIGURG and SIGWINCH are ignored by default. 19 to 22 stop, with nobody to resume. */
const HARMLESS_SIGNALS = [17, 18, 19, 20, 21, 22, 23, 28];

function bitOf(signal: number): bigint {
  return 1n << BigInt(signal - 1);
}

const SIG_IGN = 1;

function disposition({ state, wordBytes }: Kernel, signal: number): 'default' | 'ignore' | 'handler' {
  const [lowByte = 0, ...highBytes] = state.signalActions.get(signal)?.subarray(0, wordBytes) ?? [];
  if (lowByte > SIG_IGN || highBytes.some((byte) => byte !== 0)) return 'handler';
  return lowByte === SIG_IGN ? 'ignore' : 'default';
}

/** Returns only if the signal is blocked or ignored. */
export function raise(kernel: Kernel, signal: number): void {
  const { state } = kernel;
  if (state.blockedSignals & bitOf(signal)) {
    state.pendingSignals |= bitOf(signal);
    return;
  }
  const action = disposition(kernel, signal);
  if (action === 'ignore') return;
  if (action === 'handler')
    kernel.warn(`signal handlers are not supported: signal ${signal} has its default effect`);
  if (!HARMLESS_SIGNALS.includes(signal)) exit(kernel, SIGNAL_STATUS + signal, signal);
}

export function kill(kernel: Kernel, target: number, signal: number): number {
  if (signal < 0 || signal > LAST_SIGNAL) throw new SystemError('EINVAL');
  // 0 and a negative number name the process group.
  if (target !== 0 && Math.abs(target) !== PROCESS_ID) throw new SystemError('ESRCH');
  if (signal !== 0) raise(kernel, signal);
  return 0;
}

export function tgkill(kernel: Kernel, process: number, thread: number, signal: number): number {
  if (process !== PROCESS_ID || thread !== PROCESS_ID) throw new SystemError('ESRCH');
  return kill(kernel, thread, signal);
}

export function sigaction(
  kernel: Kernel,
  signal: number,
  action: number,
  oldAction: number,
  setBytes: number,
): number {
  const { state, memory, user, wordBytes, abi } = kernel;
  const isFixed = signal === SIGKILL || signal === SIGSTOP;
  if (setBytes !== SIGSET_BYTES || signal < 1 || signal > LAST_SIGNAL || (isFixed && action !== 0)) {
    throw new SystemError('EINVAL');
  }
  // The handler, the flags, perhaps the restorer, and the mask.
  const size = (abi.signalRestorer ? 3 : 2) * wordBytes + SIGSET_BYTES;
  const previous = state.signalActions.get(signal) ?? new Uint8Array(size);
  if (action !== 0) state.signalActions.set(signal, memory.bytes(action, size, 'read').slice());
  if (disposition(kernel, signal) === 'ignore') state.pendingSignals &= ~bitOf(signal);
  if (oldAction !== 0) user.write(oldAction, previous);
  return 0;
}

const [SIG_BLOCK, SIG_UNBLOCK, SIG_SETMASK] = [0, 1, 2];

export function sigprocmask(
  kernel: Kernel,
  how: number,
  set: number,
  oldSet: number,
  setBytes: number,
): number {
  const { state, user } = kernel;
  if (setBytes !== SIGSET_BYTES) throw new SystemError('EINVAL');
  const previous = state.blockedSignals;
  if (set !== 0) {
    const signals = user.readUnsigned(set, SIGSET_BYTES) & ~(bitOf(SIGKILL) | bitOf(SIGSTOP));
    if (how === SIG_BLOCK) state.blockedSignals |= signals;
    else if (how === SIG_UNBLOCK) state.blockedSignals &= ~signals;
    else if (how === SIG_SETMASK) state.blockedSignals = signals;
    else throw new SystemError('EINVAL');
  }
  if (oldSet !== 0) user.writeStruct(oldSet, [[SIGSET_BYTES, previous]]);
  deliverPending(kernel);
  return 0;
}

function deliverPending(kernel: Kernel): void {
  const pending = kernel.state.pendingSignals;
  if (pending === 0n) return;
  kernel.state.pendingSignals = 0n;
  for (let signal = 1; signal <= LAST_SIGNAL; signal++) {
    if (pending & bitOf(signal)) raise(kernel, signal);
  }
}

export function sigpending({ user, state }: Kernel, result: number): number {
  user.writeStruct(result, [[SIGSET_BYTES, state.pendingSignals]]);
  return 0;
}

const SS_DISABLE = 2;

/** No handler ever runs, so no alternate stack is kept. */
export function sigaltstack({ user }: Kernel, _stack: number, oldStack: number): number {
  if (oldStack !== 0) user.writeStruct(oldStack, longs(0, SS_DISABLE, 0));
  return 0;
}
