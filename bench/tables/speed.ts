import type { Benchmark, Table } from '../benchmark.ts';
import { bestOf, measure, ratio, runsOr } from '../measure.ts';
import { rowsOfSuites } from './suites.ts';

const RUNS = runsOr(3);

function race({ prepare, peerName, goal }: Benchmark, folder: string): string[] {
  const prepared = prepare(folder);
  if (typeof prepared === 'string') return [peerName, `not run: ${prepared}`, '', '', `${goal}x`];
  const { scaled } = prepared;
  const [ours, peer] = bestOf(RUNS, [prepared.ours, prepared.peer], 'cpuSeconds');
  const { output } = scaled?.oursAtPeerSize ? measure(scaled.oursAtPeerSize) : ours;
  const expected = scaled?.checkedBy ? measure(scaled.checkedBy).output : peer.output;
  if (output !== expected || output === '') {
    throw new Error(`the outputs differ or are empty\nLanewise: ${output}\nExpected: ${expected}`);
  }
  const speed = (peer.cpuSeconds / ours.cpuSeconds) * (scaled?.factor ?? 1);
  const work = scaled ? ` for ${scaled.factor}x the work` : '';
  const times = [`${peer.cpuSeconds.toFixed(2)} s`, `${ours.cpuSeconds.toFixed(2)} s${work}`];
  return [peerName, ...times, ratio(speed), `${goal}x${speed < goal ? ', missed' : ''}`];
}

export const speedTable: Table = {
  name: 'speed',
  columns: ['Work', 'Peer', "Peer's CPU time", "Lanewise's CPU time", 'Speed', 'Goal'],
  rows: rowsOfSuites((suite) => suite.benchmarks, race),
};
