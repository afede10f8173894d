import type { Random } from '@lanewise/toolkit/testing';

export type Lanes = Int8Array | Uint8Array | Int16Array | Int32Array | Float32Array;

/** `random` spreads over a type. `edge` keeps to its limits and to ties. `extreme` is all one limit. */
export const STYLES = ['random', 'edge', 'extreme'] as const;
export type Style = (typeof STYLES)[number];

export type Size = Readonly<Record<string, number>>;

/** A kernel's arguments are its output, then these inputs, then these dimensions, each in order. */
export interface Problem {
  readonly size: Size;
  readonly inputs: Readonly<Record<string, Lanes>>;
}

export interface Workload {
  readonly summary: string;
  /** Ragged on purpose, and large enough to need several vectors or tiles. */
  readonly sizes: readonly Size[];
  /** The values that a dimension may shrink to, smallest first. By default, any. */
  smaller?(value: number): number[];
  /** Inputs that would not be valid if they shrank towards zero. */
  readonly fixed?: readonly string[];
  inputs(size: Size, random: Random, style: Style): Problem['inputs'];
  /** The definition. */
  compute(problem: Problem): Lanes;
}
