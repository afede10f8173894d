import { hex, tabulate } from '@lanewise/toolkit/isa';
import type { Decoded } from '../instructions/form.ts';
import { splitKernelDelay } from '../instructions/loop.ts';
import {
  type Address,
  type Constant,
  crossedRegisters,
  type Operand,
  type Predicate,
} from '../instructions/operands.ts';
import { registerName, UNIT_NAMES } from '../state.ts';

/** An instruction at `address`, in TI's syntax. SPKERNEL's operands depend on its loop's `interval`. */
export function printInstruction(instruction: Decoded, address: number, interval = 1): string {
  const { predicate } = instruction;
  const [mnemonic, operands] = spell(instruction, address, interval);
  const parts = [
    predicate && printPredicate(predicate),
    mnemonic.toUpperCase(),
    printUnit(instruction),
    operands.join(','),
  ];
  return parts.filter(Boolean).join(' ');
}

function spell(
  { form: { mnemonic }, operands }: Decoded,
  address: number,
  interval: number,
): [string, string[]] {
  const [first] = operands;
  const value = first?.kind === 'constant' ? first.value : undefined;
  const printed = operands.map((operand) => printOperand(operand, address));
  if (mnemonic === 'or' && value === 0) return ['mv', printed.slice(1)];
  if (mnemonic === 'mvkh') return [mnemonic, [hex((value as number) >>> 0), printed[1]]];
  if (mnemonic === 'spkernel') return [mnemonic, splitKernelDelay(value as number, interval).map(String)];
  return [mnemonic, printed];
}

function printPredicate({ register, isNegated }: Predicate): string {
  return `[${isNegated ? '!' : ''}${registerName(register)}]`;
}

export function printUnit(instruction: Decoded): string {
  const { unit } = instruction;
  if (!unit) return '';
  const path = unit.dataSide === undefined ? '' : `T${unit.dataSide + 1}`;
  return `.${unit.kind}${unit.side + 1}${crossedRegisters(instruction).length > 0 ? 'X' : path}`;
}

function printOperand(operand: Operand, address: number): string {
  switch (operand.kind) {
    case 'registers':
      return tabulate(operand.words, (word) => registerName(operand.first + word))
        .reverse()
        .join(':');
    case 'constant':
      return printConstant(operand, address);
    case 'address':
      return printAddress(operand);
    case 'control':
      return operand.name.toUpperCase();
    case 'units':
      return UNIT_NAMES.filter((_, unit) => (operand.mask >> unit) & 1).join(',');
  }
}

function printConstant({ value, isAddress }: Constant, address: number): string {
  if (!isAddress) return String(value);
  const distance = (value - address) | 0;
  return `$${distance < 0 ? '-' : '+'}${hex(Math.abs(distance))}`;
}

function printAddress({ base, update, subtracts, offset, isScaled }: Address): string {
  const sign = subtracts ? '-' : '+';
  const name = registerName(base);
  const amount = offset.kind === 'constant' ? offset.value : registerName(offset.first);
  const pointer = { none: sign + name, before: sign + sign + name, after: name + sign + sign }[update];
  return `*${pointer}${isScaled ? `[${amount}]` : `(${amount})`}`;
}
