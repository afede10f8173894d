import { Reader } from '../wasm/bytes.ts';

/** A debugging information entry, with the attributes that are numbers or strings. */
export interface Entry {
  /** From the start of its unit, as references give it. */
  readonly offset: number;
  readonly tag: number;
  readonly parent?: Entry;
  readonly attributes: ReadonlyMap<number, number | string>;
}

interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly forms: readonly (readonly [attribute: number, form: number])[];
}

const FORM = { string: 0x08, block1: 0x0a, sdata: 0x0d, strp: 0x0e, udata: 0x0f, exprloc: 0x18 };

const FORM_SIZES: Readonly<Record<number, number>> = {
  1: 4, // addr
  5: 2, // data2
  6: 4, // data4
  7: 8, // data8
  11: 1, // data1
  12: 1, // flag
  16: 4, // ref_addr
  19: 4, // ref4
  23: 4, // sec_offset
  25: 0, // flag_present
};

/** Gives the entries of each DWARF 4 unit, parents before their children. */
export function* readUnits(section: (name: string) => Uint8Array): Generator<Entry[]> {
  const info = new Reader(section('.debug_info'));
  const strings = section('.debug_str');
  while (!info.isAtEnd) {
    const start = info.position;
    info.take(info.fixed(4));
    const reader = new Reader(info.bytes.subarray(start, info.position), 4);
    reader.fixed(2); // version
    const abbreviations = readAbbreviations(new Reader(section('.debug_abbrev'), reader.fixed(4)));
    reader.byte(); // address size
    yield readEntries(reader, abbreviations, strings);
  }
}

function readAbbreviations(reader: Reader): Abbreviation[] {
  const abbreviations: Abbreviation[] = [];
  for (let code = reader.unsigned(); code !== 0; code = reader.unsigned()) {
    const tag = reader.unsigned();
    const hasChildren = reader.byte() !== 0;
    const forms: [number, number][] = [];
    do forms.push([reader.unsigned(), reader.unsigned()]);
    while (forms.at(-1)?.[0] !== 0);
    abbreviations[code] = { tag, hasChildren, forms: forms.slice(0, -1) };
  }
  return abbreviations;
}

function readEntries(reader: Reader, abbreviations: Abbreviation[], strings: Uint8Array): Entry[] {
  const entries: Entry[] = [];
  let parent: Entry | undefined;
  while (!reader.isAtEnd) {
    const offset = reader.position;
    const code = reader.unsigned();
    if (code === 0) {
      parent = parent?.parent;
      continue;
    }
    const { tag, hasChildren, forms } = abbreviations[code];
    const attributes = new Map(
      forms.map(([attribute, form]) => [attribute, readValue(reader, form, strings)]),
    );
    const entry = { offset, tag, parent, attributes };
    entries.push(entry);
    if (hasChildren) parent = entry;
  }
  return entries;
}

function readValue(reader: Reader, form: number, strings: Uint8Array): number | string {
  if (form in FORM_SIZES) return reader.fixed(FORM_SIZES[form]);
  switch (form) {
    case FORM.string:
      return reader.zeroTerminated();
    case FORM.strp:
      return new Reader(strings, reader.fixed(4)).zeroTerminated();
    case FORM.sdata:
    case FORM.udata:
      return reader.unsigned();
    case FORM.block1:
      return reader.take(reader.byte()).length;
    case FORM.exprloc:
      return reader.sized().length;
    default:
      throw new Error(`unknown DWARF form ${form}`);
  }
}
