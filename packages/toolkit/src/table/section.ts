import { DecodeTree } from './decode-tree.ts';
import type { Alias, Form, Instruction } from './instruction.ts';
import { type Fields, Pattern, type Word } from './pattern.ts';

/** Forms that are not built until a word or a statement needs them, which keeps start-up short. */
export interface FormGroup<Cpu = never, Translator = never> {
  /** Patterns that cover all its instructions and printed aliases, such as the manual's encoding classes. The default is every word. */
  readonly words?: readonly string[];
  forms(): readonly Form<Cpu, Translator>[];
}

const NONE: readonly never[] = [];

/** A group of forms, with the indexes that a table makes of it on demand. */
export class Section<Cpu, Translator> {
  readonly words?: readonly Pattern[];
  private readonly group: FormGroup<Cpu, Translator>;
  private built?: readonly Form<Cpu, Translator>[];
  private tree?: DecodeTree<Instruction<Cpu, Translator>>;
  private aliasTree?: DecodeTree<Alias>;
  private byMnemonic?: Map<string, Form<Cpu, Translator>[]>;

  constructor(group: FormGroup<Cpu, Translator>) {
    this.group = group;
    this.words = group.words?.map((text) => new Pattern(text));
  }

  get forms(): readonly Form<Cpu, Translator>[] {
    this.built ??= this.group.forms();
    return this.built;
  }

  /** The few instructions that could match, special cases first. */
  candidates(word: Word): readonly Instruction<Cpu, Translator>[] {
    if (!this.covers(word)) return NONE;
    this.tree ??= instructionTree(this.forms);
    return this.tree.candidates(word);
  }

  /** The few aliases that the word might be printed as. */
  aliasCandidates(word: Word): readonly Alias[] {
    if (!this.covers(word)) return NONE;
    this.aliasTree ??= new DecodeTree(this.forms.filter(isPrintedAlias), () => {});
    return this.aliasTree.candidates(word);
  }

  formsOf(mnemonic: string): readonly Form<Cpu, Translator>[] {
    if (!this.byMnemonic) {
      this.byMnemonic = new Map();
      for (const form of this.forms) {
        const known = this.byMnemonic.get(form.mnemonic);
        if (known) known.push(form);
        else this.byMnemonic.set(form.mnemonic, [form]);
      }
    }
    return this.byMnemonic.get(mnemonic) ?? NONE;
  }

  /** The instructions and printed aliases that have words outside the group's `words`. */
  strays(): Form[] {
    const { words } = this;
    const isCovered = ({ pattern }: Form): boolean =>
      !words || words.some((wide) => wide.matches(pattern.value) && fixesAllOf(pattern, wide));
    return this.forms.filter(
      (form) => (form.kind === 'instruction' || isPrintedAlias(form)) && !isCovered(form),
    );
  }

  private covers(word: Word): boolean {
    const { words } = this;
    if (!words) return true;
    for (let i = 0; i < words.length; i++) if (words[i].matches(word)) return true;
    return false;
  }
}

/** A tree of the instructions among `forms`, which throws wherever it grows to an overlap. */
export function instructionTree<Cpu, Translator>(
  forms: readonly Form<Cpu, Translator>[],
): DecodeTree<Instruction<Cpu, Translator>> {
  const instructions = forms.filter((form) => form.kind === 'instruction');
  const specialCases = instructions.filter(({ details }) => details.overrides);
  return new DecodeTree(
    [...specialCases, ...instructions.filter(({ details }) => !details.overrides)],
    rejectOverlaps,
  );
}

export function fieldsOf({ pattern, details }: Form, word: Word): Fields | undefined {
  const fields = pattern.matches(word) ? pattern.extract(word) : undefined;
  return fields && !details.reserved?.(fields) ? fields : undefined;
}

function isPrintedAlias(form: Form): form is Alias {
  return form.kind === 'alias' && form.details.preferred !== false;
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
  return fixesAllOf(narrow, wide) && narrow.mask.some((mask, limb) => mask !== wide.mask[limb]);
}

function fixesAllOf(narrow: Pattern, wide: Pattern): boolean {
  return wide.mask.every((mask, limb) => (mask & ~narrow.mask[limb]) === 0);
}
