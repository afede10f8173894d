import type { Operand } from './operand.ts';
import { type Fields, Pattern } from './pattern.ts';

/** What instructions and aliases have in common: one spelling of one bit pattern. */
export interface FormDetails {
  /** The architectural features that must all be switched on. */
  readonly feature?: string | readonly string[];
  /** Placeholders that are special to this form, by the name between `<` and `>`. */
  readonly operands?: Readonly<Record<string, Operand>>;
  /** The values that fields take when an optional part is left out, where that is not 0. */
  readonly defaults?: Fields;
  /** The pattern that `explain` draws, where the manual's bit order is not the little-endian one. */
  readonly drawnAs?: string;
  /** Says why these field values are reserved. Such a word neither decodes nor assembles. */
  reserved?(fields: Fields): string | undefined;
}

export interface InstructionDetails<Cpu, Translator> extends FormDetails {
  readonly summary: string;
  /** Set on a special case that is carved out of a wider pattern. Any other overlap is an error. */
  readonly overrides?: boolean;
  /** One run takes longer than translating it, as a large matrix product does, so it is translated at once. */
  readonly isCostly?: boolean;
  /** True of a word that decodes, but whose text the assembler refuses or encodes in another way. */
  hasNoText?(fields: Fields): boolean;
  /** Says why the instruction is illegal in this mode (see `Cpu.mode`). */
  illegalIn?(mode: number): string | undefined;
  /** The semantics, which are the specification. An instruction that traps changes nothing. */
  run(cpu: Cpu, fields: Fields): void;
  /** The same semantics as WebAssembly. Without it, translated code calls `run`. */
  translate?(translator: Translator, fields: Fields): void;
}

export interface AliasDetails extends FormDetails {
  /** Whether the disassembler prints this spelling. By default it does. */
  readonly preferred?: boolean | ((fields: Fields) => boolean);
}

export interface Spelling {
  readonly mnemonic: string;
  readonly syntax: string;
  /** @internal */
  readonly pattern: Pattern;
}

export interface Instruction<Cpu = never, Translator = never> extends Spelling {
  readonly kind: 'instruction';
  readonly details: InstructionDetails<Cpu, Translator>;
}

export interface Alias extends Spelling {
  readonly kind: 'alias';
  readonly details: AliasDetails;
}

export type Form<Cpu = never, Translator = never> = Instruction<Cpu, Translator> | Alias;

/**
 * Defines an instruction. In `syntax`, `<name>` is an operand and `{...}` is optional; `bits` is
 * described at `Pattern`.
 *
 * @example
 * instruction('neg <Rd>, <Rn>', '01101100 nnnn dddd', {
 *   summary: 'Negate',
 *   run: (cpu, { d, n }) => cpu.setR(d, -cpu.r(n)),
 * });
 */
export function instruction<Cpu, Translator>(
  syntax: string,
  bits: string,
  details: InstructionDetails<Cpu, Translator>,
): Instruction<Cpu, Translator> {
  return { kind: 'instruction', mnemonic: mnemonicOf(syntax), syntax, pattern: new Pattern(bits), details };
}

/** Defines another spelling of words that an instruction already covers. */
export function alias(syntax: string, bits: string, details: AliasDetails = {}): Alias {
  return { kind: 'alias', mnemonic: mnemonicOf(syntax), syntax, pattern: new Pattern(bits), details };
}

export function mnemonicOf(syntax: string): string {
  const end = syntax.search(/[ {]/);
  return end < 0 ? syntax : syntax.slice(0, end);
}

/** The first feature that the form needs and `enabled` lacks. */
export function missingFeature(
  { details }: { readonly details: FormDetails },
  enabled: ReadonlySet<string>,
): string | undefined {
  const { feature } = details;
  if (typeof feature === 'string') return enabled.has(feature) ? undefined : feature;
  return feature?.find((name) => !enabled.has(name));
}

export function featuresOf({ feature = [] }: FormDetails): readonly string[] {
  return typeof feature === 'string' ? [feature] : feature;
}
