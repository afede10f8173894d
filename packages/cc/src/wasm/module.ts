import { TYPE_CODES, type ValueType } from '@lanewise/toolkit/internal';
import { Reader } from './bytes.ts';

export const HEADER_BYTES = 8;
export const SECTION = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  global: 6,
  export: 7,
  element: 9,
  code: 10,
};
export const KIND = { function: 0, global: 3 };

export interface Section {
  readonly id: number;
  /** Only custom sections have one. */
  readonly name?: string;
  readonly contents: Uint8Array;
}

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly result?: ValueType;
}

export interface Import {
  readonly module: string;
  readonly name: string;
}

export interface Export {
  readonly name: string;
  readonly kind: number;
  readonly index: number;
}

export function readSections(bytes: Uint8Array): Section[] {
  const reader = new Reader(bytes, HEADER_BYTES);
  const sections: Section[] = [];
  while (!reader.isAtEnd) {
    const id = reader.byte();
    const body = new Reader(reader.sized());
    const name = id === SECTION.custom ? body.name() : undefined;
    sections.push({ id, name, contents: body.bytes.subarray(body.position) });
  }
  return sections;
}

const TYPES_BY_CODE = new Map(Object.entries(TYPE_CODES).map(([type, code]) => [code, type as ValueType]));

export function valueType(code: number): ValueType {
  const type = TYPES_BY_CODE.get(code);
  if (!type) throw new Error(`unknown WebAssembly type ${code}`);
  return type;
}

const FUNCTION_NAMES = 1;

/** A module as the linker writes it: it imports only functions, and has one table. */
export class LinkedModule {
  readonly bytes: Uint8Array;
  readonly sections: readonly Section[];
  readonly types: readonly Signature[];
  /** These are the first functions. */
  readonly imports: readonly Import[];
  /** The index in `types` of each function. */
  readonly functionTypes: number[] = [];
  readonly exports: readonly Export[];
  /** The function that each function pointer stands for. */
  readonly table = new Map<number, number>();
  /** By function. C++ names are demangled. */
  readonly names: string[] = [];

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.sections = readSections(bytes);
    this.types = this.entries(SECTION.type, readSignature);
    this.imports = this.entries(SECTION.import, (reader) => {
      const entry = { module: reader.name(), name: reader.name() };
      if (reader.byte() !== KIND.function) throw new Error(`the import '${entry.name}' is not a function`);
      this.functionTypes.push(reader.unsigned());
      return entry;
    });
    this.entries(SECTION.function, (reader) => this.functionTypes.push(reader.unsigned()));
    this.exports = this.entries(SECTION.export, (reader) => {
      return { name: reader.name(), kind: reader.byte(), index: reader.unsigned() };
    });
    this.entries(SECTION.element, (reader) => this.readElements(reader));
    this.readNames(new Reader(this.section('name')));
  }

  /** Empty if there is no such section. */
  section(idOrName: number | string): Uint8Array {
    const found = this.sections.find(({ id, name }) => id === idOrName || name === idOrName);
    return found?.contents ?? new Uint8Array(0);
  }

  entries<Entry>(id: number, readEntry: (reader: Reader) => Entry): Entry[] {
    const reader = new Reader(this.section(id));
    return reader.isAtEnd ? [] : reader.vector(() => readEntry(reader));
  }

  signatureOf(functionIndex: number): Signature {
    return this.types[this.functionTypes[functionIndex]];
  }

  private readElements(reader: Reader): void {
    // The segment's flags, then `i32.const first` and `end`.
    reader.take(2);
    let pointer = reader.signed();
    reader.take(1);
    reader.vector(() => this.table.set(pointer++, reader.unsigned()));
  }

  private readNames(section: Reader): void {
    while (!section.isAtEnd) {
      const id = section.byte();
      const reader = new Reader(section.sized());
      if (id !== FUNCTION_NAMES) continue;
      for (const [index, name] of reader.vector(() => [reader.unsigned(), reader.name()] as const)) {
        this.names[index] = name;
      }
    }
  }
}

function readSignature(reader: Reader): Signature {
  reader.byte();
  const parameters = reader.vector(() => valueType(reader.byte()));
  const [result] = reader.vector(() => valueType(reader.byte()));
  return { parameters, result };
}
