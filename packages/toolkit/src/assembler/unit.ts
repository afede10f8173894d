import { quote } from '../text/diagnostics.ts';
import type { Excerpt } from '../text/excerpt.ts';
import type { LineSource } from '../text/lines.ts';
import type { Assembly } from './assembly.ts';
import { type ForeignSyntax, type Statement, StatementError } from './dialect.ts';
import { evaluate } from './expression.ts';
import { type Dated, History } from './history.ts';
import { Input } from './input.ts';
import { InstructionStatement } from './instruction.ts';
import { LiteralPool } from './literal-pool.ts';
import { Macros } from './macros.ts';
import type { Operands } from './operands.ts';
import { placeIn, type Quantity, toSigned } from './quantity.ts';
import type { Section } from './section.ts';
import { Sections } from './sections.ts';
import { type Definition, type Formula, type Site, SymbolTable } from './symbols.ts';

/** An expression's value now, and the means to evaluate it again after layout. */
export interface Reading extends Formula {
  readonly quantity: Quantity;
}

interface RegisterAlias extends Dated {
  /** Undefined after `.unreq`. */
  readonly register: string | undefined;
}

/** The state of one file while it is assembled: what directives read and change. */
export class Unit {
  readonly assembly: Assembly;
  readonly input = new Input();
  readonly macros = new Macros();
  readonly symbols = new SymbolTable();
  readonly sections: Sections;
  readonly aliases = new History<RegisterAlias>();
  readonly syntax?: ForeignSyntax;
  dialectState: unknown;
  private readonly pools = new Map<Section, LiteralPool>();
  private deferredStatements?: Map<number, Statement>;

  constructor(assembly: Assembly) {
    this.assembly = assembly;
    this.sections = new Sections(assembly.sizes);
    this.syntax = assembly.dialect.createSyntax?.();
    this.dialectState = this.syntax;
  }

  get section(): Section {
    return this.sections.current;
  }

  /** Register aliases and a foreign syntax can each change what the same text means. */
  get reusesEncodings(): boolean {
    return this.aliases.isEmpty && !this.syntax;
  }

  inGnuSyntax(lines: LineSource): LineSource {
    return this.syntax?.translate(lines) ?? lines;
  }

  site(): Site {
    const { symbols, section } = this;
    return { symbols, serial: this.assembly.serial, section, offset: section.size };
  }

  /** The definition of a label at the end of a section. */
  label(line: Excerpt, section = this.section): Definition {
    const quantity = placeIn(section, BigInt(section.size));
    return { serial: this.assembly.serial, line, isVariable: false, quantity };
  }

  define(name: string, definition: Definition): void {
    this.symbols.define(name, definition);
    this.assembly.resolver.noteDefined(name);
  }

  registerAlias(name: string, serial: number): string | undefined {
    return this.aliases.isEmpty ? undefined : this.aliases.at(name.toLowerCase(), serial)?.register;
  }

  expression(operands: Operands): Reading {
    const { line, operandsAt, text, index: start } = operands;
    const site = this.site();
    const result = this.assembly.resolver.evaluate(text, start, site);
    if (!result) throw operands.expected('an expression');
    operands.moveTo(result.end);
    return { line, operandsAt, start, site, quantity: result.quantity };
  }

  /** An expression that cannot wait for layout. */
  constant(operands: Operands): bigint {
    const { quantity, start, site } = this.expression(operands);
    if (quantity.isKnown) return toSigned(quantity.value);
    evaluate(operands.text, start, (name, offset) => {
      if (name === '.' || this.symbols.find(name, site.serial))
        return this.assembly.resolver.resolve(name, offset, site);
      const hint = this.assembly.resolver.hintFor(name, this.symbols);
      throw new StatementError(`${quote(name)} must be defined before this line${hint}`, offset);
    });
    throw new StatementError('this must be a constant, but depends on an address or a later symbol', start);
  }

  /** Calls `use` with the value: now if it is known, else after layout. */
  whenKnown(reading: Reading, use: (value: bigint) => void): void {
    if (reading.quantity.isKnown) {
      use(reading.quantity.value);
      return;
    }
    const { resolver, fixups } = this.assembly;
    const finish = (): void => use(resolver.evaluateFormula(reading).value);
    fixups.push({ line: reading.line, operandsAt: reading.operandsAt, site: reading.site, finish });
  }

  poolOf(section: Section): LiteralPool {
    const pool = this.pools.get(section) ?? new LiteralPool();
    this.pools.set(section, pool);
    return pool;
  }

  writePool(section: Section): void {
    this.pools.get(section)?.writeTo(section);
    this.pools.delete(section);
  }

  writeRemainingPools(): void {
    for (const section of this.pools.keys()) {
      const { size } = section;
      this.writePool(section);
      section.trailingPoolBytes = section.size - size;
    }
  }

  deferredStatementAt(address: number): Statement | undefined {
    if (!this.assembly.resolver.isLinked) return undefined;
    this.deferredStatements ??= new Map(
      this.assembly.fixups
        .filter((fixup) => fixup instanceof InstructionStatement)
        .map((statement) => [(statement.site.section.address ?? 0) + statement.site.offset, statement]),
    );
    return this.deferredStatements.get(address);
  }
}
