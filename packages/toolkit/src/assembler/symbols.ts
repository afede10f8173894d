import { quote, TextError } from '../text/diagnostics.ts';
import type { Excerpt } from '../text/excerpt.ts';
import { NUMERIC_LABEL_USE } from './expression.ts';
import { type Dated, History } from './history.ts';
import type { Quantity } from './quantity.ts';
import type { Section } from './section.ts';

/** @internal The point in the source and in the output from which an expression is read. */
export interface Site {
  readonly symbols: SymbolTable;
  readonly serial: number;
  readonly section: Section;
  readonly offset: number;
}

/** A statement, and where its operands start. A `StatementError`'s offset counts from there. */
export interface Place {
  readonly line: Excerpt;
  readonly operandsAt: number;
}

/** An expression to be evaluated later: the one at `start` in the operands. */
export interface Formula extends Place {
  readonly site: Site;
  readonly start: number;
}

export interface Definition extends Dated {
  readonly line: Excerpt;
  /** Whether it came from `.set` or the like, and so may be set again. */
  readonly isVariable: boolean;
  quantity: Quantity;
  /** Present while the value depends on something unknown. */
  formula?: Formula;
}

export type Binding = 'local' | 'global' | 'weak';

/** Space that `.comm` asks for. All files that ask share it, unless one defines the symbol. */
export interface Common {
  readonly size: number;
  readonly alignment: number;
  readonly line: Excerpt;
}

/** The symbols of one file. */
export class SymbolTable {
  readonly bindings = new Map<string, Binding>();
  readonly sizes = new Map<string, number>();
  readonly commons = new Map<string, Common>();
  private readonly named = new History<Definition>();
  private readonly numeric = new History<Definition>();

  names(): Iterable<string> {
    return this.named.names();
  }

  latest(name: string): Definition | undefined {
    return this.named.latest(name);
  }

  define(name: string, definition: Definition): void {
    const earlier = this.named.latest(name);
    if (earlier && !earlier.isVariable) {
      throw new TextError(
        `${quote(name)} is already defined at ${earlier.line.describePlace()}`,
        definition.line,
      );
    }
    this.named.add(name, definition);
  }

  defineNumeric(digits: string, definition: Definition): void {
    this.numeric.add(withoutLeadingZeros(digits), definition);
  }

  /** What `name` means to statement `serial`. A use before any definition means the first one. */
  find(name: string, serial: number): Definition | undefined {
    if (!NUMERIC_LABEL_USE.test(name)) return this.named.at(name, serial) ?? this.named.after(name, serial);
    const label = withoutLeadingZeros(name.slice(0, -1));
    return name.endsWith('b') ? this.numeric.at(label, serial) : this.numeric.after(label, serial);
  }
}

function withoutLeadingZeros(digits: string): string {
  return digits.replace(/^0+(?=\d)/, '');
}

/** Compilers name labels `.L…` to keep them out of the symbol table. */
export function isPrivateName(name: string): boolean {
  return name.startsWith('.L');
}
