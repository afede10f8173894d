import { bf16, e4m3, e5m2, type FloatFormat, f16, f32 } from '@lanewise/numerics';

/** The five type bits of a descriptor: integer, width and subtype. */
export const TYPE_CODES = {
  uint4: 0b1_101_0,
  int4: 0b1_101_1,
  uint8: 0b1_000_0,
  int8: 0b1_000_1,
  uint16: 0b1_001_0,
  int16: 0b1_001_1,
  uint32: 0b1_010_0,
  int32: 0b1_010_1,
  e5m2: 0b0_000_0,
  e4m3: 0b0_000_1,
  f16: 0b0_001_0,
  bf16: 0b0_001_1,
  f32: 0b0_010_0,
} as const;

export type TypeName = keyof typeof TYPE_CODES;

const INTEGER_BIT = 0b1_000_0;

/** By the width code. `floats` is by the subtype. */
const WIDTHS: Readonly<Record<number, { bits: number; floats: readonly FloatFormat<number>[] }>> = {
  0: { bits: 8, floats: [e5m2, e4m3] },
  1: { bits: 16, floats: [f16, bf16] },
  2: { bits: 32, floats: [f32, f32] },
  5: { bits: 4, floats: [] },
};

/** A width and a subtype. The instruction decides whether to read it as an integer or as a float. */
export interface ElementType {
  /** For messages, which go by the descriptor's integer bit. */
  readonly name: string;
  readonly bits: number;
  readonly signed: boolean;
  readonly format: FloatFormat<number> | undefined;
}

/** Undefined for a reserved code. */
export function typeOfCode(code: number): ElementType | undefined {
  const width = WIDTHS[(code >> 1) & 0b111];
  if (!width) return undefined;
  const subtype = code & 1;
  const format = width.floats[subtype];
  const name = code & INTEGER_BIT || !format ? `${subtype ? '' : 'u'}int${width.bits}` : format.name;
  return { name, bits: width.bits, signed: subtype === 1, format };
}

export function typeNamed(name: TypeName): ElementType {
  return typeOfCode(TYPE_CODES[name]) as ElementType;
}

export function isIntegerName(name: TypeName): boolean {
  return (TYPE_CODES[name] & INTEGER_BIT) !== 0;
}
