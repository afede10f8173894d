import { bf16, type FloatFormat, f16, f32, f64 } from '@lanewise/numerics';
import { quote, TextError } from '../../text/diagnostics.ts';
import { type Dialect, StatementError } from '../dialect.ts';
import { readFloat } from '../float-literal.ts';
import type { Operands } from '../operands.ts';
import { toSigned } from '../quantity.ts';
import type { Section } from '../section.ts';
import type { Unit } from '../unit.ts';
import { type Directive, type Directives, named } from './directive.ts';
import { includeRequest } from './flow.ts';

export function dataDirectives(dialect: Dialect): Directives {
  const own = Object.entries(dialect.dataDirectives ?? {}).map(([name, size]) => [name, integers(size)]);
  return {
    ...named('.byte .dc.b', integers(1)),
    ...named('.short .hword .2byte .dc.w', integers(2)),
    ...named('.int .long .4byte .dc.l', integers(4)),
    ...named('.quad .8byte', integers(8)),
    '.octa': integers(16),
    '.word': integers(dialect.wordBytes),

    '.float16': floats(f16),
    '.bfloat16': floats(bf16),
    ...named('.float .single .dc.s', floats(f32)),
    ...named('.double .dc.d', floats(f64)),
    '.ascii': strings(1, false),
    ...named('.asciz .string .string8', strings(1, true)),
    '.string16': strings(2, true),
    '.string32': strings(4, true),
    '.base64': base64,
    '.uleb128': leb128(false),
    '.sleb128': leb128(true),
    '.incbin': includeBinary,
    ...Object.fromEntries(own),
  };
}

/** `.inst word, …` */
export function instructionWords(unit: Unit, operands: Operands): void {
  if (operands.atEnd) throw operands.expected('an instruction word');
  unit.section.requireInstructionsAllowed();
  alignInstruction(unit);
  integers(unit.assembly.dialect.wordBytes)(unit, operands);
}

/** After data of an odd size, GNU as pads with zeros so that the next instruction can run. */
export function alignInstruction({ section, assembly }: Unit): void {
  if (section.kind === 'code') section.align(assembly.dialect.instructionAlignment);
}

/** Whether `bytes` need to be stored. A bss section stores nothing, and so takes only zeros. */
export function needsStoring(section: Section, bytes: Uint8Array): boolean {
  if (section.holdsBytes) return true;
  if (bytes.every((byte) => byte === 0)) return false;
  throw new TextError(`the section ${quote(section.name)} can hold only zeros`);
}

function store(section: Section, offset: number, bytes: Uint8Array): void {
  if (needsStoring(section, bytes)) section.write(offset, bytes);
}

function append({ section }: Unit, bytes: Uint8Array): void {
  store(section, section.reserve(bytes.length), bytes);
}

/** Little-endian bytes of a value that was written at `offset`, signed or not. */
export function integerBytes(value: bigint, size: number, offset: number): Uint8Array {
  const signed = size < 8 ? toSigned(value) : value;
  const excess = signed >> BigInt(8 * size);
  if (excess !== 0n && excess !== -1n) {
    throw new StatementError(`${quote(String(signed))} does not fit in ${8 * size} bits`, offset);
  }
  const bytes = new Uint8Array(size);
  for (let i = 0; i < size; i += 4) {
    const word = Number(BigInt.asUintN(32, signed >> BigInt(8 * i)));
    for (let j = 0; j < 4 && i + j < size; j++) bytes[i + j] = word >>> (8 * j);
  }
  return bytes;
}

function integers(size: number): Directive {
  return (unit, operands) =>
    operands.list(() => {
      const reading = unit.expression(operands);
      const { section } = unit;
      const offset = section.reserve(size);
      unit.whenKnown(reading, (value) => store(section, offset, integerBytes(value, size, reading.start)));
    });
}

function floats(format: FloatFormat): Directive {
  return (unit, operands) =>
    operands.list(() => append(unit, integerBytes(readFloat(operands, format), format.width / 8, 0)));
}

function strings(unitBytes: number, isTerminated: boolean): Directive {
  return (unit, operands) =>
    operands.list(() => {
      do append(unit, widen(operands.stringBytes(), unitBytes));
      while (operands.peek() === '"');
      if (isTerminated) unit.section.reserve(unitBytes);
    });
}

function widen(bytes: Uint8Array, unitBytes: number): Uint8Array {
  if (unitBytes === 1) return bytes;
  const wide = new Uint8Array(bytes.length * unitBytes);
  for (let i = 0; i < bytes.length; i++) wide[i * unitBytes] = bytes[i];
  return wide;
}

function base64(unit: Unit, operands: Operands): void {
  operands.list(() => {
    const start = operands.index;
    const text = operands.quoted();
    if (text.length % 4 !== 0 || !/^[A-Za-z\d+/]*={0,2}$/.test(text)) {
      throw new StatementError('this string is not base64', start);
    }
    append(
      unit,
      Uint8Array.from(atob(text), (character) => character.charCodeAt(0)),
    );
  });
}

function leb128(isSigned: boolean): Directive {
  return (unit, operands) =>
    operands.list(() => {
      const reading = unit.expression(operands);
      const { section, assembly } = unit;
      if (reading.quantity.isKnown) {
        append(unit, encodeLeb128(reading.quantity.value, isSigned, 1));
        return;
      }
      // The size only ever grows from pass to pass, so it must settle.
      const size = assembly.guess(operands, reading.site, 1, (guess) => {
        const bytes = encodeLeb128(assembly.resolver.evaluateFormula(reading).value, isSigned, guess);
        if (bytes.length === guess) store(section, reading.site.offset, bytes);
        return bytes.length;
      });
      section.reserve(size);
    });
}

/** Seven bits a byte, lowest first. The top bit says that more follow. */
function encodeLeb128(value: bigint, isSigned: boolean, leastBytes: number): Uint8Array {
  const bytes: number[] = [];
  let rest = isSigned || value >= 0n ? value : BigInt.asUintN(64, value);
  for (let isLast = false; !isLast; ) {
    const group = Number(rest & 0x7fn);
    rest >>= 7n;
    const signFill = isSigned && group & 0x40 ? -1n : 0n;
    isLast = rest === signFill && bytes.length + 1 >= leastBytes;
    bytes.push(isLast ? group : group | 0x80);
  }
  return Uint8Array.from(bytes);
}

/** `.incbin "file", skip, count` */
function includeBinary(unit: Unit, operands: Operands): void {
  const { bytes } = unit.assembly.includes.file(includeRequest(operands));
  const skip = operands.hasOptional() ? Number(unit.constant(operands)) : 0;
  const count = operands.hasOptional() ? Number(unit.constant(operands)) : bytes.length - skip;
  if (skip < 0 || count < 0 || skip + count > bytes.length) {
    throw new StatementError(`the range lies outside the file, which has ${bytes.length} bytes`, 0);
  }
  append(unit, bytes.subarray(skip, skip + count));
}
