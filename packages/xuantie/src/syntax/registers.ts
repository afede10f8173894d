import { Names, numberedNames } from '@lanewise/toolkit/isa';
import { GENERAL_REGISTERS, LR, SP, VECTOR_REGISTERS } from '../state.ts';

function run(prefix: string, firstName: number, firstRegister: number, count: number): [string, number][] {
  return numberedNames(prefix, count, firstName).map((name, k) => [name, firstRegister + k]);
}

/** The names of ABI V2, from table 3.10 of the manual. */
export const REGISTER_ALIASES: Readonly<Record<string, number>> = {
  ...Object.fromEntries([...run('a', 0, 0, 4), ...run('l', 0, 4, 8), ...run('t', 0, 12, 2)]),
  ...Object.fromEntries([...run('l', 8, 16, 2), ...run('t', 2, 18, 8)]),
  sp: SP,
  lr: LR,
  rgb: 28,
  rdb: 28,
  gb: 28,
  rtb: 29,
  svbr: 30,
  tls: 31,
};

export const GENERAL_NAMES = new Names(
  'a general register',
  numberedNames('r', GENERAL_REGISTERS),
  REGISTER_ALIASES,
);
export const VECTOR_NAMES = new Names('a vector register', numberedNames('vr', VECTOR_REGISTERS));

export function isRegisterName(name: string): boolean {
  return GENERAL_NAMES.values.has(name) || VECTOR_NAMES.values.has(name);
}
