import { Names, numberedNames } from '@lanewise/toolkit/isa';

const X_SYNONYMS = { ip0: 16, ip1: 17, fp: 29, lr: 30 };

function bank(prefix: string, count: number, description: string): Names {
  return new Names(description, numberedNames(prefix, count));
}

/** Register names, by the capitals that stand for them in a placeholder such as `<Xd|SP>`. */
export const REGISTERS = {
  X: new Names('an x register', [...numberedNames('x', 31), 'xzr'], X_SYNONYMS),
  W: new Names('a w register', [...numberedNames('w', 31), 'wzr']),
  'X|SP': new Names('an x register or sp', [...numberedNames('x', 31), 'sp'], X_SYNONYMS),
  'W|SP': new Names('a w register or wsp', [...numberedNames('w', 31), 'wsp']),
  B: bank('b', 32, 'a b register'),
  H: bank('h', 32, 'an h register'),
  S: bank('s', 32, 'an s register'),
  D: bank('d', 32, 'a d register'),
  Q: bank('q', 32, 'a q register'),
  V: bank('v', 32, 'a v register'),
  Z: bank('z', 32, 'a z register'),
  P: bank('p', 16, 'a p register'),
  PN: bank('pn', 16, 'a pn register'),
} as const;

/** Numbers out of range count too, so that `x32` is reported as a bad register and not as a symbol. */
export function isRegisterName(name: string): boolean {
  return /^(([xwbhsdqvzp]|pn)\d+|w?sp|[xw]zr|fp|lr)$/.test(name);
}
