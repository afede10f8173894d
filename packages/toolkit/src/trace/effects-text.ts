import { describeBytes, listOf, type MemoryWrite, type RegisterChange, type ShownLanes } from './changes.ts';

/** So many equal lanes in a row are written once, with a count. */
const SHORTEST_REPEAT = 8;

/** Untyped memory uses up the limit as if it were lanes of this size. */
const BYTES_PER_LANE = 4;

/** A longer list of what was left out gives only its ends. */
const MOST_NAMES = 4;

/** A register or a place in memory that has more than one item to show. */
interface Effect {
  readonly name: string;
  readonly items: number;
  /** Shows only the first `items`. */
  text(items: number): string;
}

/** What an instruction did, with no more than `limit` lanes written out and the rest counted. */
export function describeEffects(
  changes: readonly RegisterChange[],
  writes: readonly MemoryWrite[],
  limit: number,
): string {
  const parts: string[] = [];
  const leftOut: string[] = [];
  let room = limit;
  for (const effect of [...changes.map(registerEffect), ...writes.map(memoryEffect)]) {
    const isFirst = room === limit;
    const fits = effect.items <= room && leftOut.length === 0;
    if (effect.items === 0 || fits || (isFirst && limit > 0)) {
      parts.push(effect.text(Math.min(effect.items, room)));
      room = Math.max(0, room - effect.items);
    } else {
      leftOut.push(effect.name);
    }
  }
  if (leftOut.length > 0) parts.push(`also ${describeNames(leftOut)}`);
  return parts.join('; ');
}

function registerEffect({ name, text, lanes }: RegisterChange): Effect {
  return lanes ? lanesEffect(name, lanes) : { name, items: 0, text: () => `${name} = ${text}` };
}

function memoryEffect({ place, bytes, lanes }: MemoryWrite): Effect {
  if (lanes) return lanesEffect(place, lanes);
  return {
    name: place,
    items: Math.ceil(bytes.length / BYTES_PER_LANE),
    text(items) {
      const shown = bytes.subarray(0, items * BYTES_PER_LANE);
      const rest = bytes.length - shown.length;
      return `${place} = ${describeBytes(shown)}${rest > 0 ? ` and ${rest} more bytes` : ''}`;
    },
  };
}

function lanesEffect(name: string, { type, count, indices, values }: ShownLanes): Effect {
  const groups = withRepeats(values);
  return {
    name,
    // A repeat is short, but a matrix of them is not.
    items: Math.max(groups.length, Math.min(values.length, SHORTEST_REPEAT)),
    text(items) {
      const shown = groups.slice(0, items);
      const lanes = shown.reduce((total, { times }) => total + times, 0);
      const texts = shown.map(({ value, times }) => (times > 1 ? `${value} (${times} times)` : value));
      const which = lanes === count ? '' : `[${describeIndices(indices.slice(0, lanes))}]`;
      const rest = lanes < values.length ? ` and ${values.length - lanes} more lanes` : '';
      return `${name}${which} = ${listOf(type, texts)}${rest}`;
    },
  };
}

function withRepeats(values: readonly string[]): { value: string; times: number }[] {
  return runsOf(values, (a, b) => a === b).flatMap((run) =>
    run.length >= SHORTEST_REPEAT
      ? { value: run[0], times: run.length }
      : run.map((value) => ({ value, times: 1 })),
  );
}

/** Such as `0,4..7`, or `0,2,..,62` where they are evenly spaced. */
function describeIndices(indices: readonly number[]): string {
  const [first, second] = indices;
  const isEven = indices.every((index, i) => index === first + i * (second - first));
  if (isEven && second > first + 1 && indices.length > MOST_NAMES) {
    return `${first},${second},..,${indices.at(-1)}`;
  }
  return runsOf(indices, (a, b) => b === a + 1)
    .map((run) => (run.length > 1 ? `${run[0]}..${run.at(-1)}` : run[0]))
    .join(',');
}

function describeNames(names: readonly string[]): string {
  if (names.length <= MOST_NAMES) return names.join(', ');
  return `${names[0]}, ${names[1]}, .., ${names.at(-1)} (${names.length} in all)`;
}

function runsOf<Item>(items: readonly Item[], follows: (last: Item, next: Item) => boolean): Item[][] {
  const runs: Item[][] = [];
  for (const [i, item] of items.entries()) {
    if (i > 0 && follows(items[i - 1], item)) runs[runs.length - 1].push(item);
    else runs.push([item]);
  }
  return runs;
}
