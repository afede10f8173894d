import type { EngineName } from '@lanewise/toolkit';
import type { Config } from './cases.ts';

/** Where a register or a run of memory lies. Places in the same `space` can overlap. */
export interface Place {
  readonly space: string;
  /** In bytes. */
  readonly offset: number;
}

/** The instructions that execution cases ran on `jit`. */
export interface JitWork {
  translated: number;
  /** By mnemonic: those with no translation, and those whose translation left its fast path. */
  readonly byReference: Record<string, number>;
}

/** One target in one configuration, on one engine. It leaves out what the target does not have. */
export interface Subject {
  /** Zeroes registers and memory, and loads a program, given as machine code or assembly. */
  reset(program?: Uint8Array | string): void;
  readRegister(name: string): Uint8Array;
  writeRegister(name: string, value: bigint): void;
  readMemory?(key: string, size: number): Uint8Array;
  writeMemory?(key: string, bytes: Uint8Array): void;

  assemble?(source: string): Uint8Array;
  /** Undefined if any of the code does not decode. */
  disassemble?(code: Uint8Array): string | undefined;
  /** Runs the program to its end. A fault throws `Trap`, and any other ending a `LanewiseError`. */
  run?(work: JitWork): void;
  call?(name: string, args: readonly bigint[]): bigint | undefined;
}

/** All that the runner knows of a target. */
export interface Adapter {
  open(config: Config, engine: EngineName): Subject;
  /** For a register that is a view of another. By default, each is a space of its own. */
  placeOfRegister?(name: string): Place | undefined;
  /** By default, a key is an address in the one space that there is. */
  placeOfMemory?(key: string): Place;
  /** The lane size, in bytes, in which to show a register that `asm` got wrong. */
  laneBytes?(register: string, asm: string): number | undefined;
}

/** Loaders by target name. Each runs when a file first names its target. */
export type Adapters = Readonly<Record<string, () => Promise<Adapter>>>;
