import { didYouMean } from '@lanewise/toolkit/isa';
import { type DataType, type Dimension, type Index, type Range, TYPE_CODES } from '../tensor/tensor.ts';
import { type Cursor, outsideBrackets, type Span } from './cursor.ts';
import {
  type ArrayTemplate,
  type PcoreTemplate,
  PLACEHOLDER,
  type Slot,
  type TensorTemplate,
} from './statement.ts';

interface Prefixes {
  type?: DataType | Slot;
  loops?: Record<string, Range<Slot>>;
  pad?: Slot;
  remap?: Slot;
  repeat?: boolean;
  latest?: boolean;
  concurrent?: boolean;
}

const NAME = /[A-Za-z_]\w*/y;
export const SCOPED_NAME = /[A-Za-z_]\w*\s*::\s*[A-Za-z_]\w*(\s*\.\s*[A-Za-z_]\w*)?/y;
const KEYWORDS = [
  'MEM',
  'SCRATCH',
  'PCORE',
  'DTYPE',
  'FOR',
  'PAD',
  'REMAP',
  'REPEAT',
  'LATEST',
  'CONCURRENT',
];
const OTHER_KEYWORDS = ['BARRIER', 'EXE', 'EXE_LOCKSTEP', 'VAR', 'INT16', 'INT8'];
/** Words of older versions of the language. */
const RETIRED = new Map([
  ['FLUSH', 'BARRIER'],
  ['SHUFFLE', 'CONCURRENT'],
  ['SCATTER', 'CONCURRENT'],
]);

export function isDataType(word: string): word is DataType {
  return Object.hasOwn(TYPE_CODES, word);
}

export function withoutBlanks(text: string): string {
  return text.replace(/\s/g, '');
}

export function parseTensor(cursor: Cursor): TensorTemplate {
  const prefixes = parsePrefixes(cursor);
  const position = cursor.here();
  if (cursor.acceptKeyword('PCORE')) return parsePcore(cursor, prefixes);
  const word = cursor.peekKeyword();
  if (word !== 'MEM' && word !== 'DDR' && word !== 'SCRATCH') {
    const meant = RETIRED.get(word);
    const hint = meant ? `; write ${meant}` : didYouMean(word, [...KEYWORDS, ...OTHER_KEYWORDS]);
    if (word && hint) throw cursor.error(`'${cursor.peek(NAME)}' is not a keyword here${hint}`);
    throw cursor.unexpected('MEM, SCRATCH or PCORE');
  }
  cursor.take(NAME);
  if (word === 'DDR') cursor.noteUnportable('there is no DDR; write MEM', position);
  if (prefixes.remap !== undefined || prefixes.concurrent) {
    throw cursor.error('REMAP and CONCURRENT belong on the PCORE side', position);
  }
  return parseArray(cursor, word === 'SCRATCH' ? 'SCRATCH' : 'MEM', prefixes);
}

function parsePrefixes(cursor: Cursor): Prefixes {
  const prefixes: Prefixes = {};
  for (;;) {
    if (cursor.acceptKeyword('DTYPE')) [prefixes.type] = cursor.list(() => parseType(cursor), 1, 1);
    else if (cursor.acceptKeyword('FOR'))
      prefixes.loops = { ...prefixes.loops, ...parseLoop(cursor, prefixes) };
    else if (cursor.acceptKeyword('PAD')) [prefixes.pad] = cursor.arguments(1);
    else if (cursor.acceptKeyword('REMAP')) [prefixes.remap] = cursor.arguments(1);
    else if (cursor.acceptKeyword('REPEAT')) prefixes.repeat = true;
    else if (cursor.acceptKeyword('LATEST')) prefixes.latest = true;
    else if (cursor.acceptKeyword('CONCURRENT')) prefixes.concurrent = true;
    else return prefixes;
  }
}

function parseType(cursor: Cursor): DataType | Slot {
  const span = cursor.span(')');
  const text = cursor.textOf(span);
  const name = text.toUpperCase();
  if (isDataType(name)) return name;
  if (!/^\w+$/.test(text)) cursor.noteUnportable('DTYPE takes a type name or one variable', span.start);
  return cursor.slotOf(span);
}

function parseLoop(cursor: Cursor, { loops = {} }: Prefixes): Record<string, Range<Slot>> {
  cursor.expect('(');
  const position = cursor.here();
  const name = cursor.take(NAME);
  if (!name) throw cursor.unexpected('the name of a FOR variable');
  if (Object.hasOwn(loops, name))
    throw cursor.error(`there are two FOR variables called '${name}'`, position);
  cursor.expect('=');
  const range = parseRange(cursor, ')');
  return { [name]: typeof range === 'number' ? { first: range, last: range } : range };
}

/** Reads up to and including `end`. */
export function parseRange(cursor: Cursor, end: string): Slot | Range<Slot> {
  const parts: (Slot | undefined)[] = [];
  do {
    const span = cursor.span(`:,${end}`);
    if (outsideBrackets(cursor.textOf(span)).includes('?')) {
      cursor.noteUnportable("this '?:' is read as a range; put it in brackets", span.start);
    }
    parts.push(span.start === span.end ? undefined : cursor.slotOf(span));
  } while (parts.length < 3 && cursor.accept(':'));
  const [first, second, third] = parts;
  if (parts.length === 1 && first === undefined) throw cursor.unexpected('an index');
  if (cursor.sees(',')) throw cursor.error('each dimension takes its own brackets');
  cursor.expect(end);
  if (parts.length === 1) return first as Slot;
  return parts.length === 2 ? { first, last: second } : { first, step: second, last: third };
}

function parseIndices(cursor: Cursor, { loops = {} }: Prefixes): Index<Slot>[] {
  const indices: Index<Slot>[] = [];
  while (cursor.accept('[')) {
    const word = cursor.peek(/(\w+|[*$])(?=\s*\])/y) ?? '';
    const isSpecial = word === '*' || word === PLACEHOLDER || Object.hasOwn(loops, word);
    indices.push(isSpecial && cursor.take(/\S+?\s*\]/y) ? word : parseRange(cursor, ']'));
  }
  return indices;
}

const SIZEOF_OR_CAST = /(\bsizeof|\((unsigned|int|long|u?int\d+_t|\s)+\))\s*$/;

function parseArray(cursor: Cursor, space: ArrayTemplate['space'], prefixes: Prefixes): ArrayTemplate {
  cursor.expect('(');
  const address = cursor.plainArgument({ ...cursor.span(',)'), isAddress: true });
  const dimensions: Dimension<Slot>[] = [];
  let overlay: ArrayTemplate['overlay'];
  while (!overlay && cursor.accept(',')) {
    const span = cursor.span(',)');
    const opening = cursor.sees(')') ? overlayOpening(cursor.textOf(span)) : undefined;
    if (opening === undefined) {
      dimensions.push(dimensionOf(cursor, span));
      continue;
    }
    if (space === 'SCRATCH' && dimensions.length > 0) {
      cursor.noteUnportable('only MEM can have an overlay after other dimensions', span.start);
    }
    cursor.position = span.start + opening;
    const size = cursor.slotOf({ start: span.start, end: cursor.position });
    overlay = { size, dimensions: cursor.list(() => dimensionOf(cursor, cursor.span(',)'))) };
  }
  cursor.expect(')');
  if (!cursor.sees('[')) throw cursor.unexpected("'['");
  return { ...prefixes, space, address, dimensions, overlay, index: parseIndices(cursor, prefixes) };
}

/** Where the brackets of `size(d1, d2)` open, if that is what the text is. */
function overlayOpening(text: string): number | undefined {
  if (!text.endsWith(')')) return undefined;
  let opening = text.length - 1;
  for (let depth = 1; depth > 0; ) {
    opening--;
    depth += Number(text[opening] === ')') - Number(text[opening] === '(');
  }
  const size = text.slice(0, opening);
  return /[\w)\]]\s*$/.test(size) && !SIZEOF_OR_CAST.test(size) ? opening : undefined;
}

function dimensionOf(cursor: Cursor, span: Span): Dimension<Slot> {
  if (!/[^+]\+$/.test(cursor.textOf(span))) return cursor.plainArgument(span);
  return { unchecked: cursor.plainArgument({ start: span.start, end: span.end - 1 }) };
}

function parsePcore(cursor: Cursor, prefixes: Prefixes): PcoreTemplate {
  const grid = cursor.sees('(') ? cursor.list(() => cursor.optionalArgument(), 1, 2) : [undefined];
  if (!cursor.sees('[')) throw cursor.unexpected("'['");
  const outer = parseIndices(cursor, prefixes);
  // The word THREAD may be left out.
  const threads = outer.slice(grid.length);
  let threadGrid: Slot[] | undefined;
  cursor.expect('.');
  if (cursor.peekKeyword() === 'THREAD') {
    const position = cursor.here();
    if (cursor.take(NAME) !== 'THREAD') cursor.noteUnportable('THREAD must be in capitals', position);
    if (cursor.sees('(')) threadGrid = cursor.arguments(1, 2);
    threads.push(...parseIndices(cursor, prefixes));
    cursor.expect('.');
  }
  const variable = cursor.take(SCOPED_NAME) ?? cursor.take(/root\.constant\b/y);
  if (!variable) throw cursor.unexpected('class::variable');
  const cast = cursor.sees('(') ? cursor.arguments(1, Number.POSITIVE_INFINITY) : undefined;
  const [pcores, index] = [outer.slice(0, grid.length), parseIndices(cursor, prefixes)];
  return {
    ...prefixes,
    space: 'PCORE',
    variable: withoutBlanks(variable),
    grid,
    pcores,
    threadGrid,
    threads,
    cast,
    index,
  };
}
