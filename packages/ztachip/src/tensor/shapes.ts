// Shapes of transfer that hang the RTL or corrupt its data. Lanewise runs them as they are written.

import { LANES } from '../hardware.ts';
import { elementBytes, type Loop, THREAD_STRIDE, type Walk } from './walk.ts';

/** The longest burst on the memory bus. */
const BURST_BYTES = 64;
/** The longest innermost loop that CONCURRENT handles for any type. */
const SAFE_CONCURRENT_COUNT = 4;

function innermost({ loops }: Walk): Loop {
  return loops[loops.length - 1];
}

/** Single indices of a pcore variable are folded into its address, and make no loop. */
function innermostRange(walk: Walk): Loop {
  return walk.loops.findLast(({ count }) => count > 1) ?? innermost(walk);
}

export function shapeDefect(destination: Walk, source: Walk | undefined): string | undefined {
  if (destination.count === 0 || source?.count === 0) return 'an empty range hangs the hardware';
  return (
    concurrentDefect(destination) ??
    (source && (concurrentDefect(source) ?? sourceDefect(destination, source)))
  );
}

function concurrentDefect(walk: Walk): string | undefined {
  if (walk.tensor.space !== 'PCORE' || !walk.tensor.concurrent) return undefined;
  const { count, stride } = innermostRange(walk);
  const isSafe = count <= SAFE_CONCURRENT_COUNT || (count === LANES && walk.type !== 'INT16');
  if (isSafe || (stride !== LANES && stride !== THREAD_STRIDE)) return undefined;
  return (
    `CONCURRENT with an innermost loop of ${count} ${walk.type} elements can lose data or hang the hardware; ` +
    `use 1 to ${SAFE_CONCURRENT_COUNT}, or ${LANES} bytes`
  );
}

function sourceDefect(destination: Walk, source: Walk): string | undefined {
  if (source.tensor.space !== 'MEM') return undefined;
  const row = innermost(source);
  const stopsEarly = source.count > destination.count || source.tensor.repeat;
  if (stopsEarly && destination.count % row.count !== 0) {
    const where = `${destination.count % row.count} of its ${row.count} elements`;
    return `a MEM row is abandoned after ${where}, which corrupts or hangs the hardware's next MEM read`;
  }
  const isConcurrent = destination.tensor.space === 'PCORE' && destination.tensor.concurrent;
  const isByteBurst = elementBytes(source.type) === 1 && row.stride === 1 && row.count >= BURST_BYTES;
  if (!isByteBurst || isConcurrent || innermostRange(destination).stride === 1) return undefined;
  return `a MEM row of ${BURST_BYTES} bytes or more is read a byte at a time, which corrupts the hardware's next MEM read`;
}
