import { Reader } from './bytes.ts';
import { readSections } from './module.ts';

const SYMBOL_TABLE = 8;
const SYMBOL = { function: 0, data: 1, section: 3 };
const FLAG = { weak: 0x1, local: 0x2, undefined: 0x10, explicitName: 0x40 };

/** The functions and variables that an object defines for others, less inline functions and templates. */
export function definedSymbols(object: Uint8Array): string[] {
  const linking = readSections(object).find(({ name }) => name === 'linking');
  if (!linking) return [];
  const section = new Reader(linking.contents);
  section.unsigned(); // version
  while (!section.isAtEnd) {
    const id = section.byte();
    const reader = new Reader(section.sized());
    if (id === SYMBOL_TABLE)
      return reader.vector(() => readDefinition(reader)).filter((it) => it !== undefined);
  }
  return [];
}

function readDefinition(reader: Reader): string | undefined {
  const kind = reader.byte();
  const flags = reader.unsigned();
  const isDefined = !(flags & FLAG.undefined);
  if (kind !== SYMBOL.data) reader.unsigned(); // index
  const hasName =
    kind === SYMBOL.data || (kind !== SYMBOL.section && (isDefined || flags & FLAG.explicitName));
  const name = hasName ? reader.name() : undefined;
  if (kind === SYMBOL.data && isDefined) {
    reader.unsigned(); // segment
    reader.unsigned(); // offset
    reader.unsigned(); // size
  }
  const isWanted = kind === SYMBOL.function || kind === SYMBOL.data;
  return isWanted && isDefined && !(flags & (FLAG.weak | FLAG.local)) ? name : undefined;
}
