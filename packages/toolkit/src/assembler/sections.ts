import { TextError } from '../text/diagnostics.ts';
import { Section, type SectionType, type SizeBudget } from './section.ts';

const CODE: SectionType = { kind: 'code', isWritable: false };
const READ_ONLY: SectionType = { kind: 'rodata', isWritable: false };
const DATA: SectionType = { kind: 'data', isWritable: true };
export const BSS: SectionType = { kind: 'bss', isWritable: true };
const DROPPED: SectionType = { kind: 'dropped', isWritable: false };

/** What ELF's conventional names imply, alone or with a suffix as in `.text.startup`. */
const CONVENTIONAL_TYPES: readonly [RegExp, SectionType][] = [
  [/^\.(text|init|fini)(\.|$)/, CODE],
  [/^\.(s?rodata|eh_frame|gcc_except_table)(\.|$)/, READ_ONLY],
  [/^\.([st]?data|(pre)?init_array|fini_array|[cd]tors)(\.|$)/, DATA],
  [/^\.[st]?bss(\.|$)/, BSS],
];

/** The type that a `.section` directive's name, flags and `@nobits` give. */
export function sectionType(name: string, flags = '', isNobits = false): SectionType {
  if (/^\.note(\.|$)/.test(name)) return DROPPED;
  const usual = CONVENTIONAL_TYPES.find(([pattern]) => pattern.test(name))?.[1];
  if (flags.includes('x') || usual === CODE) return { kind: 'code', isWritable: flags.includes('w') };
  if (!usual && !flags.includes('a')) return DROPPED;
  if (isNobits || usual === BSS) return BSS;
  return flags.includes('w') ? DATA : (usual ?? READ_ONLY);
}

/** The sections of one file, and which of them is being filled. */
export class Sections {
  current: Section;
  private previous?: Section;
  private readonly stack: [Section, Section | undefined][] = [];
  private readonly byName = new Map<string, { type: SectionType; subsections: Map<number, Section> }>();
  private readonly budget: SizeBudget;

  constructor(budget: SizeBudget) {
    this.budget = budget;
    this.current = this.get('.text', CODE);
  }

  /** In the order of their first use, with subsections by number. */
  all(): Section[] {
    return [...this.byName.values()].flatMap(({ subsections }) =>
      [...subsections].sort(([a], [b]) => a - b).map(([, section]) => section),
    );
  }

  /** A section keeps the type that it had when first named. */
  get(name: string, type: SectionType, subsection = 0): Section {
    const entry = this.byName.get(name) ?? { type, subsections: new Map<number, Section>() };
    this.byName.set(name, entry);
    const section = entry.subsections.get(subsection) ?? new Section(name, entry.type, this.budget);
    entry.subsections.set(subsection, section);
    return section;
  }

  switchTo(section: Section): void {
    this.previous = this.current;
    this.current = section;
  }

  switchBack(): void {
    if (!this.previous) throw new TextError('.previous has no section to go back to');
    this.switchTo(this.previous);
  }

  push(): void {
    this.stack.push([this.current, this.previous]);
  }

  pop(): void {
    const saved = this.stack.pop();
    if (!saved) throw new TextError('.popsection has no .pushsection before it');
    [this.current, this.previous] = saved;
  }
}
