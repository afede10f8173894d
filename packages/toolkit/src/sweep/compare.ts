import { areEqual } from '../equal-bytes.ts';
import { LanewiseError, printable, Trap } from '../errors.ts';
import { hex } from '../format.ts';
import type { SweepGroup, SweepReport } from '../sweep.ts';
import { differenceOf, type Output } from './difference.ts';

/** Why a run did not finish. Two runs failed alike if their keys are equal. */
export interface Failure {
  readonly key: string;
  readonly message: string;
}

export interface SweepRun<Config> {
  readonly config: Config;
  readonly failure?: Failure;
  readonly outputs: readonly Output[];
}

const MOST_CONFIGURATIONS = 1024;

/** Every combination, with the last key changing fastest. */
export function combinations<Config>(axes: Readonly<Record<string, readonly unknown[]>>): Config[] {
  const entries = Object.entries(axes);
  const empty = entries.find(([, values]) => !Array.isArray(values) || values.length === 0);
  if (empty) throw new LanewiseError(`the sweep needs a list of values for '${printable(empty[0])}'`);
  const count = entries.reduce((product, [, values]) => product * values.length, 1);
  if (count < 2 || count > MOST_CONFIGURATIONS) {
    throw new LanewiseError(`a sweep takes from 2 to ${MOST_CONFIGURATIONS} configurations, not ${count}`);
  }
  let configs: object[] = [{}];
  for (const [key, values] of entries) {
    configs = configs.flatMap((config) => values.map((value) => ({ ...config, [key]: value })));
  }
  return configs as Config[];
}

/** Traps are alike if they are of one kind at one place: the address of a bad access may vary. */
export function failureOf(error: LanewiseError): Failure {
  const site = error instanceof Trap && error.site;
  if (!site)
    return { key: error.name === 'StepLimitError' ? error.name : error.message, message: error.message };
  const place = site.source ? `${site.source.file}:${site.source.line}` : (site.symbol ?? hex(site.address));
  return { key: `${error.kind} at ${place}`, message: error.message };
}

export function compareRuns<Config extends object>(given: readonly SweepRun<Config>[]): SweepReport<Config> {
  const finished = given.filter(({ failure }) => !failure);
  const compared = [...new Set(finished.flatMap(({ outputs }) => outputs.map(({ name }) => name)))];
  const runs = [...aligned(finished, compared), ...given.filter(({ failure }) => failure)];
  const alike: SweepRun<Config>[][] = [];
  for (const run of runs) {
    const group = alike.find(([other]) => areAlike(run, other));
    if (group) group.push(run);
    else alike.push([run]);
  }
  const [first] = runs;
  const groups = alike.map((members): SweepGroup<Config> => {
    const [{ failure, outputs }] = members;
    return {
      configs: members.map(({ config }) => config),
      failure: failure?.message,
      differences: failure
        ? []
        : outputs.flatMap((it, i) => differenceOf(it, first.outputs[i], letterOf(0)) ?? []),
    };
  });
  return { agree: groups.length === 1, compared, groups, text: describe(groups, compared) };
}

/** Gives every run the same outputs in the same order. One that a run lacks is empty. */
function aligned<Config>(runs: readonly SweepRun<Config>[], names: readonly string[]): SweepRun<Config>[] {
  const byName = runs.map(({ outputs }) => new Map(outputs.map((output) => [output.name, output])));
  const columns = names.map((name) => {
    const present = byName.flatMap((outputs) => outputs.get(name) ?? []);
    const common = present[0].scales ? Math.min(...present.map(({ bytes }) => bytes.length)) : undefined;
    return byName.map((outputs) => {
      const output = outputs.get(name) ?? { ...present[0], bytes: new Uint8Array(0) };
      return { ...output, bytes: output.bytes.subarray(0, common) };
    });
  });
  return runs.map(({ config }, i) => ({ config, outputs: columns.map((column) => column[i]) }));
}

function areAlike<Config>(a: SweepRun<Config>, b: SweepRun<Config>): boolean {
  if (a.failure || b.failure) return a.failure?.key === b.failure?.key;
  return a.outputs.every(({ bytes }, i) => areEqual(bytes, b.outputs[i].bytes));
}

function describe(groups: readonly SweepGroup[], compared: readonly string[]): string {
  const count = groups.reduce((total, { configs }) => total + configs.length, 0);
  const sameOutcome = groups[0].failure ? 'fail in the same way' : 'agree';
  const lines = [
    groups.length === 1
      ? `all ${count} runs ${sameOutcome}`
      : `${count} runs gave ${groups.length} different outcomes`,
    ...groups.flatMap(({ configs, failure, differences }, i) => [
      `  ${letterOf(i)}: ${configs.map(describeConfig).join('; ')}`,
      ...[...(failure?.split('\n') ?? []), ...differences.map(({ message }) => message)].map(
        (it) => `     ${it}`,
      ),
    ]),
    ...(compared.length > 0 ? [`compared: ${compared.join(', ')}`] : []),
  ];
  return lines.map((line) => `${printable(line)}\n`).join('');
}

function describeConfig(config: object): string {
  return Object.entries(config)
    .map(([key, value]) => `${key}=${Array.isArray(value) ? value.join('+') : value}`)
    .join(' ');
}

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';

function letterOf(index: number): string {
  return LETTERS[index] ?? String(index + 1);
}
