import type { Random } from '../../packages/toolkit/src/testing.ts';

const TOKEN = /[\w.$]+|[ \t]+|[\s\S]/g;

const NUMBERS = [
  ...'0 1 -1 3 7 31 32 63 64 255 256 65536 0x7fffffff 0x80000000 4294967296 -2147483649'.split(' '),
  ...'9007199254740993 0xffffffffffffffff 0x10000000000000000 1e9 1e999 -1e-999 0.5 0x 08 1/0'.split(' '),
  ...['(1<<31)', '(1<<62)', '(1<<-1)', '9'.repeat(400)],
];

/** Names that every JavaScript object has, marks that open something, and what is not ASCII. */
const ODDITIES = [
  ...['constructor', '__proto__', 'toString', '.constructor', 'length', 'undefined'],
  ...'( ) [ ] { } < > " \' \\ /* */ // # ## , ; : :: = . .. - + * % ! ~ ? | || & $ @'.split(' '),
  ...['\n', '\r', '\t', '\\\n', '\0', 'é', 'İ', '\u2028', '\ud800', '😀'],
];

/** Enough to overflow the stack of a recursive parser, or of a call with spread arguments. */
const FLOOD = 150_000;
const FLOOD_CHANCE = 0.01;

const editCount = (random: Random) => random.pick([1, 1, 1, 2, 3, 6]);

/** Edits tokens and lines, with pieces of the text itself and of `others`. */
export function mutateText(text: string, random: Random, others: readonly string[] = [text]): string {
  const tokens: string[] = text.match(TOKEN) ?? [];
  const foreign = random.pick(others);
  const foreignTokens = foreign.match(TOKEN) ?? [''];
  const anywhere = () => random.below(tokens.length);
  const atToken = (pattern: RegExp) => {
    const places = tokens.flatMap((token, index) => (pattern.test(token) ? index : []));
    return places.length > 0 ? random.pick(places) : anywhere();
  };
  const renumber = () => tokens.splice(atToken(/^\d/), 1, random.pick(NUMBERS));
  const rename = () => tokens.splice(atToken(/\w/), 1, tokens[atToken(/\w/)] ?? '');
  const edits = [
    renumber,
    renumber,
    rename,
    () => tokens.splice(atToken(/\w/), 1, random.pick(foreignTokens)),
    () => tokens.splice(anywhere(), random.below(2), random.pick(ODDITIES)),
    () => tokens.splice(atToken(/\w/), 1, random.pick([...ODDITIES, ...NUMBERS])),
    () => tokens.splice(anywhere(), 1 + random.below(4)),
    () => tokens.splice(anywhere(), 0, tokens.slice(anywhere()).slice(0, 6).join('')),
    () => tokens.splice(atToken(/\n/), 0, `\n${random.pick(foreign.split('\n'))}`),
    () => {
      const at = atToken(/\d/);
      tokens[at] = tokens[at]?.replace(/\d+/, String(random.below(40)));
    },
    () => tokens.splice(random.chance(0.3) ? anywhere() : tokens.length),
  ];
  for (let left = editCount(random); left > 0; left--) random.pick(edits)();
  if (random.chance(FLOOD_CHANCE)) {
    const at = anywhere();
    const own = tokens.slice(at, at + 1 + random.below(3)).join('');
    const piece = (random.chance(0.7) && own) || random.pick(ODDITIES);
    tokens.splice(at, 0, piece.repeat(Math.ceil(FLOOD / Math.ceil(piece.length / 3))));
  }
  return tokens.join('');
}

/** Flips bits, and gives aligned fields values at the edges. */
export function mutateBytes(bytes: Uint8Array, random: Random): Uint8Array {
  let mutant = new Uint8Array(bytes);
  const anywhere = () => random.below(mutant.length);
  const setField = () => {
    const size = random.pick([1, 2, 4, 4, 8]);
    const start = anywhere() & -size;
    const value = random.chance(0.2) ? BigInt(random.below(mutant.length + 2)) : random.integer(8 * size);
    for (let i = 0; i < size; i++) mutant[start + i] = Number((value >> BigInt(8 * i)) & 0xffn);
  };
  const flipBit = () => {
    mutant[anywhere()] ^= 1 << random.below(8);
  };
  const copyPiece = () => {
    const from = anywhere();
    mutant.copyWithin(anywhere(), from, from + 1 + random.below(24));
  };
  for (let left = editCount(random); left > 0; left--)
    random.pick([setField, setField, flipBit, flipBit, copyPiece])();
  if (random.chance(0.05)) mutant = mutant.slice(0, anywhere());
  return mutant;
}

const ODD_VALUES = [
  ...[undefined, null, true, 0, -1, 0.5, 3, 64, 2 ** 20, 2 ** 31, 2 ** 32, 2 ** 53, 1e300, Number.NaN],
  ...['', '0x0', 'constructor', [], {}, [null]],
];

/** Changes or removes one part of a structure, which is itself left as it was. */
export function mutateValue(value, random: Random) {
  if (typeof value === 'string' && random.chance(0.8)) return mutateText(value, random);
  if (typeof value === 'number' && random.chance(0.4)) return value + random.below(17) - 8;
  if (typeof value === 'bigint' && random.chance(0.6)) return BigInt.asIntN(64, random.integer(64));
  if (typeof value !== 'object' || value === null || random.chance(0.08)) return random.pick(ODD_VALUES);
  if (value instanceof Uint8Array) {
    return random.chance(0.7) ? mutateBytes(value, random) : new Uint8Array(random.below(3 * value.length));
  }
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  if (entries.length === 0) return Array.isArray(value) ? [random.pick(ODD_VALUES)] : random.pick(ODD_VALUES);
  const index = random.below(entries.length);
  const part = random.chance(0.15) ? 0 : 1;
  if (random.chance(0.1)) entries.splice(index, 1);
  else entries[index][part] = mutateValue(entries[index][part], random);
  if (value instanceof Map) return new Map(entries);
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}
