import { alias, type Fields, type Form, type InstructionDetails, instruction } from '@lanewise/toolkit/isa';
import type { LapuCpu } from '../cpu.ts';
import type { Alu, Datapath } from '../datapath.ts';
import type { Mapping, Profile } from '../profile.ts';
import { BANK_COUNT } from '../state.ts';
import type { LapuTranslator } from '../translator.ts';

export type LapuForm = Form<LapuCpu, LapuTranslator>;

/** What an instruction does, for either engine. */
export type Effect = <Z, V>(cpu: Datapath<Z, V>, fields: Fields) => void;

export type Unary = <Z, V>(alu: Alu<Z, V>, a: Z) => Z;
export type Binary = <Z, V>(alu: Alu<Z, V>, a: Z, b: Z) => Z;

/** A line of one of the manual's tables. */
export interface Row<Compute> {
  readonly subop: number;
  readonly names: Readonly<Record<Profile['dialect'], string>>;
  readonly summary: string;
  readonly compute: Compute;
}

/** `names` is the manual's mnemonic, and then that of the author's tools if it differs. */
export function row<Compute>(subop: number, names: string, summary: string, compute: Compute): Row<Compute> {
  const [manual, tools = manual] = names.split(' ');
  return { subop, names: { manual, tools }, summary, compute };
}

const OPCODES = { R: 0x01, I: 0x02, J: 0x03, S: 0x04 };

/** Bits 127:112. */
export function opcodeBits(format: keyof typeof OPCODES, subop: number): string {
  return [OPCODES[format], subop].map((byte) => byte.toString(2).padStart(8, '0')).join(' ');
}

/** The pattern for a reserved or unused bit. */
export function unusedBit({ ignoresUnusedBits }: Profile): string {
  return ignoresUnusedBits ? '.' : '0';
}

type Extras = Pick<
  InstructionDetails<LapuCpu, LapuTranslator>,
  'operands' | 'defaults' | 'illegalIn' | 'hasNoText'
>;

/** The instruction under the profile's mnemonic, and the other dialect's as an alias. */
export function define(
  profile: Profile,
  { names, summary }: Pick<Row<unknown>, 'names' | 'summary'>,
  operands: string,
  bits: string,
  effect: Effect,
  extras: Extras = {},
): LapuForm[] {
  const name = names[profile.dialect];
  const others = Object.values(names).filter((other) => other !== name);
  const hasNoText = ({ d, mbid }: Fields): boolean =>
    (profile.refusesZeroDestination && d === 0) || (profile.refusesMissingBank && mbid >= BANK_COUNT);
  return [
    instruction<LapuCpu, LapuTranslator>(`${name} ${operands}`, bits, {
      hasNoText,
      ...extras,
      summary,
      run: effect,
      translate: effect,
    }),
    ...others.map((other) => alias(`${other} ${operands}`, bits, { preferred: false })),
  ];
}

/** An R-type instruction. One with no `<sB>` or `<vB>` leaves rs2 unused. */
export function registerType(
  profile: Profile,
  mapping: Mapping,
  entry: Row<unknown>,
  operands: string,
  effect: Effect,
  extras?: Extras,
): LapuForm[] {
  const unused = unusedBit(profile);
  const rs2 = operands.endsWith('B>') ? 'bbb' : `${unused}*3`;
  const bits = `${opcodeBits('R', entry.subop)} ${unused}*14 ${profile.mappings[mapping]} ddd aaa ${rs2} ${unused}*87`;
  return define(profile, entry, operands, bits, effect, extras);
}
