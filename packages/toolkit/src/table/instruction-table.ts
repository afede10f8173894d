import { type Statement, StatementError } from '../assembler/dialect.ts';
import { DecodeTree } from './decode-tree.ts';
import { type Form, type Instruction, missingFeature } from './instruction.ts';
import type { Operand } from './operand.ts';
import { OperandParser, type Rejection } from './operand-parser.ts';
import { type Fields, Pattern, type Word, wordToBytes } from './pattern.ts';
import { expandedStatement, joinBytes, type Pseudo } from './pseudo.ts';
import { type FormGroup, fieldsOf, instructionTree, Section } from './section.ts';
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

/** One of the patterns that bound a section's words. */
interface Cover<Cpu, Translator> {
  readonly pattern: Pattern;
  readonly section: Section<Cpu, Translator>;
}

const EVERY_WORD = /* @__PURE__ */ new Pattern('');

/** The ways to write one mnemonic. Sections are searched only when those before them have no form that fits. */
interface Spellings {
  readonly forms: Template<Form>[];
  sectionsSearched: number;
  pseudos?: readonly Pseudo[];
}

/** The decoder, encoder and printer that a list of forms defines. */
export class InstructionTable<Cpu = never, Translator = never> {
  readonly pseudos: readonly Pseudo[];

  private readonly syntax: OperandSyntax;
  private readonly sections: readonly Section<Cpu, Translator>[];
  private readonly templates = new Map<Form | Pseudo, Template>();
  private readonly spellings = new Map<string, Spellings>();
  private allForms?: readonly Form<Cpu, Translator>[];
  private allInstructions?: readonly Instruction<Cpu, Translator>[];
  private sectionTree?: DecodeTree<Cover<Cpu, Translator>>;

  /**
   * Where two forms read the same text or print the same word, the earlier one wins. A special case
   * must be in the same group as the instruction that it overrides.
   */
  constructor(
    forms: readonly Form<Cpu, Translator>[] | { readonly groups: readonly FormGroup<Cpu, Translator>[] },
    syntax: OperandSyntax,
    pseudos: readonly Pseudo[] = [],
  ) {
    const groups = 'groups' in forms ? forms.groups : [{ forms: () => forms }];
    this.sections = groups.map((group) => new Section(group));
    this.pseudos = pseudos;
    this.syntax = syntax;
  }

  get forms(): readonly Form<Cpu, Translator>[] {
    this.allForms ??= this.sections.flatMap((section) => section.forms);
    return this.allForms;
  }

  get instructions(): readonly Instruction<Cpu, Translator>[] {
    this.allInstructions ??= this.forms.filter((form) => form.kind === 'instruction');
    return this.allInstructions;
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
    const strays = this.sections.flatMap((section) => section.strays());
    if (strays.length > 0) {
      throw new Error(
        `'${strays[0].syntax}' (${strays[0].pattern.text}) lies outside the words of its group`,
      );
    }
    instructionTree(this.forms).growAll();
  }

  decode(word: Word): Decoded<Cpu, Translator> | undefined {
    for (const { section } of this.coversOf(word)) {
      for (const instruction of section.candidates(word)) {
        const fields = fieldsOf(instruction, word);
        if (fields) return { instruction, fields, word };
      }
    }
    return undefined;
  }

  /** Why a word that has an instruction's fixed bits does not decode. */
  whyReserved(word: Word): string | undefined {
    for (const { pattern, details } of this.sections.flatMap((section) => section.candidates(word))) {
      const fields = pattern.matches(word) ? pattern.extract(word) : undefined;
      if (fields) return details.reserved?.(fields);
    }
    return undefined;
  }

  /** The preferred text of an instruction at `address`. */
  print({ instruction, fields, word }: Decoded, address: number): Printed {
    for (const { section } of this.coversOf(word)) {
      for (const alias of section.aliasCandidates(word)) {
        const aliasFields = fieldsOf(alias, word);
        const { preferred } = alias.details;
        if (aliasFields && (typeof preferred !== 'function' || preferred(aliasFields))) {
          return this.printForm(alias, aliasFields, address);
        }
      }
    }
    return this.printForm(instruction, fields, address);
  }

  printForm(form: Form, fields: Fields, address: number): Printed {
    const template = this.template(form);
    return { text: template.print(fields), target: template.target(fields, address) };
  }

  mnemonics(): Iterable<string> {
    return new Set([...this.forms, ...this.pseudos].map(({ mnemonic }) => mnemonic));
  }

  formsOf(mnemonic: string): readonly Form<Cpu, Translator>[] {
    return this.sections.flatMap((section) => section.formsOf(mnemonic));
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
    const parser = new OperandParser(statement, this.syntax.isReservedName, this.syntax.blanksSeparate);
    const { mnemonic } = statement;
    const spellings = this.spellings.get(mnemonic) ?? { forms: [], sectionsSearched: 0, pseudos: undefined };
    let firstProblem: Rejection | undefined;
    for (let i = 0; i < spellings.forms.length || this.findMoreForms(mnemonic, spellings); i++) {
      const template = spellings.forms[i];
      const fields = template.parse(parser);
      if (!fields) continue;
      const { form } = template;
      const word = form.pattern.insert(fields);
      const problem = parser.rejection ?? this.problemWith(form, fields, word, features);
      if (!problem) return shorten?.(word) ?? wordToBytes(word, form.pattern.bits / 8);
      firstProblem ??= problem;
    }
    spellings.pseudos ??= this.pseudosOf(mnemonic);
    if (spellings.pseudos.length === 0 && spellings.forms.length === 0) return undefined;
    this.spellings.set(mnemonic, spellings);
    for (const pseudo of spellings.pseudos) {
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
    throw firstProblem ? new StatementError(firstProblem.message, firstProblem.offset) : parser.mismatch();
  }

  /** The few sections that could hold the word, in order. */
  private coversOf(word: Word): readonly Cover<Cpu, Translator>[] {
    this.sectionTree ??= new DecodeTree(
      this.sections.flatMap((section) =>
        (section.words ?? [EVERY_WORD]).map((pattern) => ({ pattern, section })),
      ),
      () => {},
    );
    return this.sectionTree.candidates(word);
  }

  /** Adds the forms of the next section that has any. False if none does. */
  private findMoreForms(mnemonic: string, spellings: Spellings): boolean {
    while (spellings.sectionsSearched < this.sections.length) {
      const forms = this.sections[spellings.sectionsSearched].formsOf(mnemonic);
      spellings.forms.push(...forms.map((form) => this.template(form)));
      spellings.sectionsSearched++;
      if (forms.length === 0) continue;
      this.spellings.set(mnemonic, spellings);
      return true;
    }
    return false;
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
  ): Rejection | undefined {
    const reason = form.details.reserved?.(fields);
    if (reason) return { message: reason, offset: 0 };
    const base = form.kind === 'alias' ? this.decode(word)?.instruction : form;
    if (!base) return { message: 'these operands make a reserved encoding', offset: 0 };
    const feature = missingFeature(form, features) ?? missingFeature(base, features);
    return feature ? { message: `'${form.mnemonic}' ${needsFeature(feature)}` } : undefined;
  }

  private template<Spelled extends Form | Pseudo>(form: Spelled): Template<Spelled> {
    let template = this.templates.get(form);
    if (!template) {
      template = new Template(form, this.syntax.operand);
      this.templates.set(form, template);
    }
    return template as Template<Spelled>;
  }
}

export function needsFeature(feature: string): string {
  return `needs the feature '${feature}', which is switched off`;
}
