// A program with its settings: what a link carries, and what the browser keeps.

import { isLaneType, type LaneType } from './lanes.ts';
import { isTargetName, TARGETS, type TargetName } from './targets.ts';

export interface ProjectFile {
  readonly name: string;
  readonly text: string;
  /** Line numbers, from 1. */
  readonly breakpoints?: readonly number[];
}

/** How to show a panel or one register. */
export interface View {
  readonly type?: LaneType;
  /** For data in memory: the lanes in a row. */
  readonly columns?: number;
}

export type Config = Readonly<Record<string, string>>;

/** By the name of a panel or register. */
export type Views = Readonly<Record<string, View>>;

export interface Project {
  readonly target: TargetName;
  readonly config: Config;
  readonly files: readonly ProjectFile[];
  readonly views: Views;
}

export type Language = 'assembly' | 'c' | 'tensor';

export const MOST_FILES = 64;
export const MOST_COLUMNS = 256;
const LONGEST_FILE_NAME = 100;

export function isAssemblyFile(name: string): boolean {
  return /\.(s|sx|asm)$/i.test(name);
}

export function isCFile(name: string): boolean {
  return /\.(c|cc|cpp|cxx)$/i.test(name);
}

export function languageOf({ target, files }: Pick<Project, 'target' | 'files'>): Language {
  if (target === 'ztachip') return 'tensor';
  return files.some(({ name }) => isCFile(name)) ? 'c' : 'assembly';
}

/** Whether two projects have the same code and configuration, however they are being looked at. */
export function isSameProgram(one: Project, other: Project): boolean {
  const essence = ({ target, config, files }: Project): string =>
    JSON.stringify([target, Object.entries(config).sort(), files.map(({ name, text }) => [name, text])]);
  return essence(one) === essence(other);
}

/** What is wrong with a name for a new file, if anything. */
export function fileNameFault(name: string, taken: readonly string[]): string | undefined {
  if (name === '') return 'a file needs a name';
  if (name.length > LONGEST_FILE_NAME) return `a file name may have ${LONGEST_FILE_NAME} characters at most`;
  if (/[\p{Cc}"\\]/u.test(name)) return 'a file name cannot hold quotes, backslashes or control characters';
  return taken.includes(name) ? `there is already a file called ${name}` : undefined;
}

/** Checks data from outside, and keeps only the known parts. The error says what is wrong with it. */
export function readProject(data: unknown): Project {
  const { target, config = {}, files, views = {} } = record(data, 'it');
  if (!isTargetName(target)) throw new Error(`its target, ${quote(target)}, is not one that this page has`);
  return { target, config: readConfig(config, target), files: readFiles(files), views: readViews(views) };
}

function readConfig(data: unknown, target: TargetName): Config {
  const entries = Object.entries(record(data, 'its config')).map(([name, value]) => {
    if (!TARGETS[target].settings.some((setting) => setting.name === name)) {
      throw new Error(`${target} has no setting ${quote(name)}`);
    }
    if (typeof value === 'object') throw new Error(`its setting ${name} is not text or a number`);
    return [name, String(value)];
  });
  return Object.fromEntries(entries);
}

function readFiles(data: unknown): ProjectFile[] {
  if (!Array.isArray(data) || data.length === 0) throw new Error('it has no files');
  if (data.length > MOST_FILES) throw new Error(`it has more than ${MOST_FILES} files`);
  const names: string[] = [];
  return data.map((item) => {
    const { name, text, breakpoints = [] } = record(item, 'one of its files');
    if (typeof name !== 'string' || typeof text !== 'string')
      throw new Error('a file lacks its name or text');
    const fault = fileNameFault(name, names);
    if (fault) throw new Error(fault);
    names.push(name);
    if (!Array.isArray(breakpoints) || !breakpoints.every(isCount)) {
      throw new Error(`the breakpoints of ${name} are not line numbers`);
    }
    return breakpoints.length > 0 ? { name, text, breakpoints } : { name, text };
  });
}

/** A view only says how to show something, so a part that makes no sense here is left out. */
function readViews(data: unknown): Views {
  const entries = Object.entries(record(data, 'its views')).map(([name, view]) => {
    const { type, columns } = record(view, `the view of ${quote(name)}`);
    const hasColumns = isCount(columns) && columns <= MOST_COLUMNS;
    return [name, { ...(isLaneType(type) && { type }), ...(hasColumns && { columns }) }];
  });
  return Object.fromEntries(entries);
}

function record(data: unknown, what: string): Record<string, unknown> {
  if (typeof data !== 'object' || !data || Array.isArray(data)) throw new Error(`${what} is not an object`);
  return data as Record<string, unknown>;
}

function isCount(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 1;
}

function quote(value: unknown): string {
  return `${JSON.stringify(value)}`.slice(0, LONGEST_FILE_NAME);
}
