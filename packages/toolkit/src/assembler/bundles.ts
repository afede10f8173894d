import { TextError } from '../text/diagnostics.ts';
import { type Excerpt, ExcerptBuilder } from '../text/excerpt.ts';
import { alignInstruction } from './directives/data.ts';
import { InstructionStatement } from './instruction.ts';
import type { Unit } from './unit.ts';

/** Joins instructions that issue together into one statement, whose mnemonic is empty. A `;` ends each. */
export class Bundles {
  private readonly unit: Unit;
  private readonly mark: string;
  private open?: ExcerptBuilder;
  private members: Excerpt[] = [];

  /** `mark` starts an instruction that joins the one before it. */
  constructor(unit: Unit, mark: string) {
    this.unit = unit;
    this.mark = mark;
  }

  add(instruction: Excerpt): void {
    if (!instruction.text.startsWith(this.mark)) {
      this.close();
      this.open = new ExcerptBuilder();
      this.members = [];
    }
    if (!this.open) throw new TextError(`'${this.mark}' must follow an instruction, with no label between`);
    this.members.push(instruction);
    this.open.copy(instruction);
    this.open.insert(';', instruction, instruction.text.length);
  }

  /** Reports its own mistakes, so that the statement which ended the bundle is still read. */
  close(): void {
    const line = this.open?.build();
    if (!line) return;
    this.open = undefined;
    const { unit } = this;
    const { size } = unit.section;
    try {
      alignInstruction(unit);
      new InstructionStatement(unit, '', line, 0).emit();
    } catch (error) {
      unit.assembly.report(error, { line, operandsAt: 0 });
    }
    if (unit.section.kind === 'code' && unit.section.size > size) this.recordLines(size);
    unit.assembly.serial++;
  }

  /** Each instruction is one word, and keeps its own line. Padding before the bundle goes with the first. */
  private recordLines(start: number): void {
    const { section, assembly } = this.unit;
    const wordBytes = assembly.dialect.instructionAlignment;
    for (const [index, member] of this.members.entries()) {
      const offset = section.size - wordBytes * (this.members.length - index);
      if (index === 0 || offset > start) section.lines.add(index === 0 ? start : offset, member);
    }
  }
}
