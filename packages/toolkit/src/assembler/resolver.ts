import { didYouMean } from '../suggest.ts';
import { quote, TextError } from '../text/diagnostics.ts';
import { StatementError } from './dialect.ts';
import { type Evaluation, evaluate, type Grammar, NUMERIC_LABEL_USE, type Resolve } from './expression.ts';
import { known, placeIn, type Quantity, UNKNOWN } from './quantity.ts';
import {
  type Definition,
  type Formula,
  isPrivateName,
  type Place,
  type Site,
  type SymbolTable,
} from './symbols.ts';

/** A symbol that all files can see. */
export interface Export {
  readonly definition: Definition;
  readonly symbols: SymbolTable;
}

export interface ResolverHost {
  readonly grammar: Grammar;
  externals?(name: string): number | undefined;
  /** Reports a mistake in a symbol's definition, which lies outside the statement being read. */
  report(error: unknown, place: Place, serial: number): void;
  /** Counts a repeated evaluation against the limits. */
  chargeRetry(characters: number): void;
}

/** Gives symbols their values: from their own file while it is read, and from all files after layout. */
export class Resolver {
  readonly exports = new Map<string, Export>();
  /** Set once all files are read and all sections have addresses. */
  isLinked = false;
  private readonly host: ResolverHost;
  private readonly tables: SymbolTable[] = [];
  /** Names that formulas lacked, and the definitions that stay unknown until one of those arrives. */
  private readonly awaited = new Set<string>();
  private stuck = new Set<Definition>();
  private readonly tried = new WeakSet<Definition>();
  private readonly suggestions = new Map<string, string>();

  constructor(host: ResolverHost) {
    this.host = host;
  }

  link(tables: readonly SymbolTable[]): void {
    this.tables.push(...tables);
    this.isLinked = true;
    this.stuck = new Set();
  }

  noteDefined(name: string): void {
    if (this.awaited.size > 0 && (this.awaited.delete(name) || this.awaited.delete(`${name}f`))) {
      this.stuck = new Set();
    }
  }

  evaluate(text: string, start: number, site: Site): Evaluation | undefined {
    return evaluate(text, start, (name, offset) => this.resolve(name, offset, site), this.host.grammar);
  }

  evaluateFormula({ line, operandsAt, start, site }: Formula): Quantity {
    return this.evaluate(line.text.slice(operandsAt), start, site)?.quantity ?? UNKNOWN;
  }

  resolve(name: string, offset: number, site: Site): Quantity {
    const definition = this.find(name, site);
    if (definition?.formula) this.settle(definition, true);
    return this.valueOf(name, definition, offset, site);
  }

  /** A symbol's value for the symbol table. A definition that nothing uses may be faulty. */
  finalValue(definition: Definition): Quantity {
    if (definition.formula) this.settle(definition, false);
    const { quantity } = definition;
    return quantity.section ? placeIn(quantity.section, quantity.value) : quantity;
  }

  private find(name: string, { symbols, serial }: Site): Definition | undefined {
    const own = symbols.find(name, serial);
    if (!this.isLinked || (own && symbols.bindings.get(name) !== 'weak')) return own;
    return this.exports.get(name)?.definition ?? own;
  }

  private valueOf(name: string, definition: Definition | undefined, offset: number, site: Site): Quantity {
    if (!definition && name !== '.') return this.undefinedValue(name, offset, site);
    const quantity = definition?.quantity ?? placeIn(site.section, BigInt(site.offset));
    const { section } = quantity;
    if (section?.kind !== 'dropped') return section ? placeIn(section, quantity.value) : quantity;
    if (!this.isLinked) return UNKNOWN;
    throw new StatementError(
      `${quote(name)} is in the section ${quote(section.name)}, which is not loaded`,
      offset,
    );
  }

  private undefinedValue(name: string, offset: number, { symbols }: Site): Quantity {
    if (!this.isLinked) return UNKNOWN;
    if (NUMERIC_LABEL_USE.test(name)) {
      const side = name.endsWith('b') ? 'before' : 'after';
      throw new StatementError(
        `there is no label ${quote(`${name.slice(0, -1)}:`)} ${side} this line`,
        offset,
      );
    }
    if (symbols.bindings.get(name) === 'weak') return known(0n, 1);
    const address = isPrivateName(name) ? undefined : this.host.externals?.(name);
    if (address !== undefined) return known(BigInt(address), 1);
    const hint = this.suggestions.get(name) ?? this.hintFor(name, symbols);
    this.suggestions.set(name, hint);
    throw new StatementError(`undefined symbol ${quote(name)}${hint}`, offset);
  }

  /** The end of a message about an undefined symbol. */
  hintFor(name: string, symbols: SymbolTable): string {
    const hidden = this.tables.find((table) => table.latest(name))?.latest(name);
    if (hidden) return `; the one at ${hidden.line.describePlace()} is not declared .global`;
    return didYouMean(name, candidates(name, symbols.names(), this.exports.keys()));
  }

  /** Evaluates a formula after those that it uses. Chains can be long, so this does not recurse. */
  private settle(root: Definition, reportsErrors: boolean): void {
    const stack = [root];
    const waiting = new Set<Definition>();
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const { formula } = top;
      if (!formula || this.stuck.has(top)) {
        waiting.delete(top);
        stack.pop();
        continue;
      }
      waiting.add(top);
      try {
        this.attempt(top, formula, stack, waiting);
      } catch (error) {
        top.formula = undefined;
        if (reportsErrors) this.host.report(error, formula, top.serial);
      }
    }
  }

  /** Either gives the definition its value, or pushes the definitions that must get theirs first. */
  private attempt(
    definition: Definition,
    formula: Formula,
    stack: Definition[],
    waiting: Set<Definition>,
  ): void {
    const { line, operandsAt, start, site } = formula;
    const height = stack.length;
    const resolve: Resolve = (name, offset) => {
      const used = this.find(name, site);
      if (!used) this.awaited.add(name);
      if (!used?.formula || this.stuck.has(used)) return this.valueOf(name, used, offset, site);
      if (waiting.has(used)) {
        throw new TextError(`${quote(name)} is defined in terms of itself`, line, operandsAt + offset);
      }
      stack.push(used);
      return UNKNOWN;
    };
    const result = evaluate(line.text.slice(operandsAt), start, resolve, this.host.grammar);
    if (stack.length > height) return;
    if (this.tried.has(definition) && !this.isLinked) this.host.chargeRetry(line.text.length);
    definition.quantity = result?.quantity ?? UNKNOWN;
    if (definition.quantity !== UNKNOWN || this.isLinked) {
      definition.formula = undefined;
    } else {
      this.stuck.add(definition);
      this.tried.add(definition);
    }
  }
}

/** Comparing two names costs the product of their lengths, and a file can have a million. */
const SUGGESTION_EFFORT = 1_000_000;

function* candidates(name: string, ...lists: Iterable<string>[]): Iterable<string> {
  let effort = 0;
  for (const list of lists) {
    for (const candidate of list) {
      effort += name.length * candidate.length;
      if (effort > SUGGESTION_EFFORT) return;
      yield candidate;
    }
  }
}
