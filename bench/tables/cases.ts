import { join } from 'node:path';
import type { Row, Table } from '../benchmark.ts';
import { bestOf, build, type Command, inRepository, measure, ratio } from '../measure.ts';
import { ARM, RISCV, type Toolchain } from './real-code.ts';

const PEER_RUNS = 10;

/** `-c` makes an object, and `-static` an executable. */
export function compileCases({ triple }: Toolchain, kind: '-c' | '-static', folder: string): string {
  const output = join(folder, `cases${kind}`);
  const linker = kind === '-static' ? ['-fuse-ld=lld'] : [];
  build(
    'clang-22',
    `--target=${triple}`,
    '-O2',
    kind,
    ...linker,
    inRepository('bench/tables/cases.c'),
    '-o',
    output,
  );
  return output;
}

export function runCases({ target }: Toolchain, style: string, count: number, file: string): Command {
  return [process.execPath, inRepository('bench/tables/run-cases.mjs'), target, style, String(count), file];
}

function row(
  toolchain: Toolchain,
  title: string,
  style: string,
  count: number,
  kind: '-c' | '-static' = '-c',
): Row {
  return {
    title: `${toolchain.target}: ${title}`,
    measure(folder) {
      const ours = measure(runCases(toolchain, style, count, compileCases(toolchain, kind, folder)));
      const qemu = `qemu-${toolchain.triple.split('-')[0]}`;
      // GNU time counts in hundredths of a second, which is too coarse for one such process.
      const [peer] = bestOf(PEER_RUNS, [[qemu, compileCases(toolchain, '-static', folder)]], 'wallSeconds');
      const [microseconds, peerMicroseconds] = [Number(ours.output), 1e6 * peer.wallSeconds];
      return [
        count.toLocaleString('en'),
        `${Number(microseconds.toPrecision(2)).toLocaleString('en')} µs`,
        `${ours.peakMegabytes.toFixed(0)} MB`,
        `${(peerMicroseconds / 1000).toFixed(1)} ms`,
        ratio(peerMicroseconds / microseconds),
      ];
    },
  };
}

/** Every case but a bare call fills a buffer of 64 integers, scales it and reads it back. */
export const casesTable: Table = {
  name: 'cases',
  columns: [
    'One test case',
    'Cases',
    'CPU time of each',
    'Peak memory',
    'Wall time of a QEMU process',
    'Speed',
  ],
  rows: [
    ...[ARM, RISCV].flatMap((toolchain) => [
      row(toolchain, '`call` of a function that adds', 'call', 1_000_000),
      row(toolchain, '`alloc`, `call`, `read`, `free`', 'alloc', 100_000),
      row(toolchain, '`restore` first, in place of `free`', 'restore', 20_000),
      row(toolchain, '`load` first', 'load', 20_000),
    ]),
    row(ARM, "`load` of a static executable, with glibc's start-up", 'load', 1000, '-static'),
    row(ARM, '`createMachine` first', 'createMachine', 50),
    row(ARM, '`createMachine` first, with 16 MiB of memory', 'createSmallMachine', 200),
  ],
};
