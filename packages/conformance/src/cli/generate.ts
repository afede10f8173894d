import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { checkOutput, print, printError, splitAssignment, writeOutputs } from '@lanewise/toolkit/cli';
import { byteSize, bytesToHex, LanewiseError, printable, resolveOptions } from '@lanewise/toolkit/isa';
import { fileError, interruptibly } from '@lanewise/toolkit/node';
import { type Config, FORMAT_VERSION } from '../cases.ts';
import { stateText } from '../dut/check.ts';
import { describeConfig } from '../failure.ts';
import { CaseMaker, type GeneratedCase } from '../generate/case-maker.ts';
import { memhFiles } from '../generate/memh.ts';
import { factsOf } from '../targets/index.ts';
import { INTERRUPTED_STATUS } from './progress.ts';

/** A file is gathered in memory, so that it can appear whole. */
const MOST_FILE_BYTES = 2 ** 30;

export interface GenerateFlags {
  readonly count: number;
  readonly seed: string;
  readonly config?: string[];
  readonly syntax?: RegExp;
  readonly format: 'jsonl' | 'memh';
  readonly output?: string;
}

export async function generate(
  target: string,
  mnemonics: string[],
  flags: GenerateFlags,
  version: string,
): Promise<void> {
  const { count, seed, syntax, format, output } = flags;
  const { machine } = await factsOf(target);
  if (!machine)
    throw new LanewiseError(`${target} has no machine code, so it has no vectors of one instruction`);
  const config = { ...machine.configs[0], ...parseConfig(flags.config ?? []) };
  resolveOptions(machine.target.options, config);
  const maker = new CaseMaker(machine, config, seed);
  const groups = [...new Set(mnemonics.map((it) => it.toLowerCase()))].map((it) => maker.formsOf(it, syntax));
  const forEachCase = (use: (made: GeneratedCase) => void): void => {
    let done = 0;
    const makeAll = (): void => {
      for (const forms of groups) {
        for (const made of maker.cases(forms, count)) {
          use(made);
          done++;
        }
      }
    };
    interruptibly(makeAll, () => {
      printError(`interrupted after ${done} of ${count * groups.length} cases`);
      process.exit(INTERRUPTED_STATUS);
    });
  };
  const source = printable(`Lanewise ${version}, seed ${seed}`);

  if (format === 'memh') {
    if (!output) throw new LanewiseError('--format memh needs a folder: give -o');
    const about = printable([source, target, ...describeConfig(config)].join(', '));
    return writeFolder(output, () => {
      const cases: GeneratedCase[] = [];
      forEachCase((made) => cases.push(made));
      return memhFiles(cases, maker.bench, about);
    });
  }
  if (output !== undefined) checkOutput(output, []);
  const lines: Buffer[] = [];
  let size = 0;
  const keep = (line: string): void => {
    lines.push(Buffer.from(`${line}\n`));
    size += line.length + 1;
    if (size <= MOST_FILE_BYTES) return;
    throw new LanewiseError(`-o takes at most ${byteSize(MOST_FILE_BYTES)}; standard output has no limit`);
  };
  const emit = output === undefined ? print : keep;
  emit(JSON.stringify({ format: FORMAT_VERSION, target, source, basis: 'generated', config }));
  forEachCase(({ id, asm, code, before, after }) => {
    emit(
      JSON.stringify({ id, asm, code: bytesToHex(code), before: stateText(before), after: stateText(after) }),
    );
  });
  if (output === undefined) return;
  const contents = Buffer.concat(lines);
  writeOutputs([{ path: output, contents: /\.gz$/i.test(output) ? gzipSync(contents) : contents }]);
}

function parseConfig(settings: readonly string[]): Config {
  const entries = settings.map((setting) => {
    const [key, value] = splitAssignment(setting);
    if (value === undefined) throw new LanewiseError(printable(`--config takes KEY=VALUE, not '${setting}'`));
    return [key, /^\d+$/.test(value) ? Number(value) : value];
  });
  return Object.fromEntries(entries);
}

/** The names depend on the cases, so an earlier run's files would be taken for part of this one. */
function writeFolder(folder: string, make: () => Map<string, string>): void {
  let created: string | undefined;
  try {
    if (existsSync(folder) && readdirSync(folder).length > 0) {
      throw new LanewiseError(`${printable(folder)}: the folder is not empty`);
    }
    const files = [...make()].map(([name, contents]) => ({ path: join(folder, name), contents }));
    created = mkdirSync(folder, { recursive: true });
    writeOutputs(files);
  } catch (error) {
    if (created) rmSync(created, { recursive: true, force: true });
    throw error instanceof LanewiseError ? error : fileError(folder, error);
  }
}
