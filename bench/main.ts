// Usage: npm run bench [-- PATTERN]. The pattern picks rows by target and name.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Benchmark, StartUp, Suite } from './benchmark.ts';
import { bestOf, inRepository, measure } from './measure.ts';

const RUNS = Number(process.env.RUNS ?? 3);
const START_UP_RUNS = 15;

function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

function printHeader(...titles: string[]): void {
  console.log();
  printRow(...titles);
  printRow(...titles.map(() => '---'));
}

function race(title: string, { prepare, peerName, goal }: Benchmark, folder: string): void {
  const prepared = prepare(folder);
  if (typeof prepared === 'string') {
    printRow(title, peerName, `not run: ${prepared}`, '', '', `${goal}x`);
    return;
  }
  const { scaled } = prepared;
  const [ours, peer] = bestOf(RUNS, [prepared.ours, prepared.peer], 'cpuSeconds');
  const { output } = scaled?.oursAtPeerSize ? measure(scaled.oursAtPeerSize) : ours;
  const expected = scaled?.checkedBy ? measure(scaled.checkedBy).output : peer.output;
  if (output !== expected || output === '') {
    throw new Error(`${title}: the outputs differ or are empty\nLanewise: ${output}\nExpected: ${expected}`);
  }
  const ratio = (peer.cpuSeconds / ours.cpuSeconds) * (scaled?.factor ?? 1);
  const work = scaled ? ` for ${scaled.factor}x the work` : '';
  const times = [`${peer.cpuSeconds.toFixed(2)} s`, `${ours.cpuSeconds.toFixed(2)} s${work}`];
  printRow(
    title,
    peerName,
    ...times,
    `${Number(ratio.toPrecision(2))}x`,
    `${goal}x${ratio < goal ? ', missed' : ''}`,
  );
}

function timeStartUp(title: string, { prepare }: StartUp, folder: string): void {
  const [ours, bare] = bestOf(START_UP_RUNS, [prepare(folder), [process.execPath, '-e', '0']], 'wallSeconds');
  const milliseconds = 1000 * (ours.wallSeconds - bare.wallSeconds);
  printRow(title, `${milliseconds.toFixed(0)} ms`, `${ours.peakMegabytes.toFixed(0)} MB`);
}

const pattern = new RegExp(process.argv[2] ?? '', 'i');
const targets = readdirSync(inRepository('bench'), { withFileTypes: true }).filter((entry) =>
  entry.isDirectory(),
);
const suites = await Promise.all(
  targets.map(async ({ name }) => ({ target: name, ...((await import(`./${name}/index.ts`)) as Suite) })),
);

function forEachChosen<Row extends { name: string }>(
  rowsOf: (suite: Suite) => readonly Row[],
  run: (title: string, row: Row, folder: string) => void,
): void {
  for (const suite of suites) {
    for (const row of rowsOf(suite)) {
      const title = `${suite.target}: ${row.name}`;
      if (!pattern.test(title)) continue;
      const folder = mkdtempSync(join(tmpdir(), 'lanewise-bench-'));
      try {
        run(title, row, folder);
      } finally {
        rmSync(folder, { recursive: true });
      }
    }
  }
}

console.log(
  `${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}; best of ${RUNS} runs`,
);
printHeader('Work', 'Peer', "Peer's CPU time", "Lanewise's CPU time", 'Speed', 'Goal');
forEachChosen((suite) => suite.benchmarks, race);
printHeader('Start-up', 'Wall time over `node -e 0`', 'Peak memory');
forEachChosen((suite) => suite.startUps ?? [], timeStartUp);
