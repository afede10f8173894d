import { type EngineName, LanewiseError, printable } from '@lanewise/toolkit/isa';
import type { Adapter, Adapters, JitWork, Subject } from './adapter.ts';
import { ADAPTERS } from './adapters/index.ts';
import { type Case, type Header, nameOf } from './cases.ts';
import { checkCase, type Problem } from './check.ts';
import { checkOnDevice } from './dut/check.ts';
import { type Device, DeviceMissing } from './dut/protocol.ts';
import { describeInstruction, type Failure, messageOf, toLanes } from './failure.ts';
import { parseCase, parseHeader } from './parse.ts';

export interface RunOptions {
  /** An execution case must pass on each of these. The default is both. */
  readonly engines?: readonly EngineName[];
  /** Only the cases whose id matches are run and counted. */
  readonly filter?: RegExp;
  /** Only the files of these targets. */
  readonly targets?: readonly string[];
  /** Only the cases that have one of these mnemonics or intrinsics, in their id or their assembly. */
  readonly instructions?: readonly string[];
  /** Another implementation, to check in place of Lanewise. */
  readonly device?: Device;
  /** Targets to add, or to put in place of the built-in ones. */
  readonly adapters?: Adapters;
  readonly onFailure?: (failure: Failure) => void;
  /** Called after each case that is counted. */
  readonly onCase?: (result: CaseResult) => void;
}

export interface CaseResult extends Pick<Header, 'target' | 'basis'> {
  readonly id: string;
  readonly outcome: keyof Counts;
  readonly expectsTrap: boolean;
}

/** Every `count`th case, starting with the one at `index`, which counts from 0. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export const ENGINES: readonly EngineName[] = ['reference', 'jit'];

export const WHOLE: Shard = { index: 0, count: 1 };

/** Numbers of cases. A case counts once, however many engines run it. */
export interface Counts {
  passed: number;
  failed: number;
  skipped: number;
}

export interface FileResult extends Counts, Omit<Header, 'config'> {
  readonly file: string;
  /** Why the first skipped case was skipped. */
  readonly skipReason?: string;
}

type Finding = Omit<Failure, 'file' | 'line'>;

/** Each machine reserves address space, so only the configurations used last keep theirs. */
const MOST_SUBJECTS = 32;

/**
 * Runs vector files, one line at a time.
 *
 * @example
 * const { passed, failed } = await new VectorRunner().run('dot.jsonl', text.split('\n'));
 */
export class VectorRunner {
  readonly engines: readonly EngineName[];
  readonly jitWork: JitWork = { translated: 0, byReference: {} };

  private readonly options: RunOptions;
  private readonly adapters = new Map<string, Adapter | undefined>();
  private readonly subjects = new Map<string, Subject>();

  constructor(options: RunOptions = {}) {
    this.options = options;
    this.engines = options.device ? [] : (options.engines ?? ENGINES);
    if (options.engines?.length === 0) throw new LanewiseError('engines must name at least one engine');
  }

  /** A malformed line throws a `LanewiseError`. The cases of an unknown target are skipped. */
  async run(
    file: string,
    lines: Iterable<string> | AsyncIterable<string>,
    shard = WHOLE,
  ): Promise<FileResult> {
    const counts: Counts = { passed: 0, failed: 0, skipped: 0 };
    let header: Header | undefined;
    let skipReason: string | undefined;
    let line = 0;
    let position = 0;
    for await (const untrimmed of lines) {
      line++;
      const text = untrimmed.trim();
      if (text === '') continue;
      if (!header) {
        header = located(file, line, () => parseHeader(text));
        if (this.selectsTarget(header.target)) continue;
        break;
      }
      if (position++ % shard.count !== shard.index) continue;
      const fileHeader = header;
      const test = located(file, line, () => parseCase(text, fileHeader));
      if (!this.selects(test.id, test.kind === 'call' ? test.name : test.asm)) continue;
      const found = await this.check(header.target, test);
      const outcome = typeof found === 'string' ? 'skipped' : found.length === 0 ? 'passed' : 'failed';
      counts[outcome]++;
      if (typeof found === 'string') skipReason ??= found;
      else for (const finding of found) this.options.onFailure?.({ file, line, ...finding });
      const { target, basis } = header;
      const expectsTrap = test.kind !== 'encoding' && test.after.trap !== undefined;
      this.options.onCase?.({ id: test.id, target, basis, outcome, expectsTrap });
    }
    if (!header) throw new LanewiseError(`${printable(file)}: the file is empty; it needs a header line`);
    const { target, source, basis } = header;
    return { file, target, source, basis, ...counts, skipReason };
  }

  /** @internal */
  selectsTarget(target: string): boolean {
    return this.options.targets?.includes(target) ?? true;
  }

  /** @internal */
  selects(id: string, text = ''): boolean {
    const { filter, instructions } = this.options;
    if (filter && id.search(filter) < 0) return false;
    if (!instructions) return true;
    const names = [nameOf(id), ...mnemonicsIn(text)].map((name) => name.toLowerCase());
    return instructions.some((wanted) => names.includes(wanted.toLowerCase()));
  }

  /** The ways in which a case fails, or the reason to skip it. */
  private async check(target: string, test: Case): Promise<Finding[] | string> {
    if (!this.adapters.has(target)) this.adapters.set(target, await this.loadAdapter(target));
    const adapter = this.adapters.get(target);
    if (!adapter) return `there is no target '${target}'`;
    const { device } = this.options;
    if (!device) return this.checkOnEngines(target, adapter, test);
    let problem: Problem | string | undefined;
    try {
      const model = this.subjectFor(target, adapter, test, 'reference');
      problem = await checkOnDevice(device, { target, adapter, model }, test);
    } catch (error) {
      if (error instanceof DeviceMissing) throw error;
      problem = problemFrom(error);
    }
    if (typeof problem === 'string') return problem;
    return problem ? [describe(adapter, test, problem)] : [];
  }

  private async loadAdapter(target: string): Promise<Adapter | undefined> {
    const adapters = { ...ADAPTERS, ...this.options.adapters };
    return Object.hasOwn(adapters, target) ? adapters[target]() : undefined;
  }

  /** One failure for each different way in which the engines fail. */
  private checkOnEngines(target: string, adapter: Adapter, test: Case): Finding[] {
    const runsProgram = test.kind === 'execution';
    const findings = new Map<string, Finding>();
    for (const engine of runsProgram ? this.engines : this.engines.slice(0, 1)) {
      const problem = attempt(() => {
        return checkCase(adapter, this.subjectFor(target, adapter, test, engine), test, this.jitWork);
      });
      if (!problem) continue;
      const finding = describe(adapter, test, problem);
      const key = JSON.stringify([finding.message, finding.differences]);
      const engines = runsProgram ? [...(findings.get(key)?.engines ?? []), engine] : [];
      findings.set(key, { ...finding, engines });
    }
    return [...findings.values()];
  }

  private subjectFor(target: string, adapter: Adapter, { config }: Case, engine: EngineName): Subject {
    const key = JSON.stringify([target, engine, config]);
    const subject = this.subjects.get(key) ?? adapter.open(config, engine);
    this.subjects.delete(key);
    this.subjects.set(key, subject);
    const [leastRecent] = this.subjects.keys();
    if (this.subjects.size > MOST_SUBJECTS) this.subjects.delete(leastRecent);
    return subject;
  }
}

/** Whatever a target throws fails one case, and the run goes on. */
function attempt(check: () => Problem | undefined): Problem | undefined {
  try {
    return check();
  } catch (error) {
    return problemFrom(error);
  }
}

function problemFrom(error: unknown): Problem {
  return { message: messageOf(error), differences: [] };
}

function describe(adapter: Adapter, test: Case, { message, differences }: Problem): Finding {
  const { id, config, note } = test;
  const instruction = describeInstruction(test);
  const lanes = differences.map((it) => toLanes(adapter, instruction, it));
  return { id, config, engines: [], instruction, note, message, differences: lanes };
}

/** The first word of each line, after any label, parallel bars or predicate. */
function mnemonicsIn(assembly: string): string[] {
  return [...assembly.matchAll(/^(?:[\w.]+:|\|\||\[.*?\]|[ \t])*([\w.]+)/gm)].map(([, word]) => word);
}

function located<Parsed>(file: string, line: number, parse: () => Parsed): Parsed {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof LanewiseError)) throw error;
    throw new LanewiseError(printable(`${file}:${line}: ${error.message}`));
  }
}
