import {
  type AliasDetails,
  alias as defineAlias,
  instruction as defineInstruction,
  type Fields,
  type Form,
  type InstructionDetails,
  type Operand,
  type Options,
  type Pseudo,
  type Register,
} from '@lanewise/toolkit/isa';
import type { Hart } from './cpu.ts';
import type { Csr } from './csr.ts';
import type { Plan, Planner } from './plan.ts';
import type { HartTranslator } from './translator.ts';

export type Xlen = 32 | 64;

export type HartForm = Form<Hart, HartTranslator>;

/** An instruction, an alias or a pseudo-instruction. */
export type Definition = HartForm | Pseudo;

/**
 * One extension of the hart. Only `name` and `summary` are required.
 *
 * `Settings` holds its options. `Layout` is what is fixed once the configuration is known: where its
 * state lies, its mode bits and its sizes. `State` is one hart's view of that state. All that changes
 * must live in linear memory, where translated code and snapshots find it.
 */
export interface Extension<Settings = object, Layout = unknown, State = unknown> {
  /** As in an ISA string. A non-standard name starts with `x`. */
  readonly name: string;
  readonly summary: string;
  /** A ratified extension's version. Toolchains know those, so the macro include leaves them out. */
  readonly ratified?: string;
  /** These are switched on with it, and are laid out and built before it. */
  readonly needs?: readonly Extension[];
  /** Names that switch it on when all are present. */
  readonly impliedBy?: readonly string[];
  /** Set if it exists for only one XLEN. */
  readonly xlen?: Xlen;
  /** Names that it cannot be combined with. Overlaps between known extensions are found without this. */
  readonly conflicts?: readonly string[];
  /** Each is also an option of the library and a flag of the command line. */
  readonly options?: Options<Settings>;

  /** Claims state and mode bits, and throws a `LanewiseError` if the options do not suit each other. */
  layout?(planner: Planner, options: Settings): Layout;
  /** `hart.stateOf` already works for the extensions that it needs. */
  state?(hart: Hart, layout: Layout): State;
  /** Sets whatever is not zero after reset. */
  reset?(state: State): void;
  /** Its bits of `Hart.mode`, placed by its `ModeField`s. */
  mode?(state: State): number;
  /** Its registers, for `machine.registers`. CSRs are added from `csrs`. */
  registers?(state: State, hart: Hart): Register[];
  csrs?(layout: Layout, plan: Plan): Csr[];
  /** Operands for any extension's syntax, by the name between `<` and `>`. */
  operands?(plan: Plan): Readonly<Record<string, Operand>>;
  /** Called only when it is switched on, or to explain a word that does not decode. */
  instructions?(layout: Layout, plan: Plan): Definition[];
  /** Macros for the C preprocessor, besides `__riscv_NAME`. */
  predefined?(layout: Layout): Readonly<Record<string, string>>;
}

/**
 * Checks an extension's types. It builds nothing until an ISA string names it.
 *
 * @example
 * export const xswap = defineExtension({
 *   name: 'xswap',
 *   summary: 'Swapping',
 *   instructions: () => [
 *     instruction('swap <rd>, <rs1>', '0000000 00000 rs1 000 rd 0001011', {
 *       summary: 'Exchange two registers',
 *       run(hart, { rd, rs1 }) {
 *         const old = hart.x(rd);
 *         hart.setX(rd, hart.x(rs1));
 *         hart.setX(rs1, old);
 *       },
 *     }),
 *   ],
 * });
 */
export function defineExtension<Settings = object, Layout = undefined, State = undefined>(
  extension: Extension<Settings, Layout, State>,
): Extension<Settings, Layout, State> {
  return extension;
}

/** @internal An instruction that a compressed one can stand for. */
export interface LongForm {
  readonly mnemonic: string;
  /** The compressed instruction's fields, if it does the same as these. */
  shorten(fields: Fields): Fields | undefined;
}

export interface Details extends InstructionDetails<Hart, HartTranslator> {
  /** What the assembler replaces with this instruction under `.option rvc`. */
  readonly replaces?: readonly LongForm[];
}

/**
 * Defines an instruction. Besides toolkit's notation, `bits` may name these fields without their
 * width: `rd`, `rs1`... for x registers, `fd`, `fs1`... for f, `vd`, `vs1`... for v, `rm` and `vm`.
 * `rd'` is the three-bit field `rdp` of a compressed instruction.
 */
export function instruction(syntax: string, bits: string, details: Details): HartForm {
  return defineInstruction(syntax, withFieldWidths(bits), details);
}

/** Defines another spelling of an instruction's words. `bits` is as for `instruction`. */
export function alias(syntax: string, bits: string, details?: AliasDetails): HartForm {
  return defineAlias(syntax, withFieldWidths(bits), details);
}

/** For an alias that the assembler accepts but the disassembler never prints. */
export const INPUT_ONLY = { preferred: false } as const;

const BARE_FIELD = /(?<=^| )(?:([rfv](?:d|s\d))(')?|rm|vm)(?= |$)/g;

export function withFieldWidths(bits: string): string {
  return bits.replace(BARE_FIELD, (whole, register, primed) => {
    if (register) return primed ? `${register}p[2:0]` : `${register}[4:0]`;
    return whole === 'rm' ? 'rm[2:0]' : 'vm[0]';
  });
}

/** `value` as `width` pattern bits. */
export function binary(value: number, width: number): string {
  return value.toString(2).padStart(width, '0');
}
