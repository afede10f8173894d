import {
  type Callable,
  type Code,
  type DefinedFunction,
  type ImportedFunction,
  type Label,
  type Signature,
  TYPE_CODES,
  unsignedLeb,
} from './code.ts';

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 };
const KINDS = { function: 0, table: 1, memory: 2 };
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const MINIMUM_ONLY = 0;
const END = 0x0b;

/** A host that does not know this custom section passes over it. */
const BRANCH_HINTS = 'metadata.code.branch_hint';

/**
 * Encodes a module that exports `main`, along with the functions it calls. It imports `memory`,
 * the `imports` and, if it calls through it, `table` from `host`. Promising the memory's size lets the compiler drop its
 * checks on fixed addresses.
 */
export function encodeModule(
  main: DefinedFunction,
  imports: readonly ImportedFunction[],
  memoryPages: number,
): Uint8Array<ArrayBuffer> {
  const encoder = new FunctionEncoder(imports);
  const mainIndex = encoder.functionIndex(main);
  const bodies: number[][] = [];
  // Encoding a body may add the functions that it calls.
  for (const defined of encoder.defined) bodies.push(encoder.encode(defined));

  const importEntries = [
    [...name('host'), ...name('memory'), KINDS.memory, MINIMUM_ONLY, ...unsignedLeb(memoryPages)],
    ...(encoder.usesTable
      ? [[...name('host'), ...name('table'), KINDS.table, FUNCTION_REFERENCE, MINIMUM_ONLY, 0]]
      : []),
    ...imports.map((it) => [...name('host'), ...name(it.importName), KINDS.function, encoder.typeIndex(it)]),
  ];
  const functionEntries = encoder.defined.map((defined) => unsignedLeb(encoder.typeIndex(defined)));
  return new Uint8Array(
    MAGIC_AND_VERSION.concat(
      section(SECTIONS.type, encoder.types),
      section(SECTIONS.import, importEntries),
      section(SECTIONS.function, functionEntries),
      section(SECTIONS.export, [[...name('main'), KINDS.function, ...unsignedLeb(mainIndex)]]),
      [SECTIONS.custom].concat(sized(name(BRANCH_HINTS).concat(vector(encoder.hintsByFunction)))),
      section(SECTIONS.code, bodies.map(sized)),
    ),
  );
}

class FunctionEncoder {
  readonly defined: DefinedFunction[] = [];
  readonly types: number[][] = [];
  readonly hintsByFunction: number[][] = [];
  usesTable = false;
  private readonly functions: Callable[];
  private readonly scopes: (Label | undefined)[] = [];
  private bytes: number[] = [];
  private hints: number[][] = [];

  constructor(imports: readonly ImportedFunction[]) {
    this.functions = [...imports];
  }

  functionIndex(callee: Callable): number {
    const index = this.functions.indexOf(callee);
    if (index >= 0) return index;
    if ('importName' in callee) throw new Error(`'${callee.importName}' is called but not imported`);
    this.defined.push(callee);
    return this.functions.push(callee) - 1;
  }

  typeIndex({ parameters, result }: Signature): number {
    const type = [
      FUNCTION_TYPE,
      parameters.length,
      ...parameters.map((it) => TYPE_CODES[it]),
      1,
      TYPE_CODES[result],
    ];
    const index = this.types.findIndex((known) => known.join() === type.join());
    return index >= 0 ? index : this.types.push(type) - 1;
  }

  encode(defined: DefinedFunction): number[] {
    this.bytes = vector(defined.locals.map((type) => [1, TYPE_CODES[type]]));
    this.hints = [];
    this.write([defined.body, END]);
    this.hintsByFunction.push(unsignedLeb(this.functionIndex(defined)).concat(vector(this.hints)));
    return this.bytes;
  }

  private write(code: Code): void {
    if (typeof code === 'number') {
      this.bytes.push(code);
    } else if (isSequence(code)) {
      for (const part of code) this.write(part);
    } else if (code.kind === 'scope') {
      this.write(code.opening);
      this.scopes.push(code.label);
      this.write(code.body);
      this.scopes.pop();
      this.bytes.push(END);
    } else if (code.kind === 'depth') {
      this.write(unsignedLeb(this.scopes.length - 1 - this.scopes.lastIndexOf(code.label)));
    } else if (code.kind === 'function') {
      this.write(unsignedLeb(this.functionIndex(code.callee)));
    } else if (code.kind === 'signature') {
      this.usesTable = true;
      this.write(unsignedLeb(this.typeIndex(code.signature)));
    } else if (code.kind === 'hint') {
      this.hints.push([...unsignedLeb(this.bytes.length), ...sized([Number(code.isLikely)])]);
    } else {
      this.write(code.code());
    }
  }
}

function isSequence(code: Code): code is readonly Code[] {
  return Array.isArray(code);
}

/** All our names are ASCII. */
function name(text: string): number[] {
  return sized(Array.from(text, (letter) => letter.charCodeAt(0)));
}

function sized(bytes: number[]): number[] {
  return unsignedLeb(bytes.length).concat(bytes);
}

function vector(entries: number[][]): number[] {
  // `flat` is many times slower, and `concat(...entries)` can overflow the stack.
  const bytes = unsignedLeb(entries.length);
  for (const entry of entries) for (const byte of entry) bytes.push(byte);
  return bytes;
}

function section(id: number, entries: number[][]): number[] {
  return [id].concat(sized(vector(entries)));
}
