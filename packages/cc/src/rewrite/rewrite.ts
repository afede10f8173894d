import { TYPE_CODES } from '@lanewise/toolkit/internal';
import { NO_SITE } from '../dwarf/sites.ts';
import { Reader, Writer } from '../wasm/bytes.ts';
import { encodeFunction } from '../wasm/code.ts';
import type { FunctionBody } from '../wasm/instruction.ts';
import { HEADER_BYTES, KIND, type LinkedModule, SECTION } from '../wasm/module.ts';
import { OP } from '../wasm/opcodes.ts';
import { makeResumable } from './coroutines.ts';
import { ADDED_GLOBALS, exportNameOf, type GlobalIndices, type GlobalName } from './globals.ts';
import { addGuards } from './guards.ts';
import { repairNarrowing } from './narrowing.ts';
import { countSteps } from './steps.ts';

/** Ascending offsets in the code section, each with the number that holds from there to the next. */
export interface CodeMap {
  readonly offsets: number[];
  readonly values: number[];
}

export interface Rewritten {
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** Where the code section's contents start in `wasm`. */
  readonly codeStart: number;
  readonly siteAt: CodeMap;
  readonly functionAt: CodeMap;
}

const ADDED_NAMES = Object.keys(ADDED_GLOBALS) as (keyof typeof ADDED_GLOBALS)[];
const MUTABLE = 1;

/** Repairs `bodies`, adds coroutines, guards and the step count, and encodes the module without its debug data. */
export function rewrite(
  module: LinkedModule,
  bodies: FunctionBody[],
  suspending: readonly string[],
): Rewritten {
  const globals = numberGlobals(module);
  // This comes first, so that the frames it pushes are guarded and the step count is not saved in them.
  makeResumable(module, bodies, suspending, globals);
  for (const body of bodies) {
    repairNarrowing(body);
    addGuards(body, globals);
    countSteps(body, globals);
  }

  const { code, ...maps } = encodeCode(bodies);
  const writer = new Writer();
  writer.append(module.bytes.subarray(0, HEADER_BYTES));
  let codeStart = 0;
  for (const { id, contents } of module.sections) {
    if (id === SECTION.custom) continue;
    writer.byte(id);
    if (id === SECTION.global) writer.sized(extend(contents, defineGlobal));
    else if (id === SECTION.export)
      writer.sized(extend(contents, (to, name) => exportGlobal(to, name, globals)));
    else writer.sized(id === SECTION.code ? code : contents);
    if (id === SECTION.code) codeStart = writer.length - code.length;
  }
  return { wasm: writer.bytes, codeStart, ...maps };
}

function numberGlobals(module: LinkedModule): GlobalIndices {
  const first = new Reader(module.section(SECTION.global)).unsigned();
  const stackPointer = module.exports.find(({ name }) => name === exportNameOf('stackPointer'))?.index;
  return {
    stackPointer,
    ...Object.fromEntries(ADDED_NAMES.map((name, i) => [name, first + i])),
  } as GlobalIndices;
}

function encodeCode(bodies: readonly FunctionBody[]): {
  code: Uint8Array;
  siteAt: CodeMap;
  functionAt: CodeMap;
} {
  const siteAt: CodeMap = { offsets: [], values: [] };
  const functionAt: CodeMap = { offsets: [], values: [] };
  const writer = new Writer();
  writer.unsigned(bodies.length);
  for (const body of bodies) {
    // A function's first line also stands for the code that was put before it.
    const own: CodeMap = { offsets: [0], values: [body.code.find(({ site }) => site)?.site ?? NO_SITE] };
    const bytes = encodeFunction(body, (offset, site) => site && mark(own, offset, site));
    writer.sized(bytes);
    const start = writer.length - bytes.length;
    mark(functionAt, start, body.index);
    for (const [i, offset] of own.offsets.entries()) mark(siteAt, start + offset, own.values[i]);
  }
  return { code: writer.bytes, siteAt, functionAt };
}

function mark({ offsets, values }: CodeMap, offset: number, value: number): void {
  if (values.at(-1) === value) return;
  offsets.push(offset);
  values.push(value);
}

/** A section with one more entry for each added global. */
function extend(
  section: Uint8Array,
  write: (to: Writer, name: keyof typeof ADDED_GLOBALS) => void,
): Uint8Array {
  const reader = new Reader(section);
  const writer = new Writer();
  writer.unsigned(reader.unsigned() + ADDED_NAMES.length);
  writer.append(section.subarray(reader.position));
  for (const name of ADDED_NAMES) write(writer, name);
  return writer.bytes;
}

function defineGlobal(writer: Writer, name: keyof typeof ADDED_GLOBALS): void {
  const type = ADDED_GLOBALS[name];
  writer.append([TYPE_CODES[type], MUTABLE, type === 'i64' ? OP.i64Const : OP.i32Const, 0, OP.end]);
}

function exportGlobal(writer: Writer, name: GlobalName, globals: GlobalIndices): void {
  writer.name(exportNameOf(name));
  writer.byte(KIND.global);
  writer.unsigned(globals[name]);
}
