/** The candidate that `name` most likely misspells, if any is close. Case is ignored. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  const typed = name.toLowerCase();
  let nearest: string | undefined;
  let nearestDistance = Math.min(3, Math.max(1, Math.floor(typed.length / 2))) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) >= nearestDistance) continue;
    const distance = editDistance(typed, candidate.toLowerCase());
    if (distance < nearestDistance) {
      nearest = candidate;
      nearestDistance = distance;
    }
  }
  return nearest;
}

/** `; did you mean 'x'?` to end a message with, or nothing when no candidate is close. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? '' : `; did you mean '${nearest}'?`;
}

/** No real name is longer, and the comparison below takes quadratic time. */
const LONGEST_NAME = 200;

/** Insertions, deletions and substitutions cost 1. Swapped neighbours, the likeliest slip, cost less. */
function editDistance(a: string, b: string): number {
  if (a.length > LONGEST_NAME) return Number.POSITIVE_INFINITY;
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const substitution = above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, substitution);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], twoAbove[j - 2] + 0.9);
    }
    twoAbove = above;
    above = row;
  }
  return above[b.length];
}
