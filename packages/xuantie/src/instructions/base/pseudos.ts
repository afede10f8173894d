import type { Pseudo } from '@lanewise/toolkit/isa';
import { converted } from '../../syntax/operands.ts';
import { expansion, listing, syntax } from '../define.ts';
import { RZ } from './fields.ts';

const LARGEST_ADDEND = 4096;

/** Those of table 3.8 in the manual that are not one instruction under another name. */
export function pseudos(): Pseudo[] {
  const word = converted('n', '', { min: -(2 ** 31), max: 2 ** 32 - 1 }, (value) => value >>> 0);
  const half = converted('n', '', { min: 0, max: 0xffff }, Number);
  return [
    expansion(listing('lrw', RZ, word), 'Load a 32-bit constant or address', ({ z, n = 0 }) => [
      `movih r${z}, ${n >>> 16}`,
      `ori r${z}, r${z}, ${n & 0xffff}`,
    ]),
    expansion(listing('neg', RZ), 'Negate', ({ z }) => [`not r${z}`, `addi r${z}, 1`]),
    expansion(syntax`rotlc ${RZ}, 1`, 'Rotate left through C', ({ z }) => [`addc r${z}, r${z}`]),
    expansion(listing('rsubi', RZ, half), 'Z = N - Z', ({ z, n = 0 }) => [
      `not r${z}`,
      ...additions(z, n + 1),
    ]),
  ];
}

function additions(z: number, amount: number): string[] {
  if (amount <= LARGEST_ADDEND) return [`addi r${z}, ${amount}`];
  return [`addi r${z}, ${LARGEST_ADDEND}`, ...additions(z, amount - LARGEST_ADDEND)];
}
