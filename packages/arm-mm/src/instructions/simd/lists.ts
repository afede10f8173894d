import type { Operand } from '@lanewise/toolkit/isa';
import { registerList } from '../../syntax/lists.ts';

const REGISTER_COUNT = 32;

/** Register `i` of a list, which wraps from 31 to 0. */
export function listMember(first: number, i: number): number {
  return (first + i) % REGISTER_COUNT;
}

export interface VectorList {
  /** A placeholder that reads as in the manual, such as `<{ Vt.4s, Vt2.4s }>`. */
  readonly syntax: string;
  readonly operands: Readonly<Record<string, Operand>>;
}

export function vectorList(field: string, count: number, suffix: string): VectorList {
  let members = `V${field}.${suffix}`;
  for (let i = 2; i <= count; i++) members += `, V${field}${i}.${suffix}`;
  const placeholder = `{ ${members} }`;
  return {
    syntax: `<${placeholder}>`,
    operands: { [placeholder]: registerList({ bank: 'V', field, count, suffix }) },
  };
}
