import { ELEMENT_TYPES, type ElementType, elementBytes, isElementType } from '../../data/elements.ts';
import { LanewiseError } from '../../errors.ts';
import { byteSize } from '../../format.ts';
import type { Machine } from '../../machine/machine.ts';
import { didYouMean } from '../../suggest.ts';
import { MOST_BINARY_BYTES } from '../files.ts';
import { parseInteger } from '../flags.ts';
import { extentOf } from '../symbol-extent.ts';

export interface MemoryPlace {
  readonly address: number;
  /** The symbol that the address was given by, and how many of its bytes lie from there on. */
  readonly symbol?: { readonly name: string; readonly bytesLeft: number };
}

/** A parsed `PLACE[:TYPE[:COUNT]]`. */
export interface Where {
  /** A register's name in lower case, or a place in memory. */
  readonly place: string | MemoryPlace;
  readonly type?: ElementType;
  readonly shape?: readonly number[];
}

export function parseWhere(machine: Machine, text: string): Where {
  const [name, typeName, count, ...rest] = text.split(':');
  if (name === '' || rest.length > 0) throw new LanewiseError('expected PLACE[:TYPE[:COUNT]]');
  const { banks, registers } = machine;
  if (banks.names.length > 0 && !registers.has(name)) {
    const hint = didYouMean(name, [...registers.names, ...banks.names]);
    throw new LanewiseError(`there is no register or bank '${name}'${hint}`);
  }
  const place = registers.has(name) ? name.toLowerCase() : parseAddress(machine, name, 'register or symbol');
  const type = typeName === undefined ? undefined : parseType(typeName);
  const where = { place, type, shape: count === undefined ? undefined : parseShape(count) };
  if ((bytesOf(where) ?? 0) > MOST_BINARY_BYTES) {
    throw new LanewiseError(`that is more than the limit of ${byteSize(MOST_BINARY_BYTES)}`);
  }
  return where;
}

export function countOf({ shape }: Where): number | undefined {
  return shape?.reduce((count, extent) => count * extent, 1);
}

export function bytesOf(where: Where): number | undefined {
  const count = countOf(where);
  return count && where.type && count * elementBytes(where.type);
}

/** A number, or `symbol[+offset]`. `wanted` says what a name could have been. */
function parseAddress(machine: Machine, text: string, wanted: 'symbol' | 'register or symbol'): MemoryPlace {
  const number = parseInteger(text);
  if (number !== undefined && number >= 0n) return { address: Number(number) };
  const [, name = text, offsetText = '0'] = /^(.+?)([+-]\d\w*)$/.exec(text) ?? [];
  const offset = parseInteger(offsetText);
  if (offset === undefined) throw new LanewiseError(`'${offsetText}' is not an offset`);
  const { program } = machine;
  const symbols = program?.symbols.map((symbol) => symbol.name) ?? [];
  if (!program || !symbols.includes(name)) {
    const candidates = wanted === 'symbol' ? symbols : [...symbols, ...machine.registers.names];
    throw new LanewiseError(`there is no ${wanted} '${name}'${didYouMean(name, candidates)}`);
  }
  const bytesLeft = extentOf(program, name, 'data') - Number(offset);
  return { address: machine.addressOf(name) + Number(offset), symbol: { name, bytesLeft } };
}

/** An integer, or the address of `symbol[+offset]`. */
export function parseScalar(machine: Machine, text: string): bigint {
  const integer = parseInteger(text);
  if (integer !== undefined) return integer;
  if (!/^[+-]?\.?\d|^$/.test(text)) return BigInt(parseAddress(machine, text, 'symbol').address);
  throw new LanewiseError(`'${text}' is not an integer; a float or lanes need a type, such as f32`);
}

export function parseType(text: string): ElementType {
  const type = text.toLowerCase();
  if (isElementType(type)) return type;
  throw new LanewiseError(`'${text}' is not a type; the types are ${ELEMENT_TYPES.join(', ')}`);
}

export function parseShape(text: string): number[] {
  const extents = /^0x[\da-f]+$/i.test(text) ? [text] : text.split(/x/i);
  const shape = extents.map((extent) => Number(parseInteger(extent) ?? 0));
  if (shape.every((extent) => extent > 0)) return shape;
  throw new LanewiseError(`'${text}' is not a count such as 64, or a shape such as 8x8`);
}
