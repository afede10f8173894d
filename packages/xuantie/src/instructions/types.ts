import type { IntegerType } from '@lanewise/numerics';
import type { Range } from '../syntax/operands.ts';
import type { Letter, Parameter, ValueType } from './operation.ts';

export function signedTypes(...widths: readonly number[]): IntegerType[] {
  return widths.map((bits) => ({ bits, signed: true }));
}

export function bothSigns(...widths: readonly number[]): IntegerType[] {
  return [true, false].flatMap((signed) => widths.map((bits) => ({ bits, signed })));
}

export const doubled = ({ bits, signed }: IntegerType): IntegerType => ({ bits: 2 * bits, signed });
export const halved = ({ bits, signed }: IntegerType): IntegerType => ({ bits: bits / 2, signed });
export const asSigned = ({ bits }: IntegerType): IntegerType => ({ bits, signed: true });

/** As many lanes as fill `totalBits`. */
export function vectorType({ bits, signed }: IntegerType, totalBits = 128, stem = 'int'): ValueType {
  const count = totalBits / bits;
  const isFloat = stem === 'float';
  return { bits, signed, count, isFloat, cName: `${signed || isFloat ? '' : 'u'}${stem}${bits}x${count}_t` };
}

export function scalarType({ bits, signed }: IntegerType): ValueType {
  return { bits, signed, count: 1, cName: `${signed ? '' : 'u'}int${bits}_t` };
}

export const INT: ValueType = scalarType({ bits: 32, signed: true });

export function inVector(name: Letter, type: ValueType, places: string): Parameter {
  return { name, type, holder: 'vector', places };
}

export function inGeneral(name: Letter, type: ValueType, places: string): Parameter {
  return { name, type, holder: 'general', places };
}

export function asImmediate(
  name: Letter,
  places: string,
  min: number,
  max: number,
  windows?: number[],
): Parameter & { range: Range } {
  return { name, type: INT, holder: 'immediate', places, range: { min, max, step: 1 }, windows };
}
