import { formatComplex } from '../data/complex.ts';
import { type DataArray, itemBytes } from '../data/elements.ts';
import { formatLanes } from '../data/format-lanes.ts';
import { areEqual } from '../equal-bytes.ts';
import { printable } from '../errors.ts';
import { bytesToValue, hex } from '../format.ts';
import type { SweepDifference } from '../sweep.ts';

/** Something that a run produced. */
export interface Output extends DataArray {
  readonly name: string;
  /** `text` is compared line by line if it really is text, and `number` is one value in hex. */
  readonly form?: 'text' | 'number';
  /** Its size depends on the configuration, so only the part that every run has is compared. */
  readonly scales?: boolean;
}

/** An output cut into elements or lines. */
interface Items {
  readonly length: number;
  bytesOf(index: number): Uint8Array;
  textOf(index: number): string;
}

const LINE_FEED = 0x0a;
const MOST_CHARACTERS = 80;

/** `firstName` is what the message calls the group that `first` is from. */
export function differenceOf(output: Output, first: Output, firstName: string): SweepDifference | undefined {
  if (areEqual(output.bytes, first.bytes)) return undefined;
  const byLine = [output, first].every(isText);
  const [ours, theirs] = [output, first].map(byLine ? linesOf : elementsOf);
  const total = Math.max(ours.length, theirs.length);
  let [index, count] = [0, 0];
  for (let i = total - 1; i >= 0; i--) {
    if (i < ours.length && i < theirs.length && areEqual(ours.bytesOf(i), theirs.bytesOf(i))) continue;
    index = i;
    count++;
  }
  const [value, firstValue] = [ours, theirs].map((it) => (index < it.length ? it.textOf(index) : undefined));
  const place = byLine ? `, line ${index + 1},` : total > 1 ? `[${positionOf(index, first.shape)}]` : '';
  const unit = byLine ? 'lines' : first.type ? 'elements' : 'bytes';
  const extent = total > 1 ? `; ${count} of ${total} ${unit} ${count === 1 ? 'differs' : 'differ'}` : '';
  const values = `${value ?? 'missing'}, but ${firstValue ?? 'missing'} in ${firstName}`;
  const message = printable(`${output.name}${place} is ${values}${extent}`);
  return { output: output.name, index, value, firstValue, count, total, message };
}

function positionOf(index: number, shape: readonly number[] = []): string {
  const position = [index];
  for (const extent of shape.slice(1).reverse()) {
    position.splice(0, 1, Math.floor(position[0] / extent), position[0] % extent);
  }
  return position.join(', ');
}

function elementsOf({ bytes, type = 'u8', complex, form }: Output): Items {
  const size = form === 'number' ? Math.max(1, bytes.length) : itemBytes(type, complex);
  const bytesOf = (index: number): Uint8Array => bytes.subarray(index * size, (index + 1) * size);
  function textOf(index: number): string {
    const item = bytesOf(index);
    if (form === 'number' || item.length < size) return hex(bytesToValue(item));
    return (complex ? formatComplex : formatLanes)(item, type)[0];
  }
  return { length: Math.ceil(bytes.length / size), bytesOf, textOf };
}

function linesOf({ bytes }: Output): Items {
  const starts: number[] = [];
  for (let at = 0; at < bytes.length; at = bytes.indexOf(LINE_FEED, at) + 1 || bytes.length) starts.push(at);
  const bytesOf = (index: number): Uint8Array => bytes.subarray(starts[index], starts[index + 1]);
  function textOf(index: number): string {
    const line = new TextDecoder().decode(bytesOf(index));
    return JSON.stringify(line.length > MOST_CHARACTERS ? `${line.slice(0, MOST_CHARACTERS)}...` : line);
  }
  return { length: starts.length, bytesOf, textOf };
}

function isText({ form, bytes }: Output): boolean {
  return form === 'text' && !bytes.includes(0) && !new TextDecoder().decode(bytes).includes('\ufffd');
}
