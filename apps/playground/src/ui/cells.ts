// Reads a row as lanes, and works out which of them to mark.

import { type LaneType, laneBytes, laneTexts } from '../lanes.ts';
import type { Row } from '../protocol.ts';

export interface Cell {
  readonly text: string;
  /** The bytes that it stands for. */
  readonly size: number;
  /** What it held at the last stop, if that differs. */
  readonly was?: string;
  /** The kind of numeric event that gave it its value. */
  readonly event?: string;
}

/** `before` is the row at the last stop. Bytes that it lacks count as 0. */
export function cellsOf(row: Row, before: Uint8Array, type: LaneType, isComplex = false): Cell[] {
  const { bytes, marks = [] } = row;
  const size = laneBytes(type) * (isComplex ? 2 : 1);
  const old = new Uint8Array(bytes.length);
  old.set(before.subarray(0, bytes.length));
  const textsOf = (part: Uint8Array): string[] =>
    isComplex ? pairUp(laneTexts(part, type)) : laneTexts(part, type);
  return textsOf(bytes).map((text, lane) => {
    const [start, end] = [lane * size, (lane + 1) * size];
    const oldLane = old.subarray(start, end);
    const isChanged = oldLane.some((byte, i) => byte !== bytes[start + i]);
    const mark = marks.find(({ offset, size }) => offset < end && offset + size > start);
    return { text, size, was: isChanged ? textsOf(oldLane)[0] : undefined, event: mark?.kind };
  });
}

/** The real part stands over the imaginary one. */
function pairUp(parts: readonly string[]): string[] {
  return Array.from({ length: parts.length / 2 }, (_, item) => {
    const [re, im] = parts.slice(2 * item, 2 * item + 2);
    return `${re}\n${im.startsWith('-') ? '' : '+'}${im}i`;
  });
}

/** The attributes that show a cell's marks. `name` says which lane it is. */
export function markAttributes({ text, was, event }: Cell, name: string): Record<string, string | undefined> {
  const classes = [was !== undefined && 'changed', event && 'flagged', isZero(text) && 'zero'].filter(
    Boolean,
  );
  const notes = [was !== undefined && `changed from ${was.replace('\n', '')}`, event].filter(Boolean);
  return {
    class: classes.join(' ') || undefined,
    title: notes.length > 0 ? `${name}: ${notes.join(', ')}` : undefined,
    'data-sign': event && signOf(event),
  };
}

export function signOf(event: string): string {
  return event === 'saturated' ? '▲' : '◆';
}

function isZero(text: string): boolean {
  return /^(0x)?0+(\n\+0i)?$/.test(text);
}
