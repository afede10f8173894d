import { closingQuote, matchEnd, skipBlanks } from '../text/scan.ts';
import { isForeignLetter } from '../text/stray.ts';

const ASCII_WORD = /[\w.$]*/y;

/** The end of the run of letters, digits, `_`, `.` and `$` that starts at `index`. */
export function wordEnd(text: string, index: number): number {
  let end = matchEnd(ASCII_WORD, text, index);
  while (end < text.length && isForeignLetter(text[end])) end = matchEnd(ASCII_WORD, text, end + 1);
  return end;
}

export function isDigit(character: string | undefined): boolean {
  return character !== undefined && character >= '0' && character <= '9';
}

/** A word, or any text in quotes. */
export function readName(text: string, index: number): { name: string; end: number } | undefined {
  if (text[index] === '"') {
    const close = closingQuote(text, index);
    if (close <= index + 1) return undefined;
    return { name: text.slice(index + 1, close).replace(/\\(["\\])/g, '$1'), end: close + 1 };
  }
  const end = wordEnd(text, index);
  return end > index ? { name: text.slice(index, end), end } : undefined;
}

/** In a macro's body, a label may still hold `\name` and `\()`. */
const LOOSE_LABEL = /(?:[^\s:,"]+|"[^"]*")[ \t]*:/y;

/** The index of the first thing after any labels at `index`. */
export function skipLabels(text: string, index: number): number {
  let start = skipBlanks(text, index);
  for (let end = matchEnd(LOOSE_LABEL, text, start); end > start; end = matchEnd(LOOSE_LABEL, text, start)) {
    start = skipBlanks(text, end);
  }
  return start;
}
