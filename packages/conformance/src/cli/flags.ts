import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type EngineName, integerOption, LanewiseError, printable } from '@lanewise/toolkit/isa';
import { ADAPTERS } from '../adapters/index.ts';
import type { Shard } from '../runner.ts';
import { refuse, TARGETS } from '../targets/index.ts';

/** The flags of the commands that check something. Each command has only some. */
export interface Flags {
  readonly vectors?: string[];
  readonly target?: string[];
  readonly instruction?: string[];
  readonly filter?: RegExp;
  readonly engine?: EngineName;
  readonly shard?: Shard;
  readonly jobs?: number;
  readonly maxFailures?: number;
  readonly dut?: string;
  readonly timeout?: number;
  readonly workload?: string[];
  readonly seed?: string;
  readonly rounds?: number;
  readonly list?: boolean;
  readonly json?: boolean;
  readonly junit?: string;
  readonly html?: string;
}

const LONGEST_TIMEOUT_SECONDS = 86_400;

export function wholeNumber(
  flag: string,
  min: number,
  max = Number.POSITIVE_INFINITY,
): (text: string) => number {
  return (text) => integerOption(min, max, { description: flag, default: min }).parse(text, flag);
}

export function parseTimeout(text: string): number {
  if (Number(text) > 0 && Number(text) <= LONGEST_TIMEOUT_SECONDS) return Number(text);
  throw new LanewiseError(printable(`--timeout must be seconds, above 0 and up to a day, not '${text}'`));
}

export function parseFilter(filter: string): RegExp {
  try {
    return new RegExp(filter);
  } catch (error) {
    throw new LanewiseError(`--filter: ${(error as Error).message}`);
  }
}

export function parseShard(text: string): Shard {
  const [number, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (number >= 1 && number <= count) return { index: number - 1, count };
  throw new LanewiseError(printable(`--shard must be i/n with i from 1 to n, such as 2/4, not '${text}'`));
}

/** A list may be given with commas, or by repeating its flag. */
export function names(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',')];
}

/** `.` is the target whose package holds the working folder. */
export function targetNames(text: string, earlier: readonly string[] = []): string[] {
  const known = [...new Set([...TARGETS, ...Object.keys(ADAPTERS)])];
  return names(text, earlier)
    .map((name) => (name === '.' ? basename(packageAround(resolve('.'))) : name))
    .map((name) => (known.includes(name) ? name : refuse('target', name, known)));
}

function packageAround(folder: string): string {
  const isLast = existsSync(join(folder, 'package.json')) || dirname(folder) === folder;
  return isLast ? folder : packageAround(dirname(folder));
}
