import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Row, Table } from '../benchmark.ts';
import { bestOf, build, type Command, lanewise, type Measurement, ratio, runsOr } from '../measure.ts';
import { compileCases, runCases } from './cases.ts';
import { ARM, realCode } from './real-code.ts';

const RUNS = runsOr(1);
const FACTOR = 10;

/** Makes the command for one size. It must fail unless its result is right, where it has one to check. */
type Work = (size: number, folder: string) => Command;

function repeated(count: number, line: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
}

function written(folder: string, name: string, contents: string | Uint8Array): string {
  const path = join(folder, name);
  writeFileSync(path, contents);
  return path;
}

/** LLVM assembles it, so that only loading and running are timed. */
function runObject(folder: string, source: string): Command {
  const object = join(folder, 'code.o');
  build('llvm-mc-22', '-triple=aarch64', '-filetype=obj', written(folder, 'code.s', source), '-o', object);
  return lanewise('arm-mm', 'run', '--quiet', object);
}

/** A program that exits with 0 if `body` leaves `expected` in x0. */
function program(body: string, expected: number): string {
  return `.global main\nmain: mov x28, x30\nmov x0, #0\n${body}
    adr x1, 1f\nldr x1, [x1]\ncmp x0, x1\ncset x0, ne\nret x28\n1: .quad ${expected}\n`;
}

const source: Work = (size, folder) =>
  lanewise(
    'arm-mm',
    'asm',
    written(folder, 'code.s', realCode(ARM, size, folder)),
    '-o',
    join(folder, 'code.bin'),
  );

const macros: Work = (size, folder) => {
  const macro = '.macro count name\nb \\name\nbrk #0\n\\name: add x0, x0, #1\n.endm\n';
  const calls = repeated(size, (i) => `count label${i}`);
  return lanewise('arm-mm', 'run', '--quiet', written(folder, 'code.s', macro + program(calls, size)));
};

/** Each function has its own section, symbol and relocation. Only the first two run. */
const elf: Work = (size, folder) => {
  const functions = repeated(
    size,
    (i) => `.section .text.f${i}\n.global f${i}\nf${i}: add x0, x0, #1\nb last`,
  );
  return runObject(folder, `${program('bl f0', 1)}${functions}.section .text.last\n.global last\nlast: ret`);
};

const straightLine: Work = (size, folder) =>
  runObject(folder, program(`.rept ${size}\nadd x0, x0, #1\n.endr`, size));

/** Each function is a loop that becomes a region, and every round calls them all. */
function hotCode(loops: number, rounds: number, folder: string): Command {
  const turns = 300;
  const calls = `mov x2, #${rounds}\nround:\n${repeated(loops, (i) => `bl f${i}`)}subs x2, x2, #1\nb.ne round`;
  const functions = repeated(
    loops,
    (i) => `f${i}: mov x1, #${turns}\n1: add x0, x0, #1\nsubs x1, x1, #1\nb.ne 1b\nret`,
  );
  return runObject(folder, program(calls, loops * rounds * turns) + functions);
}

const longRun: Work = (size, folder) => {
  const turns = size / 4;
  const loop = `ldr x2, =${turns}\n2: add x0, x0, #3\nstr x0, [sp, #-8]\nsubs x2, x2, #1\nb.ne 2b`;
  return runObject(folder, program(loop, 3 * turns));
};

const buffers: Work = (size, folder) => runCases(ARM, 'keep', size, compileCases(ARM, '-c', folder));

/** Loads a file of 32-bit integers, scales them and saves them. */
function scaleFile(folder: string, size: number, input: string, output: string): Command {
  const data = [
    '--load',
    `x0:i32=${input}`,
    '--set',
    `x1=${size}`,
    '--set',
    'x2=3',
    '--dump',
    `x0=${output}`,
  ];
  return lanewise('arm-mm', 'run', compileCases(ARM, '-c', folder), '--call', 'scale', ...data);
}

const csv: Work = (size, folder) => {
  const columns = 100;
  const text = repeated(size / columns, (row) => Array.from({ length: columns }, (_, i) => row - i).join());
  return scaleFile(folder, size, written(folder, 'in.csv', text), join(folder, 'out.csv'));
};

const npy: Work = (size, folder) => {
  const input = join(folder, 'in.npy');
  build(...scaleFile(folder, size, written(folder, 'in.bin', new Uint8Array(4 * size).fill(1)), input));
  return scaleFile(folder, size, input, join(folder, 'out.npy'));
};

function row(title: string, usual: number, work: Work): Row {
  return {
    title: `${usual.toLocaleString('en')} ${title}`,
    measure(folder) {
      const [small, large] = [usual, FACTOR * usual].map(
        (size) => bestOf(RUNS, [work(size, folder)], 'cpuSeconds')[0],
      );
      const cost = (it: Measurement): string =>
        `${it.cpuSeconds.toFixed(2)} s, ${it.peakMegabytes.toFixed(0)} MB`;
      const growth = [large.cpuSeconds / small.cpuSeconds, large.peakMegabytes / small.peakMegabytes];
      return [cost(small), cost(large), ...growth.map(ratio)];
    },
  };
}

export const scalingTable: Table = {
  name: 'scaling',
  columns: ['Work, on arm-mm', 'CPU time and memory', 'At ten times that', 'Time', 'Memory'],
  rows: [
    row('instructions assembled', 50_000, source),
    row('macro calls, each with a label', 10_000, macros),
    row('ELF sections linked', 5000, elf),
    row('instructions that run once', 100_000, straightLine),
    row('hot loops, each translated', 200, (loops, folder) => hotCode(loops, 10, folder)),
    row('rounds of 2,500 hot loops, more than the cache holds', 2, (rounds, folder) =>
      hotCode(2500, rounds, folder),
    ),
    row('instructions in a loop', 400_000_000, longRun),
    row('buffers, all kept', 5000, buffers),
    row('CSV values in and out', 200_000, csv),
    row('.npy values in and out', 2_000_000, npy),
  ],
};
