// The instruction frames, in the custom-2 opcode. The function codes are this project's own.

import {
  type FormDetails,
  Names,
  numberedNames,
  type Operand,
  pseudo,
  tabulate,
} from '@lanewise/toolkit/isa';
import type { Hart } from '../../cpu.ts';
import {
  alias,
  binary,
  type Definition,
  type Details,
  INPUT_ONLY,
  instruction,
  withFieldWidths,
} from '../../define.ts';
import { nameOperand, numberOperand } from '../../syntax/operands.ts';
import { Operation } from './operation.ts';
import { FIRST_GLOBAL, FIRST_LOCAL, registerName, type TensorUnit } from './unit.ts';

export const NAME = 'xtensor';
export const CUSTOM_2 = '1011011';
const PREFIX = 'sg.';

/** What setting up any instruction costs, in the units of `noteWork`. */
const FIXED_WORK = 1000;

export function unitOf(hart: Hart): TensorUnit {
  return hart.stateOf<TensorUnit>({ name: NAME, summary: '' });
}

export type RegisterKind = 'cr' | 'tr' | 'gt' | 'cr or tr' | 'gt or tr';

let knownNames: Record<RegisterKind, Names> | undefined;

export function registerOperand(field: string, kind: RegisterKind): Operand {
  knownNames ??= registerNames();
  return nameOperand(field, knownNames[kind]);
}

function registerNames(): Record<RegisterKind, Names> {
  const constants = numberedNames('ca', FIRST_LOCAL);
  const globals = numberedNames('ga', FIRST_LOCAL);
  const locals = numberedNames('ta', FIRST_GLOBAL - FIRST_LOCAL, FIRST_LOCAL);
  return {
    cr: new Names('one of ca0 to ca7', constants),
    gt: new Names('one of ga0 to ga7', globals),
    tr: new Names('one of ta8 to ta31', [...constants.map(() => undefined), ...locals]),
    'cr or tr': new Names('one of ca0 to ca7 or ta8 to ta31', [...constants, ...locals]),
    'gt or tr': new Names('one of ga0 to ga7 or ta8 to ta31', [...globals, ...locals]),
  };
}

/** The `reserved` rule of a form whose `fields` must each name a TR. */
export function onlyTensors(fields: readonly string[]): FormDetails['reserved'] {
  return (values) => {
    const wrong = fields.find((field) => values[field] < FIRST_LOCAL);
    return wrong && `${wrong} must be one of ${registerName(FIRST_LOCAL)} to ta31`;
  };
}

/**
 * An instruction under the vendor's prefix, and bare as in the manual, with any other spellings. The bare
 * ones are pseudo-instructions, which keeps a macro named `add` or `and` out of the include.
 */
export function spelled(
  syntax: string,
  bits: string,
  details: Details,
  others: readonly string[] = [],
): Definition[] {
  const { operands, reserved } = details;
  const main = instruction(PREFIX + syntax, bits, details);
  const bare = { operands, reserved, summary: details.summary, bits: withFieldWidths(bits) };
  return [
    main,
    ...others.map((other) => alias(PREFIX + other, bits, { operands, reserved, ...INPUT_ONLY })),
    ...[syntax, ...others].map((text) => pseudo(text, bare)),
  ];
}

/** The frame of an instruction that takes an x register, and an immediate or a register in bits 11:7. */
export function controlFrame(code: number, source: string, last: string): string {
  return `0000 1 01 ${binary(code, 5)} ${source} 100 ${last} ${CUSTOM_2}`;
}

export type Semantics = (operation: Operation) => void;

/** The calculation frame's groups. */
export const GROUP = {
  integer: 8,
  float: 9,
  conversion: 10,
  quantisation: 11,
  pooling: 12,
  convolution: 14,
  matrix: 15,
  cross: 16,
  copy: 17,
  indexed: 18,
} as const;

interface Slots {
  /** Bit patterns for dst, s0, s1, s2 and s3. */
  readonly registers: readonly string[];
  readonly immediate: string;
}

/**
 * A 64-bit instruction in the calculation frame. `heading` is as in the manual, such as
 * `conv out, x, w, bias, _rq`.
 */
export function calculation(
  group: number,
  code: number,
  heading: string,
  summary: string,
  semantics: Semantics,
  otherMnemonic?: string,
): Definition[] {
  const frame = ({ registers: [dst, s0, s1, s2], immediate }: Slots): string =>
    `0000 1 01 ${binary(group, 5)} ${dst} 011 ${s0} ${CUSTOM_2} ` +
    `0000 0 ${binary(code, 5)} ${immediate} ${s2} 011 ${s1} ${CUSTOM_2}`;
  return longInstruction(frame, heading, summary, semantics, otherMnemonic);
}

/** A 64-bit instruction in the load and store frame, which has room for a fifth register. */
export function transfer(code: number, heading: string, summary: string, semantics: Semantics): Definition[] {
  const frame = ({ registers: [dst, s0, s1, s2, s3], immediate }: Slots): string =>
    `0000 1 01 00 ${binary(code >> 2, 3)} ${dst} 011 ${s0} ${CUSTOM_2} ` +
    `0000 0 ${binary(code & 0b11, 2)} ${s3 === UNUSED ? `000 ${immediate}` : s3} ${s2} 011 ${s1} ${CUSTOM_2}`;
  return longInstruction(frame, heading, summary, semantics);
}

const UNUSED = '00000';
const TWO_BIT_IMMEDIATES = ['dim', 'gsize'];

/** The operands that are not of their instruction's usual kind. */
const KINDS: Readonly<Record<string, RegisterKind>> = {
  out: 'tr',
  out_cnt: 'tr',
  out_idx: 'tr',
  td: 'tr',
  ts: 'tr',
  gd: 'gt',
  gs: 'gt',
};

function longInstruction(
  frame: (slots: Slots) => string,
  heading: string,
  summary: string,
  semantics: Semantics,
  otherMnemonic?: string,
): Definition[] {
  const [mnemonic, ...names] = heading.split(/,? /);
  const roles = names.filter((name) => !name.startsWith('_'));
  const immediates = names.slice(roles.length).map((name) => name.slice(1));
  const namesGlobals = mnemonic.startsWith('ls.');
  const kindOf = (role: string): RegisterKind => KINDS[role] ?? (namesGlobals ? 'gt or tr' : 'cr or tr');
  const registers = tabulate(5, (slot) => {
    const role = roles[slot];
    if (!role) return UNUSED;
    return kindOf(role) === 'gt' ? `00 ${role}[2:0]` : `${role}[4:0]`;
  });
  const details: Details = {
    summary,
    operands: Object.fromEntries([
      ...roles.map((role) => [role, registerOperand(role, kindOf(role))]),
      ...immediates.map((name) => [name, numberOperand(name, `_${name}`)]),
    ]),
    reserved: onlyTensors(roles.filter((role) => kindOf(role) === 'tr')),
    run(hart, fields) {
      const unit = unitOf(hart);
      unit.noteWork(FIXED_WORK);
      unit.arena.releaseAll();
      semantics(new Operation(unit, fields, namesGlobals));
    },
  };
  const operands = [...roles, ...immediates].map((name) => `<${name}>`).join(', ');
  const bits = frame({ registers, immediate: immediateBits(immediates) });
  return spelled(
    `${mnemonic} ${operands}`,
    bits,
    details,
    otherMnemonic ? [`${otherMnemonic} ${operands}`] : [],
  );
}

/** The first immediate is bit 0 and the second bit 1, except that `_relu` is always bit 1. */
function immediateBits(names: readonly string[]): string {
  if (TWO_BIT_IMMEDIATES.includes(names[0])) return `${names[0]}[1:0]`;
  const [low, high] = names[0] === 'relu' ? [undefined, 'relu'] : names;
  return [high, low].map((name) => (name ? `${name}[0]` : '0')).join(' ');
}
