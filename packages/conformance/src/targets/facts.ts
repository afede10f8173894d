// What each target tells the workloads, the porting table, `generate` and coverage. They know nothing else.

import type { EngineName, Target } from '@lanewise/toolkit';
import type { Random } from '@lanewise/toolkit/testing';
import type { Config } from '../cases.ts';
import type { OperationName } from '../porting/operations.ts';
import type { WorkloadName } from '../workloads/definitions.ts';
import type { Lanes, Problem } from '../workloads/workload.ts';

export interface TargetFacts {
  readonly backends: readonly Backend[];
  readonly variants: Partial<Record<OperationName, readonly Variant[]>>;
  /** Missing for a target that has no machine code. */
  readonly machine?: MachineFacts;
  /** Every instruction, named as the target names it to toolkit's probe. By default, the table's entries. */
  instructions?(): Iterable<string>;
  /** Mnemonics that assemble, but are illegal in every state, and so have no semantics to test. */
  readonly neverRun?: readonly string[];
}

export interface MachineFacts {
  // biome-ignore lint/suspicious/noExplicitAny: each target has its own options
  readonly target: Target<any>;
  /** Between them, these switch on every instruction. */
  readonly configs: readonly Config[];
  /** The registers that may hold any bits, and those of them that may hold an address. */
  readonly data: RegExp;
  readonly addresses?: RegExp;
  /** Random values for the registers that choose a mode, in the order to set them. */
  controls?(random: Random, config: Config): Record<string, number>;
  /** Random values for registers that hold something more orderly than lanes, such as descriptors. */
  structures?(random: Random, config: Config): Record<string, bigint>;
  /** Fields that an instruction on its own must have. */
  readonly fields?: Readonly<Record<string, number>>;
}

/** A target, or one of its extensions: a row of the workload table. */
export interface Backend {
  readonly name: string;
  /** Every kernel runs in each of these. */
  readonly configs: readonly Config[];
  /** Text is the reason that a workload does not apply. One that is left out has no kernel yet. */
  readonly kernels: Partial<Record<WorkloadName, Kernel | string>>;
  /** By default, the source is assembled and its function `kernel` is called. */
  readonly host?: KernelHost;
}

export interface Kernel {
  /** Within `kernels/<target>/`. */
  readonly file: string;
  /** Goes before the file's text, to set symbols in one that serves several workloads. */
  readonly prelude?: string;
  /** Set when the target cannot give the definition's bits. */
  readonly tolerance?: Tolerance;
}

export interface Tolerance {
  readonly bound: string;
  readonly reason: string;
  /** How far one element of the output may be from the definition's. */
  limit(problem: Problem, index: number): number;
}

export interface KernelSource {
  readonly workload: WorkloadName;
  readonly name: string;
  readonly text: string;
  /** Finds a file beside the kernel. */
  readInclude(name: string): { name: string; bytes: Uint8Array } | undefined;
}

/** Prepares a kernel, and gives a function that fills `output` for a problem. */
export type KernelHost = (
  source: KernelSource,
  config: Config,
  engine: EngineName,
) => (problem: Problem, output: Lanes) => void;

/** One target's way of doing an operation of the porting table. */
type Variant = MachineVariant | HostedVariant;

export interface MachineVariant {
  readonly asm: string;
  /** What to call it, where the mnemonics are not enough. */
  readonly label?: string;
  /** By default, the first of the target's. */
  readonly config?: Config;
  /** Control registers. */
  readonly set?: Readonly<Record<string, number>>;
  /** For each register, the operands that it holds, lowest lane first. Its other lanes are 0. */
  readonly inputs: Readonly<Record<string, string>>;
  /** The register of the result, whose parts lie from lane 0 up unless `resultLanes` says where. */
  readonly result: string;
  readonly resultLanes?: readonly number[];
}

export interface HostedVariant {
  readonly label: string;
  open(): (operands: readonly number[]) => number[];
}
