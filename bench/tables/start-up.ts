import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Row, Table } from '../benchmark.ts';
import { bestOf, type Command, inRepository, lanewise, measure, runsOr } from '../measure.ts';
import { rowsOfSuites } from './suites.ts';

const RUNS = runsOr(9);

function overBareNode(command: Command): string[] {
  // The first run may have to fill the code cache.
  measure(command);
  const [ours, bare] = bestOf(RUNS, [command, [process.execPath, '-e', '0']], 'wallSeconds');
  const milliseconds = (seconds: number): string => `${(1000 * seconds).toFixed(0)} ms`;
  return [
    milliseconds(ours.wallSeconds - bare.wallSeconds),
    milliseconds(bare.wallSeconds),
    `${ours.peakMegabytes.toFixed(0)} MB`,
  ];
}

function fromFile(title: string, name: string, text: string, commandFor: (path: string) => Command): Row {
  return {
    title,
    measure(folder) {
      const path = join(folder, name);
      writeFileSync(path, text);
      return overBareNode(commandFor(path));
    },
  };
}

function fromLibrary(target: string, source: string): Row {
  const script = `
    import { assemble, createMachine } from '${pathToFileURL(inRepository(`packages/${target}/dist/index.js`))}';
    const machine = createMachine();
    machine.load(assemble('${source}'));
    if (machine.call('sum', 2, 3) !== 5n) process.exit(1);`;
  const title = `${target}: import the library, assemble and call`;
  return fromFile(title, 'script.mjs', script, (path) => [process.execPath, path]);
}

export const startUpTable: Table = {
  name: 'start-up',
  columns: ['Start-up', 'Wall time over `node -e 0`', '`node -e 0`', 'Peak memory'],
  rows: [
    ...rowsOfSuites(
      (suite) => suite.startUps ?? [],
      ({ prepare }, folder) => overBareNode(prepare(folder)),
    ),
    fromFile('arm-mm: two lines of SME', 'sme.s', 'smstart\nfmopa za0.s, p0/m, p0/m, z0.s, z1.s\n', (path) =>
      lanewise('arm-mm', 'run', path),
    ),
    fromLibrary('arm-mm', 'sum: add x0, x0, x1; ret'),
    fromLibrary('rvv-ext', 'sum: add a0, a0, a1; ret'),
  ],
};
