import { roundToInteger } from '@lanewise/numerics';
import { LanewiseError } from '@lanewise/toolkit';
import { FUNCTIONS, type NonlinearName, SEGMENTS_IN_GROUP, SEGMENTS_SHIFT } from './functions.ts';
import { TABLE, TABLE_WORDS } from './layout.ts';

const SEGMENT_COUNTS = [4, 8, 12, 16] as const;

export interface NonlinearTable {
  /** The 256 bytes for `vlnlp.s`. */
  readonly table: Int32Array;
  /** The value for the CSR, which names the function and the number of segments. */
  readonly vnlcr: number;
}

interface Curve {
  /** The table covers the inputs from this to 1. */
  readonly low: number;
  /** The fraction bits of the fitted value, and of the input. */
  readonly resultBits: number;
  readonly inputBits: number;
  at(x: number): number;
}

/** The fraction bits of slopes and intercepts. The steepest slope is -4. */
const LINE_BITS = 28;

// biome-ignore format: a table
const CURVES: Readonly<Record<NonlinearName, Curve>> = {
  reciprocal: { low: 1 / 2, resultBits: 30, inputBits: 31, at: (x) => 1 / x },
  sqrt:       { low: 1 / 4, resultBits: 31, inputBits: 31, at: Math.sqrt },
  rsqrt:      { low: 1 / 4, resultBits: 30, inputBits: 31, at: (x) => 1 / Math.sqrt(x) },
  log2:       { low: 1 / 2, resultBits: 31, inputBits: 31, at: Math.log2 },
  arctan:     { low: 0,     resultBits: 30, inputBits: 30, at: Math.atan },
};

/**
 * Fits straight segments to a function of the non-linear unit.
 *
 * @example
 * const { table, vnlcr } = fitNonlinearTable('rsqrt', 16);
 * machine.call('normalise', machine.alloc(table), vnlcr); // vlnlp.s (a0); csrw vnlcr, a1; ...
 */
export function fitNonlinearTable(
  name: NonlinearName,
  segments: (typeof SEGMENT_COUNTS)[number],
): NonlinearTable {
  const id = FUNCTIONS.findIndex((it) => it.name === name);
  if (id < 0)
    throw new LanewiseError(`the function must be one of ${Object.keys(CURVES).join(', ')}, not '${name}'`);
  if (!SEGMENT_COUNTS.includes(segments)) {
    throw new LanewiseError(
      `the number of segments must be one of ${SEGMENT_COUNTS.join(', ')}, not '${segments}'`,
    );
  }
  const { low, resultBits, inputBits, at } = CURVES[name];
  // Segments in equal ratios give a power or a logarithm the same error in each.
  const edge = (k: number): number => (low === 0 ? k / segments : low ** (1 - k / segments));
  const quantise = (value: number): number => roundToInteger(value * 2 ** LINE_BITS, 'half-even');

  const table = new Int32Array(TABLE_WORDS);
  for (let k = 0; k < segments; k++) {
    const [left, right] = [edge(k), edge(k + 1)];
    const slope = (at(right) - at(left)) / (right - left);
    const interceptThrough = (x: number): number => at(x) - slope * x;
    table[TABLE.starts + k] = Math.floor(left * 2 ** inputBits);
    table[TABLE.slopes + k] = quantise(slope);
    // Halfway between the chord and the curve's midpoint, the error is as large on either side.
    table[TABLE.intercepts + k] = quantise(
      (interceptThrough(left) + interceptThrough((left + right) / 2)) / 2,
    );
  }
  table.set([LINE_BITS, resultBits, inputBits], TABLE.fractionBits);
  return { table, vnlcr: ((segments / SEGMENTS_IN_GROUP - 1) << SEGMENTS_SHIFT) | id };
}
