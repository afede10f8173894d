// The coverage gate. It reads what the unit and peer tests recorded, and fails if an instruction has no test.
// Arguments name targets; the default is all.

import { summariseCoverage } from '../src/report/text.ts';
import { refuse, TARGETS } from '../src/targets/index.ts';
import { judge, sourcesOf } from './gate/gate.ts';
import { Records } from './gate/records.ts';

const targets = process.argv.length > 2 ? process.argv.slice(2) : TARGETS;
for (const target of targets) if (!TARGETS.includes(target)) refuse('target', target, TARGETS);

const verdicts = await Promise.all(targets.map((target) => judge(target, sourcesOf(target), new Records())));
const unrecorded = new Set(verdicts.flatMap((verdict) => verdict.unrecorded));
if (unrecorded.size > 0) {
  console.error([...unrecorded, 'Run npm test and npm run test:peers first.'].join('\n'));
} else {
  const coverage = verdicts.map((verdict) => verdict.coverage);
  console.log(summariseCoverage(coverage, true, 'test'));
}
process.exitCode = verdicts.every(({ ok }) => ok) ? 0 : 1;
