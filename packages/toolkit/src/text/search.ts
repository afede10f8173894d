/** The last index below `length` whose key is at most `key`, or -1. Keys must not fall. */
export function lastAtOrBelow(length: number, keyAt: (index: number) => number, key: number): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyAt(middle) <= key) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
