import type { TargetCoverage } from '../coverage/coverage.ts';
import { describeConfig, type Failure, type LaneDifference, placeOf } from '../failure.ts';
import type { Suite } from '../jobs/suite.ts';
import { caseCount } from '../node/run-found.ts';
import { type Markup, markup } from './markup.ts';
import { cellFailures, isOk, type Results, shortName } from './results.ts';
import { coverageTable, STATUS_WORDS, type Table, workloadTable } from './tables.ts';
import { countCells, describeCounts } from './text.ts';

const STYLE = markup`
:root { color-scheme: light dark; --good: #2da44e33; --bad: #e5484d44; --near: #d4a72c44; --line: #8885 }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse }
th, td { padding: .2rem .7rem; border-bottom: 1px solid var(--line); text-align: left }
.good { background: var(--good) } .bad { background: var(--bad) } .near { background: var(--near) }
h1 span { padding: 0 .5rem; border-radius: .3rem }
small, .note { opacity: .7 } .note { margin: .2rem 0; font-size: 90% }
pre, .lanes { font: 13px/1.5 ui-monospace, monospace }
pre { white-space: pre-wrap; overflow-wrap: anywhere }
article { border-left: 4px solid #e5484d; padding-left: 1rem; margin: 1.5rem 0; overflow-wrap: anywhere }
.lanes { display: flex; flex-wrap: wrap; gap: 4px 2px }
.lane { display: grid; text-align: center; border: 1px solid var(--line) }
.lane > * { padding: 0 .3rem; min-height: 1.5em }`;

/** One page with no scripts, which loads nothing. */
export function toHtml(results: Results): string {
  const { vectors, workloads, coverage } = results;
  const failures = [...(vectors?.report.failures ?? []), ...cellFailures(workloads)];
  const [tone, verdict] = isOk(results) ? ['good', 'passed'] : ['bad', 'failed'];
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Lanewise conformance: ${verdict}</title>
<style>${STYLE}</style>
<h1>Lanewise conformance <span class="${tone}">${verdict}</span></h1>
${workloads && markup`<h2>Workloads</h2><p>${countCells(workloads)}</p>${table(workloadTable(workloads))}`}
${coverage && markup`<h2>Coverage</h2>${table(coverageTable(coverage))}${coverage.map(untestedList)}`}
${vectors && vectorSection(vectors)}
${failures.length > 0 && markup`<h2>Failures</h2>${failures.map(failureArticle)}`}
</html>
`.text;
}

function vectorSection({ report }: Suite): Markup {
  const rows = report.files
    .filter((file) => caseCount(file) > 0)
    .map(({ file, basis = '', passed, failed, skipped, skipReason = '' }) => {
      const status = failed > 0 ? STATUS_WORDS.failed : skipped > 0 ? `skip: ${skipReason}` : 'ok';
      return [shortName(file), status, basis, passed, failed, skipped].map(String);
    });
  const headings = ['', 'result', 'basis', 'passed', 'failed', 'skipped'];
  const notes =
    report.failures.length < report.failed ? ['--max-failures sets how many failures are drawn.'] : [];
  return markup`<h2>Vectors</h2><p>${describeCounts(report)}</p>${table({ headings, rows, notes })}`;
}

const TONES = new Map([
  ['ok', 'good'],
  ['skip:', 'near'],
  [STATUS_WORDS.exact, 'good'],
  [STATUS_WORDS.bounded, 'near'],
  [STATUS_WORDS.failed, 'bad'],
]);

function table({ headings, rows, notes }: Table): Markup {
  const cell = (text: string): Markup => markup`<td class="${TONES.get(text.split(' ')[0])}">${text}</td>`;
  return markup`<div class="scroll"><table>
<tr>${headings.map((heading) => markup`<th scope="col">${heading}</th>`)}</tr>
${rows.map(([name, ...cells]) => markup`<tr><th scope="row">${name}</th>${cells.map(cell)}</tr>\n`)}</table></div>
${notes.map((note) => markup`<p class="note">${note}</p>`)}`;
}

function untestedList({ target, untested }: TargetCoverage): Markup | false {
  const title = `${target}: ${untested.length} with no vector`;
  return (
    untested.length > 0 &&
    markup`<details><summary>${title}</summary><pre>${untested.join('\n')}</pre></details>`
  );
}

function failureArticle(failure: Failure): Markup {
  const { id, file, engines, config, instruction, note, message, differences } = failure;
  const context = [placeOf({ ...failure, file: shortName(file) }), ...engines, ...describeConfig(config)];
  return markup`<article><h3>${id} <small>${context.join(', ')}</small></h3>
<pre>${instruction}</pre>${note && markup`<p class="note">${note}</p>`}<pre>${message}</pre>
${differences.map(laneDrawing)}</article>\n`;
}

const MOST_LANES = 256;

function laneDrawing({ name, laneBits, expected, actual, mustNotChange }: LaneDifference): Markup {
  const all = Array.from({ length: Math.max(expected.length, actual.length) }, (_, lane) => lane);
  const wrong = all.filter((lane) => expected[lane] !== actual[lane]);
  const lanes = (all.length > MOST_LANES ? wrong.slice(0, MOST_LANES) : all).map((lane) => {
    const [want, got] = [expected[lane] ?? '-', actual[lane] ?? '-'];
    const pair =
      want === got
        ? markup`<span>${want}</span><span></span>`
        : markup`<span class="good">${want}</span><b class="bad">${got}</b>`;
    return markup`<div class="lane"><small>${lane}</small>${pair}</div>`;
  });
  const caption = `${wrong.length} of ${all.length} ${laneBits}-bit lanes differ; expected above actual`;
  return markup`<p><b>${name}</b>${mustNotChange && ' (must not change)'} <small>${caption}</small></p>
<div class="lanes">${lanes}</div>`;
}
