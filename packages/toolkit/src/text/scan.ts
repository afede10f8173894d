export function isBlank(code: number): boolean {
  // Space, then tab, vertical tab and form feed.
  return code === 0x20 || code === 0x09 || code === 0x0b || code === 0x0c;
}

const [DIGIT_0, DIGIT_9, CAPITAL_A, CAPITAL_Z, SMALL_A, SMALL_Z, UNDERSCORE] = [...'09AZaz_'].map((it) =>
  it.charCodeAt(0),
);

/** An ASCII capital's small letter. Any other code stays. */
export function inLowerCase(code: number): number {
  return code >= CAPITAL_A && code <= CAPITAL_Z ? code - CAPITAL_A + SMALL_A : code;
}

/** An ASCII letter, a digit or `_`. */
export function isWordCode(code: number): boolean {
  const small = inLowerCase(code);
  return (
    (small >= SMALL_A && small <= SMALL_Z) || (code >= DIGIT_0 && code <= DIGIT_9) || code === UNDERSCORE
  );
}

/** The first index from `index` on that holds no ASCII blank. */
export function skipBlanks(text: string, index: number): number {
  let next = index;
  while (next < text.length && isBlank(text.charCodeAt(next))) next++;
  return next;
}

/** `end`, moved back over ASCII blanks but not past `start`. */
export function trimmedEnd(text: string, start: number, end: number): number {
  let last = end;
  while (last > start && isBlank(text.charCodeAt(last - 1))) last--;
  return last;
}

/** Where a sticky pattern's match at `index` ends, or `index` if it does not match. */
export function matchEnd(pattern: RegExp, text: string, index: number): number {
  pattern.lastIndex = index;
  return pattern.test(text) ? pattern.lastIndex : index;
}

/** The index of the quote that closes the string opened at `index`, or -1. */
export function closingQuote(text: string, index: number): number {
  for (let i = index + 1; i < text.length; i++) {
    if (text[i] === '"') return i;
    if (text[i] === '\\') i++;
  }
  return -1;
}

/** Assembly lets the closing quote be left out. */
const CHARACTER_CONSTANT = /'(?:\w{2,4}'|(?:\\(?:x[\da-fA-F]+|\d{1,3}|.)|.)?'?)/y;

/** The end of the string or character constant that opens at `index`. */
export function skipQuoted(text: string, index: number): number {
  if (text[index] === "'") return matchEnd(CHARACTER_CONSTANT, text, index);
  const close = closingQuote(text, index);
  return close < 0 ? text.length : close + 1;
}

const NAMED_ESCAPES: Record<string, number> = { b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
const NUMERIC_ESCAPE = /[0-7]{1,3}|[xX][\da-fA-F]+/y;

/** The byte that the escape at `index` stands for. An unknown escape is the character itself. */
export function readEscape(text: string, index: number): { byte: number; end: number } {
  const end = matchEnd(NUMERIC_ESCAPE, text, index + 1);
  const digits = text.slice(index + 1, end);
  if (/^x/i.test(digits)) return { byte: Number.parseInt(digits.slice(1).slice(-2), 16), end };
  if (digits) return { byte: Number.parseInt(digits, 8) & 0xff, end };
  const letter = text[index + 1] ?? '\\';
  return { byte: NAMED_ESCAPES[letter] ?? letter.charCodeAt(0), end: Math.min(index + 2, text.length) };
}
