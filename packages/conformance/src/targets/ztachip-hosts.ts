// The tensor side of the ztachip kernels, as library calls, since a `.m` file would need the C compiler.

import {
  compilePcore,
  createMachine,
  type Machine,
  mem,
  pcore,
  type Range,
  range,
  type TensorData,
} from '@lanewise/ztachip';
import type { Problem } from '../workloads/workload.ts';
import type { KernelHost } from './facts.ts';

/** A tile is one pcore's work: a thread has a row of it, and a lane a column. */
const [ROWS, COLUMNS, DEPTH] = [16, 8, 16];
/** A sum leaves the chip in two parts, since data has 12 bits. */
const HIGH_WEIGHT = 2048;
const FIRST = { pcores: [0] };

const span = (start: number, count: number): Range => range(start, start + count - 1);

type Accumulate = (machine: Machine, problem: Problem, row: number, column: number) => void;

const multiply: Accumulate = (machine, { size: { m, n, k }, inputs }, row, column) => {
  const { a, b } = inputs as Record<string, TensorData>;
  for (let depth = 0; depth < k; depth += DEPTH) {
    const ofB = mem(b, { dimensions: [n, k], index: [span(column, COLUMNS), span(depth, DEPTH)] });
    machine.transfer(
      pcore('tile::a', FIRST),
      mem(a, { dimensions: [m, k], index: [span(row, ROWS), span(depth, DEPTH)] }),
    );
    machine.transfer(
      pcore('tile::b', { ...FIRST, loops: { J: span(0, COLUMNS) }, index: [range(), 'J'] }),
      ofB,
    );
    machine.execute('tile::accumulate', { pcores: 1 });
  }
};

const convolve: Accumulate = (machine, { size: { h, w }, inputs }, row, column) => {
  const { x, weights } = inputs as Record<string, TensorData>;
  machine.transfer(pcore('tile::weights', FIRST), mem(weights));
  for (const dx of [0, 1, 2]) {
    const window = mem(x, {
      dimensions: [h + 2, w + 2],
      index: [span(row, ROWS + 2), span(column + dx, COLUMNS)],
    });
    machine.transfer(pcore('tile::window', { ...FIRST, index: [dx, range(), range()] }), window);
  }
  machine.execute('tile::accumulate', { pcores: 1 });
};

export const host: KernelHost = ({ workload, name, text, readInclude }, config, engine) => {
  const machine = createMachine({ ...config, engine });
  machine.load(compilePcore(text, { file: name, readInclude }));
  return (problem, output) => {
    const [rows, columns] = Object.values(problem.size);
    const parts = { low: new Int16Array(output.length), high: new Int16Array(output.length) };
    for (let row = 0; row < rows; row += ROWS) {
      for (let column = 0; column < columns; column += COLUMNS) {
        machine.execute('tile::start', { pcores: 1 });
        (workload === 'conv3x3' ? convolve : multiply)(machine, problem, row, column);
        machine.execute('tile::split', { pcores: 1 });
        const tile = { dimensions: [rows, columns], index: [span(row, ROWS), span(column, COLUMNS)] };
        for (const [name, part] of Object.entries(parts))
          machine.transfer(mem(part, tile), pcore(`tile::${name}`, FIRST));
      }
    }
    output.set(output.map((_, index) => parts.high[index] * HIGH_WEIGHT + parts.low[index]));
  };
};
