import { hex } from '../../format.ts';
import type { LoopStatistics, PipelineStatistics } from '../../machine/engine.ts';

const MOST_LOOPS = 5;
const CELL_COLUMNS = 8;

export function describePipeline({ cycles, stalls, units, loops }: PipelineStatistics): string[] {
  const use = Object.entries(units).map(([unit, count]) => {
    return `${unit} ${count} (${Math.round((100 * count) / Math.max(1, cycles))}%)`;
  });
  return [
    `cycles        ${cycles}; memory and cache timing are not modelled`,
    `stalls        ${stalls}`,
    `units         ${use.join(', ')}`,
    ...loops.slice(0, MOST_LOOPS).flatMap(describeLoop),
  ];
}

/** A star marks each resource that sets the bound. */
function describeLoop({ address, iterations, interval, resourceBound, resources }: LoopStatistics): string[] {
  const rows = Object.entries(resources);
  const width = Math.max(...rows.map(([name]) => name.length));
  const row = (name: string, cells: readonly string[]): string => {
    return `  ${name.padEnd(width)}${cells.map((cell) => cell.padStart(CELL_COLUMNS)).join('')}`.trimEnd();
  };
  const starred = (cycles: number): string => `${cycles}${cycles === resourceBound ? '*' : ' '}`;
  return [
    '',
    `loop at ${hex(address)}: ${iterations} iterations, ii = ${interval}, resource bound ${resourceBound}`,
    row('', Object.keys(rows[0][1])),
    ...rows.map(([name, sides]) => row(name, Object.values(sides).map(starred))),
  ];
}
