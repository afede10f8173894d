import { Trap } from '../errors.ts';
import type { Memory } from '../memory/memory.ts';
import type { Program } from '../program.ts';
import { findCall, invoke } from './calls.ts';
import { replaceState } from './descriptors.ts';
import { errnoName, errnoNumber, SystemError } from './errno.ts';
import type { Host } from './host.ts';
import { GENERIC_ABI, type Kernel, type KernelAbi } from './kernel.ts';
import { buildStack, heapStart, type StartOptions } from './startup.ts';
import { initialState, type LinuxState } from './state.ts';
import { UserMemory } from './user-memory.ts';

export interface LinuxOptions {
  readonly wordBytes: 4 | 8;
  /** `AT_PLATFORM`, and the machine that `uname` names. */
  readonly platform: string;
  readonly hwcap: bigint;
  readonly hwcap2?: bigint;
  /** The default is Linux's generic one, which RISC-V uses. */
  readonly abi?: KernelAbi;
  readonly host?: Host;
  /** An architecture's own calls, by number. One that gives undefined leaves the call to the usual code. */
  readonly extraCalls?: Readonly<Record<number, (args: readonly bigint[]) => bigint | undefined>>;
}

/** A guest that tries every call number cannot flood the host. */
const MAX_WARNINGS = 32;

/**
 * The kernel's side of a single-threaded Linux process.
 *
 * @example
 * const process = new LinuxProcess(memory, { wordBytes: 8, platform: 'riscv64', hwcap: 0n, host });
 * const stackPointer = process.start(program, { args: ['hello'] });
 * const written = process.syscall(64, [1n, address, length]);
 */
export class LinuxProcess {
  private readonly options: LinuxOptions;
  private readonly kernel: Kernel;
  private readonly warnings = new Set<string>();

  constructor(memory: Memory, options: LinuxOptions) {
    const { wordBytes, platform, abi = GENERIC_ABI, host = {} } = options;
    const state = initialState(host.now?.());
    this.options = options;
    this.kernel = {
      memory,
      user: new UserMemory(memory, wordBytes),
      host,
      wordBytes,
      platform,
      abi,
      state,
      handles: new Map(),
      nextFileId: state.descriptors.size,
      warn: (message) => this.warnOnce(message),
    };
  }

  /** Starts afresh with a program whose segments are mapped, and gives its stack pointer. */
  start(program: Program, options: StartOptions = {}): number {
    this.reset();
    const start = heapStart(program);
    if (start !== undefined) this.kernel.state.heap = { start, end: start };
    return buildStack(this.kernel, program, options, this.options);
  }

  /**
   * Makes a call by its `asm-generic` number, and gives its result or a negative errno.
   * Throws `GuestExit` when the process ends, and `LanewiseError` when it would wait for ever.
   */
  syscall(number: number, args: readonly bigint[]): bigint {
    try {
      return this.options.extraCalls?.[number]?.(args) ?? BigInt(this.dispatch(number, args));
    } catch (error) {
      const name = error instanceof Trap && error.kind === 'memory' ? 'EFAULT' : errnoName(error);
      if (!name) throw error;
      return BigInt(-errnoNumber(name));
    }
  }

  /** Closes every file and forgets the process. Guest memory is left as it is. */
  reset(): void {
    replaceState(this.kernel, initialState(this.kernel.host.now?.()));
  }

  /** Covers neither guest memory nor the contents of files. */
  snapshot(): LinuxState {
    return structuredClone(this.kernel.state);
  }

  restore(snapshot: LinuxState): void {
    replaceState(this.kernel, structuredClone(snapshot));
  }

  private dispatch(number: number, args: readonly bigint[]): number {
    const call = findCall(this.kernel, number);
    if (call) return invoke(this.kernel, call, args);
    this.warnOnce(`Linux system call ${number} is not supported; the guest gets ENOSYS`);
    throw new SystemError('ENOSYS');
  }

  private warnOnce(message: string): void {
    if (this.warnings.has(message) || this.warnings.size >= MAX_WARNINGS) return;
    this.warnings.add(message);
    this.kernel.host.warn?.(message);
  }
}
