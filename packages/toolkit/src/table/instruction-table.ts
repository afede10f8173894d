import { type Statement, StatementError } from '../assembler/dialect.ts';
import { DecodeTree } from './decode-tree.ts';
import { type Alias, type Form, type Instruction, missingFeature } from './instruction.ts';
import type { Operand } from './operand.ts';
import { OperandParser } from './operand-parser.ts';
import { type Fields, type Word, wordToBytes } from './pattern.ts';
import { expandedStatement, joinBytes, type Pseudo } from './pseudo.ts';
import { Template } from './template.ts';

/** How a target's assembly text is written. */
export interface OperandSyntax {
  /** The operand for a placeholder that many forms share, such as `Xd` in `<Xd>`. */
  operand(placeholder: string): Operand | undefined;
  /** True for a lower-case name that is a register, and so never starts an immediate. */
  isReservedName(name: string): boolean;
  /** Lets a blank stand for any comma. */
  readonly blanksSeparate?: boolean;
}

export interface Decoded<Cpu = never, Translator = never> {
  readonly instruction: Instruction<Cpu, Translator>;
  readonly fields: Fields;
  readonly word: Word;
}

export interface Printed {
  readonly text: string;
  /** The address that a branch or literal operand names. */
  readonly target?: number;
}

/** The decoder, encoder and printer that a list of forms defines. */
export class InstructionTable<Cpu = never, Translator = never> {
  readonly forms: readonly Form<Cpu, Translator>[];
  readonly instructions: readonly Instruction<Cpu, Translator>[];
  readonly pseudos: readonly Pseudo[];

  private readonly syntax: OperandSyntax;
  private readonly instructionTree: DecodeTree<Instruction<Cpu, Translator>>;
  private readonly aliasTree: DecodeTree<Alias>;
  private readonly templates = new Map<Form | Pseudo, Template>();
  private formsByMnemonic?: Map<string, Form<Cpu, Translator>[]>;

  /** Where two forms read the same text or print the same word, the earlier one wins. */
  constructor(
    forms: readonly Form<Cpu, Translator>[],
    syntax: OperandSyntax,
    pseudos: readonly Pseudo[] = [],
  ) {
    this.forms = forms;
    this.pseudos = pseudos;
    this.syntax = syntax;
    this.instructions = forms.filter((form) => form.kind === 'instruction');
    const specialCasesFirst = [
      ...this.instructions.filter(({ details }) => details.overrides),
      ...this.instructions.filter(({ details }) => !details.overrides),
    ];
    this.instructionTree = new DecodeTree(specialCasesFirst, rejectOverlaps);
    const printable = forms.filter((form): form is Alias => {
      return form.kind === 'alias' && form.details.preferred !== false;
    });
    this.aliasTree = new DecodeTree(printable, () => {});
  }

  /**
   * Throws if two instructions overlap, a pattern is not whole bytes or a placeholder is undefined.
   * Decoding makes the same checks, but only on the parts of the table that it reaches.
   */
  verify(): void {
    for (const form of [...this.forms, ...this.pseudos]) {
      if (form.pattern.bits % 8 !== 0) throw new Error(`'${form.syntax}' has ${form.pattern.bits} bits`);
      this.template(form);
    }
    this.instructionTree.growAll();
  }

  decode(word: Word): Decoded<Cpu, Translator> | undefined {
    for (const instruction of this.instructionTree.candidates(word)) {
      const fields = fieldsOf(instruction, word);
      if (fields) return { instruction, fields, word };
    }
    return undefined;
  }

  /** Why a word that has an instruction's fixed bits does not decode. */
  whyReserved(word: Word): string | undefined {
    for (const { pattern, details } of this.instructionTree.candidates(word)) {
      const fields = pattern.matches(word) ? pattern.extract(word) : undefined;
      if (fields) return details.reserved?.(fields);
    }
    return undefined;
  }

  /** The preferred text of an instruction at `address`. */
  print({ instruction, fields, word }: Decoded, address: number): Printed {
    for (const alias of this.aliasTree.candidates(word)) {
      const aliasFields = fieldsOf(alias, word);
      const { preferred } = alias.details;
      if (aliasFields && (typeof preferred !== 'function' || preferred(aliasFields))) {
        return this.printForm(alias, aliasFields, address);
      }
    }
    return this.printForm(instruction, fields, address);
  }

  printForm(form: Form, fields: Fields, address: number): Printed {
    const template = this.template(form);
    return { text: template.print(fields), target: template.target(fields, address) };
  }

  mnemonics(): Iterable<string> {
    return new Set([...this.byMnemonic().keys(), ...this.pseudos.map(({ mnemonic }) => mnemonic)]);
  }

  formsOf(mnemonic: string): readonly Form<Cpu, Translator>[] {
    return this.byMnemonic().get(mnemonic) ?? [];
  }

  pseudosOf(mnemonic: string): readonly Pseudo[] {
    return this.pseudos.filter((pseudo) => pseudo.mnemonic === mnemonic);
  }

  /**
   * The statement's bytes, or undefined if its mnemonic is unknown. Throws `StatementError`.
   * `shorten` may replace each instruction, those of an expansion too, with a compressed one.
   */
  encode(
    statement: Statement,
    features: ReadonlySet<string>,
    shorten?: (word: Word) => Uint8Array | undefined,
  ): Uint8Array | undefined {
    const forms = this.formsOf(statement.mnemonic);
    const parser = new OperandParser(statement, this.syntax.isReservedName, this.syntax.blanksSeparate);
    let firstProblem: StatementError | undefined;
    for (const form of forms) {
      const fields = this.template(form).parse(parser);
      if (!fields) continue;
      const word = form.pattern.insert(fields);
      const problem = parser.rejection ?? this.problemWith(form, fields, word, features);
      if (!problem) return shorten?.(word) ?? wordToBytes(word, form.pattern.bits / 8);
      firstProblem ??= problem;
    }
    const pseudos = this.pseudosOf(statement.mnemonic);
    if (forms.length === 0 && pseudos.length === 0) return undefined;
    for (const pseudo of pseudos) {
      const fields = this.template(pseudo).parse(parser);
      if (!fields) continue;
      const word = pseudo.pattern.insert(fields);
      // A pseudo-instruction takes more values than the instruction, so its complaint is the true limit.
      firstProblem = parser.rejection ?? this.problemWith(pseudo, fields, word, features);
      if (firstProblem) continue;
      const lines = pseudo.details.expand?.(fields);
      if (!lines) return wordToBytes(word, pseudo.pattern.bits / 8);
      return joinBytes(lines.map((line) => this.encodeExpanded(line, statement, features, shorten)));
    }
    throw firstProblem ?? parser.mismatch();
  }

  private encodeExpanded(
    line: string,
    parent: Statement,
    features: ReadonlySet<string>,
    shorten?: (word: Word) => Uint8Array | undefined,
  ): Uint8Array {
    try {
      const bytes = this.encode(expandedStatement(line, parent), features, shorten);
      if (bytes) return bytes;
      throw new StatementError('there is no such instruction');
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      throw new StatementError(`in its expansion '${line}': ${error.message}`);
    }
  }

  private problemWith(
    form: Form | Pseudo,
    fields: Fields,
    word: Word,
    features: ReadonlySet<string>,
  ): StatementError | undefined {
    const reason = form.details.reserved?.(fields);
    if (reason) return new StatementError(reason, 0);
    const base = form.kind === 'alias' ? this.decode(word)?.instruction : form;
    if (!base) return new StatementError('these operands make a reserved encoding', 0);
    const feature = missingFeature(form, features) ?? missingFeature(base, features);
    return feature ? new StatementError(`'${form.mnemonic}' ${needsFeature(feature)}`) : undefined;
  }

  private template(form: Form | Pseudo): Template {
    let template = this.templates.get(form);
    if (!template) {
      template = new Template(form, this.syntax.operand);
      this.templates.set(form, template);
    }
    return template;
  }

  private byMnemonic(): Map<string, Form<Cpu, Translator>[]> {
    if (this.formsByMnemonic) return this.formsByMnemonic;
    this.formsByMnemonic = new Map();
    for (const form of this.forms) {
      const known = this.formsByMnemonic.get(form.mnemonic);
      if (known) known.push(form);
      else this.formsByMnemonic.set(form.mnemonic, [form]);
    }
    return this.formsByMnemonic;
  }
}

export function needsFeature(feature: string): string {
  return `needs the feature '${feature}', which is switched off`;
}

function fieldsOf({ pattern, details }: Form, word: Word): Fields | undefined {
  const fields = pattern.matches(word) ? pattern.extract(word) : undefined;
  return fields && !details.reserved?.(fields) ? fields : undefined;
}

function rejectOverlaps(instructions: readonly Instruction[]): void {
  for (const [index, first] of instructions.entries()) {
    for (const second of instructions.slice(index + 1)) {
      if (first.pattern.overlaps(second.pattern) && !(first.details.overrides && givesWay(second, first))) {
        throw new Error(
          `'${first.syntax}' (${first.pattern.text}) overlaps '${second.syntax}' (${second.pattern.text})`,
        );
      }
    }
  }
}

/** The wider form gives way if it covers the special case, or reserves the words that they share. */
function givesWay(wide: Instruction, special: Instruction): boolean {
  const shared = wide.pattern.value.map((limb, index) => limb | special.pattern.value[index]);
  return isNarrower(special, wide) || !fieldsOf(wide, shared);
}

function isNarrower({ pattern: narrow }: Instruction, { pattern: wide }: Instruction): boolean {
  const fixesAllOfWide = wide.mask.every((mask, limb) => (mask & ~narrow.mask[limb]) === 0);
  return fixesAllOfWide && narrow.mask.some((mask, limb) => mask !== wide.mask[limb]);
}
