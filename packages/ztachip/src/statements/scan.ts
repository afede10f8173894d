// Finds the `>` statements in a tensor program.

/** The lines of one statement, from the start of the first to the end of the last. */
export interface Region {
  readonly start: number;
  readonly end: number;
}

export interface Scan {
  /** The file with comments, the insides of literals and each statement's `>` marks turned to blanks. */
  readonly code: string;
  /** The same with literals kept, for pasting expressions into C. */
  readonly uncommented: string;
  readonly statements: readonly Region[];
  /** Positions of lines in block comments that start with `>`, which ztachip's compiler reads all the same. */
  readonly commentedOut: readonly number[];
}

const COMMENT_OR_LITERAL =
  /\/\*[\s\S]*?(?:\*\/|$)|\/\/.*(?:(?<=\\)\n.*)*|"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\.)+'/g;
const MARK = /^([^\S\n]*)>/gm;

function blank(text: string): string {
  return text.replace(/[^\n]/g, ' ');
}

export function scan(text: string): Scan {
  const isComment = (token: string): boolean => token[0] === '/';
  const bare = text.replace(COMMENT_OR_LITERAL, (it) =>
    isComment(it) ? blank(it) : it[0] + blank(it.slice(1, -1)) + it[0],
  );
  const uncommented = text.replace(COMMENT_OR_LITERAL, (it) => (isComment(it) ? blank(it) : it));
  const statements: Region[] = [];
  const commentedOut: number[] = [];
  let isOpen = false;
  for (const { 0: mark, index: start } of text.matchAll(MARK)) {
    const position = start + mark.length - 1;
    if (bare[position] !== '>') {
      commentedOut.push(position);
      continue;
    }
    const lineEnd = bare.indexOf('\n', start);
    const end = lineEnd < 0 ? bare.length : lineEnd;
    const previous = statements.at(-1);
    if (previous && isOpen && bare.slice(previous.end, start).trim() === '') {
      statements[statements.length - 1] = { start: previous.start, end };
    } else {
      statements.push({ start, end });
    }
    isOpen = !bare.slice(start, end).trimEnd().endsWith(';');
  }
  return {
    code: bare.replace(MARK, '$1 '),
    uncommented: uncommented.replace(MARK, '$1 '),
    statements,
    commentedOut,
  };
}
