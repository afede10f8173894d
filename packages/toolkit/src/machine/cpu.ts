import type { Program } from '../program.ts';
import type { EngineName } from './settings.ts';

/** What the engines need of a target's processor. All its other state lives in linear memory. */
export interface Cpu {
  /** The address of the instruction that is running, or will run next. */
  pc: number;
  /** Where to go afterwards. The engine sets it to the following instruction; a branch changes it. */
  nextPc: number;
  /**
   * The rarely changing state that translated code is specialised on and that decides which
   * instructions are legal, such as a vector length or a rounding mode. At most 21 bits.
   */
  readonly mode: number;
  /** Sets whatever is not zero after reset. Linear memory has been cleared already. */
  reset(): void;
  /** Sets up what a program expects of its platform, once it is mapped and has a stack. */
  start?(program: Program): void;
}

/** What a processor may ask of the machine around it. */
export interface System {
  /** Makes a Linux system call. Throws `GuestExit` when the guest ends. */
  syscall(number: number, args: readonly bigint[]): bigint;
  /** How many instructions have finished since reset. */
  instructionCount(): number;
  /** Under `jit`, an instruction that is a whole loop nest may use a faster way to the same result. */
  readonly engine: EngineName;
  /**
   * Returns to the run loop after this instruction, so that a slow or waiting one lets a run pause.
   * @internal
   */
  endSlice(): void;
}
