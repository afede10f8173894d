import { SourceError } from '../errors.ts';
import { didYouMean } from '../suggest.ts';
import { quote, TextError } from '../text/diagnostics.ts';
import type { Excerpt } from '../text/excerpt.ts';
import { matchEnd, skipBlanks } from '../text/scan.ts';
import { findStrayCharacter } from '../text/stray.ts';
import { Bundles } from './bundles.ts';
import { alignInstruction } from './directives/data.ts';
import { assign, defineAlias } from './directives/naming.ts';
import { type DirectiveTable, directivesOf, IGNORED_ENTRY } from './directives/table.ts';
import { InstructionStatement } from './instruction.ts';
import { isDigit, readName, skipLabels, wordEnd } from './names.ts';
import { Operands } from './operands.ts';
import type { Unit } from './unit.ts';

const REGISTER_ALIAS = /\.req\b/iy;

/** Takes a file's statements one by one, and hands each to a directive, a macro or the dialect. */
export class Reader {
  private readonly unit: Unit;
  private readonly directives: DirectiveTable;
  private readonly bundles?: Bundles;
  /** The statement being read, less the labels that are done. */
  private line: Excerpt;
  private operandsAt = 0;

  /** `start` stands for the file until a statement has been read. */
  constructor(unit: Unit, start: Excerpt) {
    this.unit = unit;
    this.line = start;
    this.directives = directivesOf(unit.assembly.dialect);
    const { parallelMark } = unit.assembly.dialect;
    if (parallelMark) this.bundles = new Bundles(unit, parallelMark);
  }

  readAll(): void {
    for (let isDone = false; !isDone; ) {
      try {
        isDone = !this.step();
      } catch (error) {
        this.unit.assembly.report(error, { line: this.line, operandsAt: this.operandsAt });
      }
    }
  }

  private step(): boolean {
    const { unit } = this;
    const statement = this.nextStatement();
    if (!statement) {
      this.bundles?.close();
      unit.writeRemainingPools();
      return false;
    }
    this.line = statement;
    unit.assembly.serial++;
    if (unit.input.conditions.isSkipping) {
      this.skip(statement);
      return true;
    }
    const substituted = unit.syntax ? unit.syntax.substitute(statement) : statement;
    if (!substituted) return true;
    this.line = substituted;
    if (this.bundles && this.joinBundle(this.bundles)) return true;
    const { section } = unit;
    const { size } = section;
    this.execute();
    if (section.kind === 'code' && section.size > size) section.lines.add(size, this.line);
    return true;
  }

  /** Takes the statement if it is an instruction. Anything else that can take up space ends the bundle. */
  private joinBundle(bundles: Bundles): boolean {
    const { text } = this.line;
    const word = readName(text, 0);
    const name = word?.name.toLowerCase() ?? '';
    const next = word && text[skipBlanks(text, word.end)];
    if (next === ':' || next === '=' || name.startsWith('.')) {
      if (this.directives.get(name)?.role !== 'conditional') bundles.close();
      return false;
    }
    if (this.unit.macros.has(name)) return false;
    bundles.add(this.line);
    return true;
  }

  /** The preprocessor's errors end the work, but are shown with those found before them. */
  private nextStatement(): Excerpt | undefined {
    try {
      return this.unit.input.next();
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      const { diagnostics, serial } = this.unit.assembly;
      for (const diagnostic of error.diagnostics) diagnostics.add(diagnostic, serial);
      diagnostics.throwIfAny();
      throw error;
    }
  }

  private skip(statement: Excerpt): void {
    const { text } = statement;
    const start = skipLabels(text, 0);
    if (text[start] !== '.') return;
    const end = wordEnd(text, start);
    const directive = this.directives.get(text.slice(start, end).toLowerCase());
    if (directive?.role !== 'conditional') return;
    this.operandsAt = skipBlanks(text, end);
    directive.run(this.unit, new Operands(statement, this.operandsAt));
  }

  private execute(): void {
    while (this.line.text !== '') {
      const { line } = this;
      const { text } = line;
      const word = readName(text, 0);
      if (!word) throw new TextError(`expected a label, an instruction or a directive, found ${quote(text)}`);
      this.operandsAt = skipBlanks(text, word.end);
      if (text[this.operandsAt] !== ':') {
        this.dispatch(word.name);
        return;
      }
      this.defineLabel(word.name);
      this.line = line.slice(skipBlanks(text, this.operandsAt + 1));
    }
  }

  private defineLabel(name: string): void {
    const { unit, line } = this;
    if (!isDigit(line.text[0])) {
      unit.define(name, unit.label(line));
    } else if (/^\d+$/.test(name)) {
      unit.symbols.defineNumeric(name, unit.label(line));
      unit.assembly.resolver.noteDefined(name);
    } else {
      throw new TextError(`the label ${quote(name)} starts with a digit, so it must be all digits`);
    }
  }

  private dispatch(word: string): void {
    const { unit, line, operandsAt } = this;
    const name = word.toLowerCase();
    const next = line.text[operandsAt];
    const isAlias = next === '.' && matchEnd(REGISTER_ALIAS, line.text, operandsAt) > operandsAt;
    if (name[0] !== '.' && next !== '=' && !isAlias && !unit.macros.has(name)) {
      this.instruction(name, word);
      return;
    }
    const operands = new Operands(line, operandsAt);
    if (!isDigit(word[0]) && operands.accept('=')) {
      assign(unit, word, operands, true);
    } else if (isAlias) {
      operands.match(REGISTER_ALIAS);
      defineAlias(unit, word, operands);
    } else if (unit.macros.has(name) && !this.directives.has(name)) {
      unit.input.push('expansion', unit.macros.call(name, operands, unit.assembly));
    } else {
      const directive = this.directives.get(name) ?? (name.startsWith('.cfi_') ? IGNORED_ENTRY : undefined);
      if (!directive) {
        this.instruction(name, word);
        return;
      }
      if (directive.role === 'output' && unit.section.kind === 'dropped') return;
      directive.run(unit, operands);
    }
    operands.requireEnd();
  }

  private instruction(mnemonic: string, word: string): void {
    const { unit, line } = this;
    const known = unit.reusesEncodings && unit.assembly.encodings.find(line.text, unit.dialectState);
    const stray = !known && findStrayCharacter(line);
    if (stray) throw stray;
    alignInstruction(unit);
    if (known) {
      const { section } = unit;
      section.requireInstructionsAllowed();
      section.write(section.reserve(known.length), known);
      return;
    }
    if (new InstructionStatement(unit, mnemonic, line, this.operandsAt).emit()) return;
    const isDirective = mnemonic.startsWith('.');
    const builtIn = isDirective ? this.directives.keys() : unit.assembly.dialect.mnemonics();
    const hint = didYouMean(mnemonic, [...builtIn, ...unit.macros.names()]);
    throw new TextError(`unknown ${isDirective ? 'directive' : 'instruction'} ${quote(word)}${hint}`);
  }
}
