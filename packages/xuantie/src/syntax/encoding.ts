/** Where a field's bits lie in an instruction. */
export interface Placement {
  readonly name: string;
  /** Bit ranges, most significant first, as in `9:8,4:0`. `4:0=20:16` stores the field twice. */
  readonly places: string;
  /** How many low bits of the value are zero, and not stored. */
  readonly scale?: number;
  readonly signed?: boolean;
}

interface Run {
  readonly high: number;
  readonly low: number;
  readonly token: string;
}

const HALF_BITS = 16;
const knownRuns = new WeakMap<Placement, readonly Run[]>();

/** A first halfword with both top bits set starts a 32-bit instruction. */
export function isLong(firstHalfword: number): boolean {
  return firstHalfword >= 0xc000;
}

export function widthOf(places: string): number {
  return rangesOf(places.split('=')[0]).reduce((total, [high, low]) => total + high - low + 1, 0);
}

/**
 * The bit patterns of an instruction whose fields are clear in `word`. A 32-bit instruction is stored
 * as two little-endian halfwords with the high one first, so `stored` has its halves exchanged.
 */
export function patternsOf(
  word: number,
  fields: readonly Placement[],
  ignored = 0,
): { stored: string; drawn: string } {
  const runs: Run[] = [];
  for (const field of fields) for (const run of runsOf(field)) runs[run.high] = run;
  const half = (top: number): string => {
    let text = '';
    for (let bit = top; bit > top - HALF_BITS; bit--) {
      const run = runs[bit];
      if (run) {
        text += ` ${run.token} `;
        bit = run.low;
      } else text += (ignored >>> bit) & 1 ? '.' : (word >>> bit) & 1;
    }
    return text;
  };
  const low = half(HALF_BITS - 1);
  const high = word >= 2 ** HALF_BITS ? half(2 * HALF_BITS - 1) : '';
  return { stored: `${low} ${high}`, drawn: `${high} ${low}` };
}

function rangesOf(places: string): [number, number][] {
  return places.split(',').flatMap((range): [number, number][] => {
    const [high, low = high] = range.split(':').map(Number);
    const crossesHalves = high >= HALF_BITS && low < HALF_BITS;
    return crossesHalves
      ? [
          [high, HALF_BITS],
          [HALF_BITS - 1, low],
        ]
      : [[high, low]];
  });
}

function runsOf(field: Placement): readonly Run[] {
  const { name, places, scale = 0, signed } = field;
  const runs =
    knownRuns.get(field) ??
    places.split('=').flatMap((copy) => {
      let next = scale + widthOf(copy);
      return rangesOf(copy).map(([high, low]) => {
        const top = next - 1;
        next -= high - low + 1;
        return { high, low, token: `${signed ? '+-' : ''}${name}[${top}:${next}]` };
      });
    });
  knownRuns.set(field, runs);
  return runs;
}
