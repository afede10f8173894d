import { TextError } from './diagnostics.ts';
import type { Excerpt } from './excerpt.ts';
import { skipQuoted } from './scan.ts';

/** What word processors, web pages and input methods put in place of ASCII. */
const LOOK_ALIKES: readonly [characters: RegExp, name: string, advice: string][] = [
  [/[\u00a0\u202f]/, 'a non-breaking space', 'use a plain space'],
  [/\u3000/, 'a full-width space', 'use a plain space'],
  [/[\u2000-\u200a]/, 'a typographic space', 'use a plain space'],
  [/[\u00ad\u200b-\u200f\u2060]/, 'an invisible character', 'delete it'],
  [/\ufeff/, 'a byte-order mark', 'delete it'],
  [/[\u2018-\u201b]/, 'a smart quote', "use '"],
  [/[\u201c-\u201f]/, 'a smart quote', 'use "'],
  [/[\u2010-\u2015\u2212]/, 'a typographic dash', "use '-'"],
  [/\uff0c/, 'a full-width comma', "use ','"],
  [/\u3001/, 'an ideographic comma', "use ','"],
  [/\uff1a/, 'a full-width colon', "use ':'"],
  [/\uff1b/, 'a full-width semicolon', "use ';'"],
];

const FULL_WIDTH = /[\uff01-\uff5e]/;
const UNUSUAL = /[^ -~\t\v\f]/;

/** Names may hold the letters of any script, but not full-width copies of ASCII. */
export function isForeignLetter(character: string): boolean {
  return character > '\x7f' && /[\p{L}\p{M}]/u.test(character) && !FULL_WIDTH.test(character);
}

/** An error that names the first character outside quotes that cannot be part of a program. */
export function findStrayCharacter(line: Excerpt): TextError | undefined {
  const { text } = line;
  if (!UNUSUAL.test(text)) return undefined;
  for (let i = 0; i < text.length; i++) {
    if (text[i] === '"' || text[i] === "'") {
      i = skipQuoted(text, i) - 1;
    } else if (UNUSUAL.test(text[i]) && !isForeignLetter(text[i])) {
      return new TextError(describe(text.codePointAt(i) ?? 0), line, i);
    }
  }
  return undefined;
}

function describe(codePoint: number): string {
  const character = String.fromCodePoint(codePoint);
  const code = `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
  const known = LOOK_ALIKES.find(([characters]) => characters.test(character));
  if (known) return `found ${known[1]} (${code}); ${known[2]}`;
  if (FULL_WIDTH.test(character)) {
    return `found a full-width '${character}' (${code}); use '${character.normalize('NFKC')}'`;
  }
  if (/\p{C}/u.test(character)) return `found a control character (${code}); delete it`;
  return `found '${character}' (${code}), which belongs only in a comment or a string`;
}
