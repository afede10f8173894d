import { integerOps } from '@lanewise/toolkit/isa';
import type { IntegerOps } from '@lanewise/toolkit/wasm';

/** The W or the X variant of an instruction. */
export interface Width {
  readonly bits: 32 | 64;
  /** The `sf` bit of the encoding. */
  readonly sf: '0' | '1';
  /** The register bank, for placeholders. */
  readonly R: 'W' | 'X';
  readonly ops: IntegerOps<'i32' | 'i64'>;
  /** The pattern of a 6-bit field that holds a bit position, and so has a top bit of 0 for W. */
  position(field: string): string;
}

export const W: Width = {
  bits: 32,
  sf: '0',
  R: 'W',
  ops: integerOps(32),
  position: (field) => `0 ${field}[4:0]`,
};
export const X: Width = {
  bits: 64,
  sf: '1',
  R: 'X',
  ops: integerOps(64),
  position: (field) => `${field}[5:0]`,
};

export const WIDTHS = [W, X];
