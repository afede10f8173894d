import { LanewiseError } from '@lanewise/toolkit';
import type { Config } from '../cases.ts';

export const PROTOCOL_VERSION = 1;

/** Values and byte strings are written as in a vector file. */
export interface StateText {
  readonly regs: Readonly<Record<string, string>>;
  readonly mem: Readonly<Record<string, string>>;
}

/** One line to a device. It never holds an expected value. */
export interface Request {
  readonly protocol: typeof PROTOCOL_VERSION;
  readonly id: string;
  readonly kind: 'execute' | 'call' | 'assemble' | 'decode' | 'program';
  readonly target: string;
  readonly config: Config;
  readonly asm?: string;
  readonly code?: string;
  readonly call?: string;
  readonly args?: readonly string[];
  readonly folder?: string;
  readonly before?: StateText;
  /** The registers to report, and the number of bytes to report at each place in memory. */
  readonly read?: { readonly regs: readonly string[]; readonly mem: Readonly<Record<string, number>> };
}

/** An implementation under test. */
export interface Device {
  /** Gives the line that answers a request. A rejection fails that case alone. */
  ask(request: Request): Promise<string>;
  /** Called after a reply that makes no sense, since later ones might be out of step. */
  stop?(): void;
}

/** The device could not be started, so no case says anything about it. */
export class DeviceMissing extends LanewiseError {}
