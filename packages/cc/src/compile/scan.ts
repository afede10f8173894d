import { encodeText, type SourceText } from '@lanewise/toolkit/internal';

/** A header's name, in an `#include` or a `__has_include`. */
export interface IncludeUse {
  readonly name: string;
  readonly isAngled: boolean;
  /** The text just before the name, such as `#include `. */
  readonly lead: string;
  /** The lead and the name, as they were written. */
  readonly text: string;
}

export interface ScannedFile {
  /** The whole text, in order. */
  readonly parts: readonly (string | IncludeUse)[];
  /** Whether it has an `#include MACRO`, whose file only the compiler can name. */
  readonly hasComputedInclude: boolean;
}

const BLANK = String.raw`(?:[^\S\n]|\\\n|/\*[^*\n]*\*/)*`;
const COMMENT = String.raw`/\*[^]*?(?:\*/|$(?![^]))|//(?:[^\n\\]+|\\[^])*`;
const RAW_STRING = String.raw`\b(?:u8|[LuU])?R"(?<mark>[^\s()\\]{0,16})\([^]*?\)\k<mark>"`;
const QUOTED = String.raw`"[^"\\\n]*(?:\\[^][^"\\\n]*)*"|'(?:[^'\\\n]|\\[^]){1,16}'`;
const LEAD = String.raw`#${BLANK}include\b${BLANK}|\b__has_include${BLANK}\(${BLANK}`;

/** Includes, and everything that could hide the likeness of one. */
const TOKEN = [
  String.raw`(?<lead>${LEAD})(?<header>"[^"\n]+"|<[^>\n]+>)?`,
  String.raw`#${BLANK}(?:line|include_next)\b.*`,
  COMMENT,
  RAW_STRING,
  String.raw`(?<wide>\b(?:u8|[LuU]))?(?<literal>${QUOTED})`,
].join('|');

/** Finds the includes in every branch of a file's conditionals. */
export function scan({ text, encoding }: SourceText): ScannedFile {
  const parts: (string | IncludeUse)[] = [];
  let hasComputedInclude = false;
  let copied = 0;
  for (const match of text.matchAll(new RegExp(TOKEN, 'g'))) {
    const { lead, header, wide, literal } = match.groups as Record<string, string | undefined>;
    if (lead && !header) hasComputedInclude = true;
    let part: string | IncludeUse | undefined;
    if (lead && header)
      part = { name: header.slice(1, -1), isAngled: header[0] === '<', lead, text: match[0] };
    else if (literal && !wide && !encoding.startsWith('utf-')) part = inOriginalBytes(literal, encoding);
    if (!part) continue;
    parts.push(text.slice(copied, match.index), part);
    copied = match.index + match[0].length;
  }
  parts.push(text.slice(copied));
  return { parts, hasComputedInclude };
}

/** Clang reads only UTF-8, but a narrow literal must hold the bytes that the file had, as it does with gcc. */
function inOriginalBytes(literal: string, encoding: string): string {
  return literal.replace(/\P{ASCII}+/gu, (characters) => {
    return Array.from(
      encodeText(characters, encoding),
      (byte) => `\\${byte.toString(8).padStart(3, '0')}`,
    ).join('');
  });
}

/** The same text, with comments and literals turned to blanks. */
export function onlyCode(text: string): string {
  return text.replace(new RegExp(TOKEN, 'g'), (token) => token.replace(/[^\n]/g, ' '));
}
