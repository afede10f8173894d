import {
  immediateOperand,
  Names,
  namedOperand,
  type Operand,
  type OperandSyntax,
} from '@lanewise/toolkit/isa';
import { CONDITION_SYNONYMS, CONDITIONS } from '../conditions.ts';
import { labelOperand } from './addresses.ts';
import { isRegisterName, REGISTERS } from './registers.ts';

export const CONDITION_NAMES = new Names(
  'a condition',
  CONDITIONS,
  Object.fromEntries(
    Object.entries(CONDITION_SYNONYMS).map(([name, same]) => [name, CONDITIONS.indexOf(same)]),
  ),
);

const SHIFT_NAMES = new Names('a shift', ['lsl', 'lsr', 'asr', 'ror']);

const SPECIAL: Readonly<Record<string, Operand>> = {
  label: labelOperand('offset'),
  cond: namedOperand('c', CONDITION_NAMES, 'the condition'),
  shift: namedOperand('s', SHIFT_NAMES, 'the shift'),
};

/**
 * Placeholders read as in Arm's manual. Capitals pick a register bank and the rest names the field,
 * as in `<Xd|SP>` or `<Vn>`. Any other lower-case name is a number in the field of that name.
 */
export const OPERAND_SYNTAX: OperandSyntax = {
  isReservedName: isRegisterName,

  operand(placeholder) {
    if (Object.hasOwn(SPECIAL, placeholder)) return SPECIAL[placeholder];
    if (/^[a-z]\w*$/.test(placeholder)) return immediateOperand(placeholder);
    const [, bank, field, orSp = ''] = /^([A-Z]+)([a-z]\w*)(\|SP)?$/.exec(placeholder) ?? [];
    const names = REGISTERS[`${bank}${orSp}` as keyof typeof REGISTERS];
    return names && namedOperand(field, names);
  },
};
