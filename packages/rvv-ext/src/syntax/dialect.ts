import {
  type Dialect,
  type Fields,
  type Statement,
  StatementError,
  type Word,
  wordToBytes,
} from '@lanewise/toolkit/isa';
import { usualVariant } from '../abi.ts';
import type { Details } from '../define.ts';
import { isAbsent, whyMnemonicIsAbsent } from '../extensions/xthead/absent.ts';
import { findMissing, type HartTable, tableOf } from '../instruction-set.ts';
import type { Isa } from '../isa.ts';
import { Plan } from '../plan.ts';
import { optionsAt, riscvDirectives } from './directives.ts';

const NOP = Uint8Array.of(0x13, 0x00, 0x00, 0x00);
const SHORT_NOP = Uint8Array.of(0x01, 0x00);

/** Bounds what a file full of `.option arch` can make the assembler keep. */
const MOST_TABLES_KEPT = 16;

/** Only these are compressed while their operands are unknown, since they can grow again. */
const BRANCH = /^(b(eq|ne)z?|j|jal)$/;

export function dialectOf(plan: Plan, table: HartTable): Dialect {
  const others = new Map<string, Encoder>();
  const own = new Encoder(plan, table);
  const encoderFor = (isa: Isa): Encoder => {
    let encoder = isa.name === plan.isa.name ? own : others.get(isa.name);
    if (!encoder) {
      const other = new Plan(plan.catalog, isa, {});
      encoder = new Encoder(other, tableOf(other));
      if (others.size >= MOST_TABLES_KEPT) others.clear();
      others.set(isa.name, encoder);
    }
    return encoder;
  };
  return {
    lineComments: ['#', '//'],
    wordBytes: 4,
    instructionAlignment: 2,
    nop: NOP,
    shortNop: SHORT_NOP,
    relaxes: true,
    origin: 0x10000,
    predefined: predefinedMacros(plan),
    dataDirectives: { '.half': 2, '.dword': 8 },
    ignoredDirectives: ['.variant_cc'],
    directives: riscvDirectives(plan, encoderFor),
    mnemonics: () => table.mnemonics(),
    encode(statement) {
      const { isa, compresses } = optionsAt(plan, statement);
      return encoderFor(isa).encode(statement, compresses);
    },
  };
}

class Encoder {
  private readonly plan: Plan;
  private readonly table: HartTable;
  private shorteners?: Map<string, Shortener[]>;

  constructor(plan: Plan, table: HartTable) {
    this.plan = plan;
    this.table = table;
  }

  encode(statement: Statement, compresses: boolean): Uint8Array | undefined {
    const { mnemonic, reservedBytes = 0 } = statement;
    const shorten = (word: Word): Uint8Array | undefined => {
      const mayShorten =
        !statement.usedUnknown || (BRANCH.test(mnemonic) && reservedBytes <= SHORT_NOP.length);
      return mayShorten ? this.shorten(word) : undefined;
    };
    const bytes = this.table.encode(statement, this.plan.features, compresses ? shorten : undefined);
    if (bytes) return padded(bytes, reservedBytes);
    const problem = this.whyUnknown(mnemonic) ?? whyMnemonicIsAbsent(this.plan, mnemonic);
    if (problem) throw new StatementError(`'${mnemonic}' ${problem}`);
    return undefined;
  }

  private shorten(word: Word): Uint8Array | undefined {
    const decoded = this.table.decode(word);
    if (!decoded) return undefined;
    this.shorteners ??= shortenersOf(this.table);
    for (const shorten of this.shorteners.get(decoded.instruction.mnemonic) ?? []) {
      const bytes = shorten(decoded.fields);
      if (bytes) return bytes;
    }
    return undefined;
  }

  private whyUnknown(mnemonic: string): string | undefined {
    return findMissing(this.plan, (table) => {
      const definition = table.formsOf(mnemonic)[0] ?? table.pseudosOf(mnemonic)[0];
      return definition && { definition, text: mnemonic };
    })?.problem;
  }
}

type Shortener = (fields: Fields) => Uint8Array | undefined;

/** By the mnemonic of the long instruction, in the order of the table. */
function shortenersOf({ instructions }: HartTable): Map<string, Shortener[]> {
  const byMnemonic = new Map<string, Shortener[]>();
  for (const { pattern, details } of instructions) {
    for (const { mnemonic, shorten } of (details as Details).replaces ?? []) {
      const shortener: Shortener = (long) => {
        const fields = shorten(long);
        if (!fields || details.reserved?.(fields)) return undefined;
        const word = pattern.insert(fields);
        const held = pattern.extract(word);
        const fits = Object.keys(fields).every((name) => held?.[name] === fields[name]);
        return fits ? wordToBytes(word, pattern.bits / 8) : undefined;
      };
      byMnemonic.set(mnemonic, [...(byMnemonic.get(mnemonic) ?? []), shortener]);
    }
  }
  return byMnemonic;
}

/** A statement that has once needed more room keeps it, so that sizes settle. */
function padded(bytes: Uint8Array, size: number): Uint8Array {
  if (bytes.length >= size) return bytes;
  const result = [...bytes];
  while (result.length < size) result.push(...(size - result.length >= NOP.length ? NOP : SHORT_NOP));
  return Uint8Array.from(result);
}

/** Those of the RISC-V C API. */
function predefinedMacros(plan: Plan): Record<string, string> {
  const { floatBits, isEmbedded } = usualVariant(plan);
  const floatAbi = { 32: 'single', 64: 'double' }[floatBits] ?? 'soft';
  const macros: Record<string, string> = {
    __riscv: '1',
    __riscv_xlen: String(plan.xlen),
    [`__riscv_float_abi_${floatAbi}`]: '1',
    [plan.xlen === 64 ? '__LP64__' : '__ILP32__']: '1',
    ...(isEmbedded ? { __riscv_abi_rve: '1' } : {}),
    __ELF__: '1',
  };
  for (const extension of plan.isa.extensions.filter((it) => !isAbsent(it))) {
    const [major, minor] = (extension.ratified ?? '0.1').split('.').map(Number);
    macros[`__riscv_${extension.name}`] = String(major * 1_000_000 + minor * 1000);
    Object.assign(macros, extension.predefined?.(plan.layoutOf(extension)));
  }
  return macros;
}
