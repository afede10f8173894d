import type { SourceLocation } from '@lanewise/toolkit';
import { isUserFile } from './file-names.ts';

/** An error or a warning from the compiler or the linker. */
export interface Message {
  readonly severity: 'error' | 'warning';
  readonly text: string;
  readonly place?: SourceLocation;
  readonly notes: readonly string[];
}

interface Line {
  readonly kind: string;
  readonly text: string;
  readonly place?: SourceLocation;
}

const MESSAGE = /^(?:(.+?):(\d+)(?::(\d+))?: |[\w+-]+: )?(?:fatal )?(error|warning|note): (.*)$/;
const INCLUDED_FROM = /^In file included from (.+):(\d+):$/;

export function parseMessages(output: string): Message[] {
  const groups: { first: Line; notes: Line[]; includers: Line[] }[] = [];
  let includers: Line[] = [];
  for (const text of output.split('\n')) {
    const includer = INCLUDED_FROM.exec(text);
    if (includer) includers.unshift({ kind: 'note', text: 'included here', place: placeOf(includer) });
    const match = MESSAGE.exec(text);
    if (!match) continue;
    const line = { kind: match[4], text: match[5], place: placeOf(match) };
    if (line.kind === 'note') groups.at(-1)?.notes.push(line);
    else groups.push({ first: line, notes: [], includers });
    includers = [];
  }
  return groups.map(({ first, notes, includers }) => atUsersLine(first, notes, includers));
}

function placeOf([, file, line, column = '0']: RegExpExecArray): SourceLocation | undefined {
  return file ? { file, line: Number(line), column: Number(column) } : undefined;
}

const MOST_NOTES = 4;

/** A message about a header of the target or the C library is moved to the user's line that led there. */
function atUsersLine(first: Line, notes: Line[], includers: Line[]): Message {
  const anchor =
    [first, ...notes, ...includers].find(({ place }) => place && isUserFile(place.file)) ?? first;
  const moved = anchor === first ? [] : [{ ...first, text: 'the problem is found here' }];
  const others = [...moved, ...notes.filter((note) => note !== anchor)].slice(0, MOST_NOTES);
  return {
    severity: first.kind === 'error' ? 'error' : 'warning',
    text: first.text,
    place: anchor.place,
    notes: others.map(({ place, text }) => (place ? `${place.file}:${place.line}: ${text}` : text)),
  };
}

/** Thrown inside the compiler; `compile` adds the source lines. */
export class BuildFailure extends Error {
  readonly messages: readonly Message[];

  constructor(messages: readonly Message[]) {
    super('the build failed');
    this.messages = messages;
  }
}

export function errorAt(place: SourceLocation | undefined, text: string): Message {
  return { severity: 'error', text, place, notes: [] };
}
