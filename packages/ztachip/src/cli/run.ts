import { runC } from '@lanewise/cc/cli';
import {
  type CRunFlags,
  type CRunRequest,
  checkOutput,
  printError,
  splitAssignment,
  watchForFlags,
  writeOutputs,
} from '@lanewise/toolkit/cli';
import { type EngineName, LanewiseError, type NumericsReport, printable } from '@lanewise/toolkit/isa';
import { isPcoreProgram, PreparedApp } from '../host/prepare.ts';
import { Runtime } from '../host/runtime.ts';
import { Chip } from '../machine/chip.ts';
import type { CommandEvent, Site, Warning } from '../machine/events.ts';
import type { VariableView } from '../machine/inspect.ts';
import { machineOf } from '../machine/machine.ts';
import { appOptionsOf, formatLabelled, readSources, type SourceFlags } from './sources.ts';
import { fileContents, Selection, watcher } from './variables.ts';

export interface RunFlags extends CRunFlags, SourceFlags {
  readonly engine?: EngineName;
  readonly watch?: readonly string[];
  readonly dump?: readonly string[];
  readonly bounds?: boolean;

  readonly sweep?: readonly string[];
}

export interface Outcome {
  readonly status: number;
  /** One for each `--dump`. */
  readonly views: readonly { text: string; selection: Selection; path?: string; view: VariableView }[];
  readonly warnings: readonly Warning[];
  readonly chip: Chip;
  readonly numerics?: NumericsReport;
}

export async function run(
  files: readonly string[],
  args: readonly string[],
  flags: RunFlags,
): Promise<number> {
  const { status, views, warnings, chip, numerics } = await execute({ files, args, flags }, flags);
  writeOutputs(savedDumps(views));
  const shown = views.filter(({ path }) => path === undefined);
  const { statistics } = chip;
  if (flags.json) {
    const entries = shown.map(({ text, view }) => [text, { shape: view.shape, values: [...view.values] }]);
    printError(
      JSON.stringify({
        format: 1,
        status,
        statistics,
        warnings,
        dumps: Object.fromEntries(entries),
        numerics,
      }),
    );
    return status;
  }
  for (const { selection, view } of shown) printError(selection.lines(view).join('\n'));
  if (flags.stats)
    printError(
      `${statistics.transfers} transfers of ${statistics.elements} elements, ${statistics.launches} launches`,
    );
  if (numerics) printError(String(numerics));
  return status;
}

export async function execute(request: CRunRequest, flags: RunFlags): Promise<Outcome> {
  const { files } = request;
  if (files.every(isPcoreProgram)) {
    throw new LanewiseError("a pcore program is run by a tensor program; give the .m file, or use 'check'");
  }
  const app = new PreparedApp(readSources(files), appOptionsOf(flags));
  const sources = app.sources();
  if (app.findings.warnings.length > 0 && !flags.quiet)
    printError(formatLabelled('warning', app.findings.warnings));

  const select = (text: string): Selection => new Selection(text, app.images.programs);
  const watchers = (flags.watch ?? []).map(select).map(watcher);
  const dumps = (flags.dump ?? [])
    .map(splitAssignment)
    .map(([text, path]) => ({ text, selection: select(text), path }));
  for (const { path } of dumps)
    if (path !== undefined) checkOutput(path, [...files, ...app.images.programs.map(({ file }) => file)]);

  const warnings: Warning[] = [];
  const onWarning = (warning: Warning): void => {
    warnings.push(warning);
    if (!flags.json) printError(describeWarning(warning));
  };
  const onCommand = (event: CommandEvent): void => {
    const changes = watchers.flatMap((watch) => watch(chip)).map((line) => `  ${line}`);
    if (flags.trace || changes.length > 0) printError([describeCommand(event), ...changes].join('\n'));
  };
  const chip: Chip = new Chip({
    pcores: app.pcores,
    engine: flags.engine,
    // The host checks this flag, and says what is wrong with a bad one.
    maxSteps: Number(flags.maxSteps) >= 1 ? Number(flags.maxSteps) : undefined,
    onCommand: flags.trace || watchers.length > 0 ? onCommand : undefined,
    onWarning: flags.quiet && !flags.bounds ? undefined : onWarning,
    warnOfBounds: flags.bounds,
  });
  let hasFinished = true;
  const onFault = (message: string): void => {
    hasFinished = false;
    (request.onFault ?? printError)(message);
  };
  // The pcores are watched, not the host that drives them.
  const endWatch = watchForFlags(machineOf(chip), flags);
  const hostFlags = {
    ...flags,
    trace: false,
    stats: flags.stats && !flags.json,
    numerics: false,
    failOn: undefined,
  };
  const hostStatus = await runC(
    app.target,
    { ...request, onFault, flags: hostFlags },
    {
      sources,
      readFile: app.readFile,
      imports: (host) => new Runtime(host, chip, app.statements, app.images).imports(),
    },
  );

  // A run that was cut short has no results worth saving over the last ones.
  const views = dumps
    .filter(({ path, selection }) => hasFinished || (path === undefined && selection.isLoaded(chip)))
    .map((dump) => ({ ...dump, view: dump.selection.read(chip) }));
  const { report: numerics, status = hostStatus } = endWatch?.(hostStatus) ?? {};
  return { status, views, warnings, chip, numerics };
}

export function savedDumps(views: Outcome['views']): { path: string; contents: Uint8Array | string }[] {
  return views.flatMap(({ path, view }) =>
    path === undefined ? [] : { path, contents: fileContents(view, path) },
  );
}

function placeOf(site?: Site): string {
  return site ? `${site.file}:${site.line}: ` : '';
}

function describeWarning({ site, message }: Warning): string {
  return [`${placeOf(site)}warning: ${message}`, `  > ${site?.text}`].map(printable).join('\n');
}

function describeCommand(event: CommandEvent): string {
  return printable(
    `${placeOf(event.site)}hart ${event.hart}: ${describeEffect(event)}\t> ${event.site?.text}`,
  );
}

function describeEffect(event: CommandEvent): string {
  switch (event.kind) {
    case 'transfer': {
      const { to, from, elements, type, padded, dropped } = event;
      return `${to} <= ${from}, ${elements} ${type}${padded ? `, ${padded} padded` : ''}${dropped ? `, ${dropped} dropped` : ''}`;
    }
    case 'launch':
      return `${event.operator}(${event.globals.join(', ')}) on ${event.pcores} pcores x ${event.threads} threads`;
    case 'global':
      return `${event.name} = ${event.value}`;
    case 'barrier':
      return 'barrier';
  }
}
