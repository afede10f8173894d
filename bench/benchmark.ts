import type { Command } from './measure.ts';

/** Lanewise and a peer doing the same work. */
interface Race {
  readonly ours: Command;
  readonly peer: Command;
  /**
   * For a peer too slow to be given as much work: how many times more `ours` does. Outputs are then
   * compared on `oursAtPeerSize`, which is not timed. If the peer does work of another kind, our output
   * is compared with that of `checkedBy` instead.
   */
  readonly scaled?: {
    readonly factor: number;
    readonly oursAtPeerSize?: Command;
    readonly checkedBy?: Command;
  };
}

export interface Benchmark {
  readonly name: string;
  readonly peerName: string;
  /** The speed to reach, as a multiple of the peer's. */
  readonly goal: number;
  /** Builds what the race needs in `folder`. Text in place of a race says why it cannot run here. */
  prepare(folder: string): Race | string;
}

/** A tiny program, whose time is all start-up. */
export interface StartUp {
  readonly name: string;
  prepare(folder: string): Command;
}

/** What `bench/<target>/index.ts` exports. */
export interface Suite {
  readonly benchmarks: readonly Benchmark[];
  readonly startUps?: readonly StartUp[];
}

/** One line of a table that `npm run bench` prints. */
export interface Row {
  readonly title: string;
  /** Measures, with `folder` for its files, and gives the cells after the title. */
  measure(folder: string): string[];
}

export interface Table {
  /** A pattern that matches this picks every row. */
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}
