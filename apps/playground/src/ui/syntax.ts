// Colours source by its shape alone. It knows no mnemonics.

import { StreamLanguage, type StringStream } from '@codemirror/language';
import { cpp } from '@codemirror/legacy-modes/mode/clike';
import type { Extension } from '@codemirror/state';

interface LineState {
  hasMnemonic: boolean;
  isInComment: boolean;
}

export function syntaxFor(fileName: string, comments: readonly string[]): Extension {
  if (/\.(c|cc|cpp|cxx|h|hpp|m|p)$/i.test(fileName)) return StreamLanguage.define(cpp);
  if (/\.(csv|txt)$/i.test(fileName)) return [];
  return StreamLanguage.define<LineState>({
    startState: () => ({ hasMnemonic: false, isInComment: false }),
    token: (stream, state) => assemblyToken(stream, state, comments),
    languageData: { commentTokens: { line: comments[0] } },
  });
}

function assemblyToken(stream: StringStream, state: LineState, comments: readonly string[]): string | null {
  if (stream.sol()) state.hasMnemonic = false;
  if (state.isInComment || stream.match('/*')) {
    state.isInComment = !stream.match(/.*?\*\//);
    if (state.isInComment) stream.skipToEnd();
    return 'comment';
  }
  if (stream.eatSpace()) return null;
  if (comments.some((start) => stream.match(start))) {
    stream.skipToEnd();
    return 'comment';
  }
  if (stream.match(/"(\\.|[^"\\])*"?/)) return 'string';
  if (!state.hasMnemonic) {
    if (stream.match(/[\w.$]+:/)) return 'labelName';
    if (stream.match(/\|\||\[!?\w+\]/)) return 'meta';
    // A name that is being defined comes before its directive.
    if (stream.match(/\w+(?=\s*=|\s+\.(req|set|equ|macro)\b)/)) return null;
    state.hasMnemonic = true;
    if (stream.match(/[.#]\w+/)) return 'meta';
    if (stream.match(/[A-Za-z_][\w.]*/)) return 'keyword';
  }
  if (stream.match(/#?-?\d[\w.]*/)) return 'number';
  if (!stream.match(/[\w.$]+/)) stream.next();
  return null;
}
