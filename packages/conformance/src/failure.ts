import { bytesToHex, type EngineName, hex, LanewiseError, printable } from '@lanewise/toolkit/isa';
import type { Adapter } from './adapter.ts';
import type { Case, Config } from './cases.ts';
import type { Difference } from './state.ts';

/** Lanes in hex, lowest first. */
export interface LaneDifference {
  readonly name: string;
  readonly laneBits: number;
  readonly expected: readonly string[];
  readonly actual: readonly string[];
  /** Set when `expected` is the value that the case started with. */
  readonly mustNotChange?: boolean;
}

/** A failed case, as plain data. */
export interface Failure {
  readonly file: string;
  /** A workload's failure has none: `file` is then its kernel. */
  readonly line?: number;
  readonly id: string;
  readonly config: Config;
  /** The engines that failed in this way. Empty for a case that runs no program. */
  readonly engines: readonly EngineName[];
  /** The assembly, the machine code or the call. */
  readonly instruction: string;
  readonly note?: string;
  readonly message: string;
  readonly differences: readonly LaneDifference[];
}

const LARGEST_SCALAR_BYTES = 8;
const USUAL_LANE_BYTES = 4;
const DIGITS_PER_ROW = 64;
const MOST_LANES_PER_ROW = 16;
const MOST_ROWS = 8;
const MOST_INSTRUCTION_LINES = 8;

export function messageOf(error: unknown): string {
  return error instanceof LanewiseError ? error.message : `internal error: ${error}`;
}

export function describeConfig(config: Config): string[] {
  return Object.entries(config).map(([key, value]) => `${key}=${value}`);
}

export function describeInstruction(test: Case): string {
  if (test.kind === 'call') return `${test.name}(${test.args.map((arg) => hex(arg)).join(', ')})`;
  const program = test.asm ?? (test.kind === 'encoding' ? test.code : test.program);
  return typeof program === 'string' ? program : `code ${bytesToHex(program)}`;
}

export function toLanes(adapter: Adapter, instruction: string, difference: Difference): LaneDifference {
  const { name, expected, actual, mustNotChange } = difference;
  const size = laneBytes(adapter, instruction, difference);
  const lanes = (bytes: Uint8Array): string[] => {
    return Array.from({ length: Math.ceil(bytes.length / size) }, (_, lane) => {
      return bytesToHex(bytes.slice(lane * size, (lane + 1) * size).reverse());
    });
  };
  return { name, laneBits: 8 * size, expected: lanes(expected), actual: lanes(actual), mustNotChange };
}

function laneBytes(adapter: Adapter, instruction: string, { kind, name, expected }: Difference): number {
  if (kind === 'memory' || kind === 'code') return 1;
  const usual = expected.length <= LARGEST_SCALAR_BYTES ? expected.length : USUAL_LANE_BYTES;
  return (kind === 'register' && adapter.laneBytes?.(name, instruction)) || usual;
}

/** The place, the instruction, the cause, and each row of lanes that differs. */
export function formatFailure(failure: Failure): string {
  const { id, config, engines, note, message, differences } = failure;
  const context = [...engines, ...describeConfig(config)].join(', ');
  const program = failure.instruction.split('\n');
  const body = [
    ...shorten(program, MOST_INSTRUCTION_LINES, 'lines'),
    ...(note ? [`note: ${note}`] : []),
    ...message.split('\n'),
    ...differences.flatMap(formatDifference),
  ];
  const title = `${placeOf(failure)}: ${id} failed${context && ` (${context})`}`;
  return [title, ...body.map((text) => `  ${text}`)].map(printable).join('\n');
}

export function placeOf({ file, line }: Failure): string {
  return line === undefined ? file : `${file}:${line}`;
}

function formatDifference({ name, laneBits, expected, actual, mustNotChange }: LaneDifference): string[] {
  const digits = laneBits / 4;
  const count = Math.max(expected.length, actual.length);
  const perRow = Math.min(MOST_LANES_PER_ROW, Math.ceil(DIGITS_PER_ROW / digits));
  const rows: string[][] = [];
  for (let first = 0; first < count; first += perRow) {
    const lanes = Array.from({ length: Math.min(perRow, count - first) }, (_, index) => first + index);
    if (lanes.every((lane) => expected[lane] === actual[lane])) continue;
    const row = (label: string, cell: (lane: number) => string | undefined): string => {
      const cells = lanes.map((lane) => (cell(lane) ?? '-').padStart(digits));
      return `  ${label.padEnd('expected'.length)} ${cells.join(' ')}`.trimEnd();
    };
    const range = count === 1 ? '' : `, ${laneBits}-bit lanes ${first} to ${lanes.at(-1)}`;
    rows.push([
      `${name}${mustNotChange ? ' (must not change)' : ''}${range}`,
      row('expected', (lane) => expected[lane]),
      row('actual', (lane) => actual[lane]),
      row('', (lane) => (expected[lane] === actual[lane] ? '' : '^'.repeat(digits))),
    ]);
  }
  return shorten(rows, MOST_ROWS, 'rows').flat();
}

function shorten<Item>(items: readonly Item[], most: number, unit: string): (Item | string)[] {
  if (items.length <= most) return [...items];
  return [...items.slice(0, most), `... and ${items.length - most} more ${unit}`];
}
