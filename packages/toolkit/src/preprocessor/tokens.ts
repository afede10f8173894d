import { quote, TextError } from '../text/diagnostics.ts';
import { type Excerpt, ExcerptBuilder } from '../text/excerpt.ts';
import { matchEnd, skipBlanks, skipQuoted } from '../text/scan.ts';
import { findStrayCharacter } from '../text/stray.ts';

export type TokenKind = 'name' | 'number' | 'string' | 'character' | 'punctuation';

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly followsBlank: boolean;
  /** Where the user wrote the token, or else the name of the macro that produced it. */
  readonly line: Excerpt;
  readonly offset: number;
  /** The macro that produced the token. */
  readonly macro: string | undefined;
  /** A macro's name met within its own expansion is never expanded, wherever it ends up. */
  readonly isFinal: boolean;
}

const NAME = /[A-Za-z_]\w*/y;
const NUMBER = /\.?\d[\w.]*/y;
const EXPONENT_TAIL = /(?<=[eEpP])[+-][\w.]*/y;
const LONG_PUNCTUATION = /\.\.\.|<<=?|>>=?|##|&&|\|\||\+\+|--|->|[-+*/%&|^<>=!]=/y;

export function tokenize(line: Excerpt): Token[] {
  const { text } = line;
  const tokens: Token[] = [];
  let end = 0;
  for (let offset = skipBlanks(text, 0); offset < text.length; offset = skipBlanks(text, end)) {
    const followsBlank = offset > end || offset === 0;
    const kind = kindAt(text, offset);
    end = tokenEnd(kind, text, offset);
    const spelling = text.slice(offset, end);
    tokens.push({ kind, text: spelling, followsBlank, line, offset, macro: undefined, isFinal: false });
  }
  return tokens;
}

function kindAt(text: string, offset: number): TokenKind {
  if (matchEnd(NAME, text, offset) > offset) return 'name';
  if (matchEnd(NUMBER, text, offset) > offset) return 'number';
  if (text[offset] === '"') return 'string';
  return text[offset] === "'" ? 'character' : 'punctuation';
}

function tokenEnd(kind: TokenKind, text: string, offset: number): number {
  if (kind === 'name') return matchEnd(NAME, text, offset);
  if (kind === 'punctuation') return Math.max(offset + 1, matchEnd(LONG_PUNCTUATION, text, offset));
  if (kind !== 'number') return skipQuoted(text, offset);
  let end = matchEnd(NUMBER, text, offset);
  while (matchEnd(EXPONENT_TAIL, text, end) > end) end = matchEnd(EXPONENT_TAIL, text, end);
  return end;
}

/** The kind of `text` if it is exactly one token. */
export function soleTokenKind(text: string): TokenKind | undefined {
  const kind = kindAt(text, 0);
  return tokenEnd(kind, text, 0) === text.length ? kind : undefined;
}

/** Tokens as text, with one blank wherever there were any. */
export function spell(tokens: readonly Token[]): string {
  return tokens.map((token, i) => (i > 0 && token.followsBlank ? ` ${token.text}` : token.text)).join('');
}

/** The tokens as a line that maps back to the user's text. There must be at least one. */
export function joinTokens(tokens: readonly Token[]): Excerpt {
  const builder = new ExcerptBuilder();
  let previous: Token | undefined;
  for (const token of tokens) {
    const { text, line, offset, macro } = token;
    if (previous && (token.followsBlank || wouldMerge(previous, token))) builder.space();
    if (macro === undefined) builder.copy(line, offset, offset + text.length);
    else builder.insert(text, line, offset, macro);
    previous = token;
  }
  return builder.build();
}

/** Whether two tokens that an expansion brought together would read as one. */
function wouldMerge(left: Token, right: Token): boolean {
  if (left.kind === 'punctuation' && right.kind === 'punctuation') {
    const wereNeighbours = left.line === right.line && left.offset + left.text.length === right.offset;
    if (wereNeighbours && left.macro === undefined) return false;
    const joined = left.text + right.text;
    return /^\/[/*]/.test(joined) || matchEnd(LONG_PUNCTUATION, joined, 0) > left.text.length;
  }
  return (left.kind === 'name' || left.kind === 'number') && /^\w/.test(right.text);
}

export function errorAt(token: Token, message: string): TextError {
  return new TextError(message, token.line, token.offset);
}

/** `found` is missing when the line ended after `previous`. */
export function expected(what: string, found: Token | undefined, previous: Token): TextError {
  if (!found) return errorAt(previous, `expected ${what} after ${quote(previous.text)}`);
  return findStrayCharacter(found.line) ?? errorAt(found, `expected ${what}, found ${quote(found.text)}`);
}
