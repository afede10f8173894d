import { Names, numberedNames } from '@lanewise/toolkit/isa';

function withNumbers(prefix: string, others: Record<string, number> = {}): Record<string, number> {
  return { ...Object.fromEntries(numberedNames(prefix, 32).map((name, n) => [name, n])), ...others };
}

export const X_NAMES = new Names(
  'an x register',
  [
    ...['zero', 'ra', 'sp', 'gp', 'tp', 't0', 't1', 't2', 's0', 's1'],
    ...numberedNames('a', 8),
    ...numberedNames('s', 10, 2),
    ...numberedNames('t', 4, 3),
  ],
  withNumbers('x', { fp: 8 }),
);

export const F_NAMES = new Names(
  'an f register',
  [
    ...numberedNames('ft', 8),
    ...numberedNames('fs', 2),
    ...numberedNames('fa', 8),
    ...numberedNames('fs', 10, 2),
    ...numberedNames('ft', 4, 8),
  ],
  withNumbers('f'),
);

/** The first register that a three-bit field of a compressed instruction can name. */
export const FIRST_POPULAR = 8;

/** Registers 8 to 15, numbered from 0. */
export function popularNames({ names, values }: Names, description: string): Names {
  const renumbered = [...values].map(([name, n]) => [name, n - FIRST_POPULAR] as const);
  const synonyms = renumbered.filter(([, n]) => n >= 0 && n < 8);
  return new Names(description, names.slice(FIRST_POPULAR, FIRST_POPULAR + 8), Object.fromEntries(synonyms));
}

/** Numbers out of range count too, so that `x32` is reported as a bad register and not as a symbol. */
export function isRegisterName(name: string): boolean {
  return X_NAMES.values.has(name) || F_NAMES.values.has(name) || /^[xfv]\d+$/.test(name);
}
