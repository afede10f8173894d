import type { Fields, Instruction, Operand } from '@lanewise/toolkit/isa';
import type { Hart } from '../../cpu.ts';
import { type Extension, type HartForm, instruction, type LongForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { FIRST_POPULAR, X_NAMES } from '../../syntax/registers.ts';
import type { HartTranslator } from '../../translator.ts';

interface Rules {
  /** Other instructions that do the same, written like the expansion. */
  readonly alsoReplaces?: readonly string[];
  /** Fields that may not be zero. */
  readonly nonZero?: readonly string[];
  /** Fields whose zero makes it a hint: that runs, but is never chosen by the assembler. */
  readonly hintIfZero?: readonly string[];
  readonly operands?: Readonly<Record<string, Operand>>;
  readonly overrides?: boolean;
  reserved?(fields: Fields): string | undefined;
}

/** Where one field of the long instruction comes from: a field of the short one plus `base`, or `base`. */
interface Source {
  readonly long: string;
  readonly short?: string;
  readonly base: number;
}

interface Expansion {
  readonly long: Instruction<Hart, HartTranslator>;
  readonly sources: readonly Source[];
}

export type Compress = (syntax: string, bits: string, expansion: string, rules?: Rules) => HartForm;

/**
 * Gives a function that defines a compressed instruction by the one of `extensions` that it expands
 * to, written as the manual does: `addi rd', sp, imm`.
 */
export function compressedFrom(plan: Plan, ...extensions: Extension[]): Compress {
  const definitions = extensions.flatMap((extension) => plan.definitionsOf(extension));
  const byMnemonic = new Map(
    definitions.filter((it) => it.kind === 'instruction').map((it) => [it.mnemonic, it]),
  );

  const read = (text: string): Expansion => {
    const [mnemonic, ...terms] = text.match(/[\w.']+/g) ?? [''];
    const long = byMnemonic.get(mnemonic);
    if (!long) throw new Error(`there is no instruction '${mnemonic}' to expand to`);
    const fields = long.syntax.match(/(?<=<)\w+/g) ?? [];
    return { long, sources: fields.map((field, i) => sourceOf(field, terms[i])) };
  };

  return (syntax, bits, text, { alsoReplaces = [], nonZero = [], hintIfZero = [], ...rest } = {}) => {
    const expansion = read(text);
    const { run, translate, illegalIn } = expansion.long.details;
    const lengthen = (fields: Fields): Fields => lengthened(expansion, fields);
    return instruction(syntax, bits, {
      ...rest,
      summary: `Short for ${text}`,
      replaces: [expansion, ...alsoReplaces.map(read)].map((it) => longFormOf(it, hintIfZero)),
      reserved(fields) {
        const zero = nonZero.find((name) => fields[name] === 0);
        return zero ? `${zero} must not be zero` : rest.reserved?.(fields);
      },
      illegalIn,
      run: (hart, fields) => run(hart, lengthen(fields)),
      translate: translate && ((t, fields) => translate(t, lengthen(fields))),
    });
  };
}

function sourceOf(long: string, term: string): Source {
  const constant = term === '0' ? 0 : X_NAMES.values.get(term);
  if (constant !== undefined) return { long, base: constant };
  return { long, short: term.replace("'", 'p'), base: term.endsWith("'") ? FIRST_POPULAR : 0 };
}

function lengthened({ sources }: Expansion, fields: Fields): Fields {
  const long: Record<string, number> = {};
  for (const source of sources) long[source.long] = source.base + (source.short ? fields[source.short] : 0);
  return long;
}

function longFormOf(expansion: Expansion, hintIfZero: readonly string[]): LongForm {
  return {
    mnemonic: expansion.long.mnemonic,
    shorten(long) {
      const fields: Record<string, number> = {};
      for (const source of expansion.sources) {
        if (source.short) fields[source.short] = long[source.long] - source.base;
      }
      const again = lengthened(expansion, fields);
      const isSame = Object.keys(again).every((name) => again[name] === long[name]);
      return isSame && !hintIfZero.some((name) => fields[name] === 0) ? fields : undefined;
    },
  };
}
