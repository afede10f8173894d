import { type EngineName, LanewiseError, printable } from '@lanewise/toolkit';
import type { Adapter, Adapters, JitWork, Subject } from './adapter.ts';
import { ADAPTERS } from './adapters/index.ts';
import type { Case, Header } from './cases.ts';
import { checkCase, type Problem } from './check.ts';
import { describeInstruction, type Failure, toLanes } from './failure.ts';
import { parseCase, parseHeader } from './parse.ts';

export interface RunOptions {
  /** An execution case must pass on each of these. The default is both. */
  readonly engines?: readonly EngineName[];
  /** Only the cases whose id matches are run and counted. */
  readonly filter?: RegExp;
  /** Targets to add, or to put in place of the built-in ones. */
  readonly adapters?: Adapters;
  readonly onFailure?: (failure: Failure) => void;
}

/** Numbers of cases. A case counts once, however many engines run it. */
export interface Counts {
  passed: number;
  failed: number;
  skipped: number;
}

export interface FileResult extends Counts, Omit<Header, 'config'> {
  readonly file: string;
}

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
  private readonly subjects = new Map<string, Subject>();

  constructor(options: RunOptions = {}) {
    this.options = options;
    this.engines = options.engines ?? ['reference', 'jit'];
    if (this.engines.length === 0) throw new LanewiseError('engines must name at least one engine');
  }

  /** A malformed line throws a `LanewiseError`. The cases of an unknown target are skipped. */
  async run(file: string, lines: Iterable<string> | AsyncIterable<string>): Promise<FileResult> {
    const counts: Counts = { passed: 0, failed: 0, skipped: 0 };
    let header: Header | undefined;
    let adapter: Adapter | undefined;
    let line = 0;
    for await (const untrimmed of lines) {
      line++;
      const text = untrimmed.trim();
      if (text === '') continue;
      if (!header) {
        header = located(file, line, () => parseHeader(text));
        adapter = await this.loadAdapter(header.target);
        continue;
      }
      const fileHeader = header;
      const test = located(file, line, () => parseCase(text, fileHeader));
      if (!this.selects(test.id)) continue;
      if (!adapter) {
        counts.skipped++;
        continue;
      }
      const failures = this.check(header.target, adapter, test);
      counts[failures.length === 0 ? 'passed' : 'failed']++;
      for (const failure of failures) this.options.onFailure?.({ file, line, ...failure });
    }
    if (!header) throw new LanewiseError(`${printable(file)}: the file is empty; it needs a header line`);
    return { file, target: header.target, source: header.source, basis: header.basis, ...counts };
  }

  selects(id: string): boolean {
    return !this.options.filter || id.search(this.options.filter) >= 0;
  }

  private async loadAdapter(target: string): Promise<Adapter | undefined> {
    const adapters = { ...ADAPTERS, ...this.options.adapters };
    return Object.hasOwn(adapters, target) ? adapters[target]() : undefined;
  }

  /** One failure for each different way in which the engines fail. */
  private check(target: string, adapter: Adapter, test: Case): Omit<Failure, 'file' | 'line'>[] {
    const runsProgram = test.kind === 'execution';
    const failures = new Map<string, Omit<Failure, 'file' | 'line'>>();
    for (const engine of runsProgram ? this.engines : this.engines.slice(0, 1)) {
      const problem = attempt(() => {
        return checkCase(adapter, this.subjectFor(target, adapter, test, engine), test, this.jitWork);
      });
      if (!problem) continue;
      const { id, config, note } = test;
      const { message } = problem;
      const instruction = describeInstruction(test);
      const differences = problem.differences.map((it) => toLanes(adapter, instruction, it));
      const key = JSON.stringify([message, differences]);
      const engines = runsProgram ? [...(failures.get(key)?.engines ?? []), engine] : [];
      failures.set(key, { id, config, engines, instruction, note, message, differences });
    }
    return [...failures.values()];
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
    const message = error instanceof LanewiseError ? error.message : `internal error: ${error}`;
    return { message, differences: [] };
  }
}

function located<Parsed>(file: string, line: number, parse: () => Parsed): Parsed {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof LanewiseError)) throw error;
    throw new LanewiseError(printable(`${file}:${line}: ${error.message}`));
  }
}
