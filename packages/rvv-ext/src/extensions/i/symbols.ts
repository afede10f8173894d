import { type Operand, type Pseudo, pseudo } from '@lanewise/toolkit/isa';
import { highPart, lowPart } from '../../syntax/relocations.ts';

/** A symbol that only a linker would look at. */
export const IGNORED_SYMBOL: Operand = {
  parse: (parser) => !!parser.match(/[^)]+/y) || parser.expected('a symbol'),
  print: () => '0',
};

/** An `auipc` to the register `base`, and the instruction that adds the rest of the distance. */
export function pcRelativePair(base: number, distance: number, second: (low: bigint) => string): string[] {
  return [`auipc x${base}, ${highPart(BigInt(distance))}`, second(lowPart(BigInt(distance)))];
}

/** A load or store at a symbol, with a last operand that is free to hold the address. */
export function accessAtSymbol(name: string, field: 'rs2' | 'fd' | 'fs2'): Pseudo {
  const file = field === 'rs2' ? 'x' : 'f';
  return pseudo(`${name} <${field}>, <symbol>, <rs1>`, {
    summary: 'Access memory at a symbol, with a scratch register',
    expand: ({ rs1, offset, [field]: register }) =>
      pcRelativePair(rs1, offset, (low) => `${name} ${file}${register}, ${low}(x${rs1})`),
  });
}
