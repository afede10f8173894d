import type { Expression } from './syntax.ts';
import { errorAt, type Token, type Tokens } from './tokens.ts';

/** From the loosest to the tightest. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(
  LEVELS.flatMap((level, rank) => level.split(' ').map((it) => [it, rank] as const)),
);
const ASSIGNMENTS = new Set(['=', '+=', '-=', '*=', '/=', '%=', '&=', '|=', '^=', '<<=', '>>=']);
const PREFIXES = new Set(['-', '+', '!', '~', '&', '*']);

/** A chain is a tree as deep as it is long. */
const LONGEST_CHAIN = 256;

export class ExpressionParser {
  /** Collects the names that are indexed or have their address taken. */
  addressedNames = new Set<string>();
  private readonly tokens: Tokens;

  constructor(tokens: Tokens) {
    this.tokens = tokens;
  }

  commaList(): Expression {
    let left = this.expression();
    for (let length = 0; this.tokens.sees(','); length++) {
      const at = this.link(length);
      left = { kind: 'binary', at, left, right: this.expression(), continuesChain: false };
    }
    return left;
  }

  expression(): Expression {
    return this.tokens.nested((): Expression => {
      const first = this.binary(0);
      const at = this.tokens.peek();
      if (this.tokens.accept('?')) {
        const ifTrue = this.commaList();
        this.tokens.expect(':');
        return { kind: 'choice', at, test: first, ifTrue, ifFalse: this.expression() };
      }
      if (!ASSIGNMENTS.has(at.text)) return first;
      this.tokens.next();
      return { kind: 'assign', at, target: first, value: this.expression() };
    });
  }

  private binary(lowest: number): Expression {
    let left = this.unary();
    let previous = '';
    for (let length = 0; ; length++) {
      const rank = PRECEDENCE.get(this.tokens.peek().text);
      if (rank === undefined || rank < lowest) return left;
      const at = this.link(length);
      left = { kind: 'binary', at, left, right: this.binary(rank + 1), continuesChain: previous === at.text };
      previous = at.text;
    }
  }

  private link(length: number): Token {
    if (length > LONGEST_CHAIN) throw errorAt(this.tokens.peek(), 'this expression is too long');
    return this.tokens.next();
  }

  private unary(): Expression {
    const at = this.tokens.peek();
    const isStep = at.text === '++' || at.text === '--';
    if (!isStep && !PREFIXES.has(at.text)) return this.postfix();
    this.tokens.next();
    const operand = this.tokens.nested(() => this.unary());
    if (isStep) return { kind: 'step', at, target: operand, isPrefix: true };
    if (at.text === '&') this.addressedNames.add(operand.at.text);
    return { kind: 'unary', at, operand };
  }

  private postfix(): Expression {
    let base = this.primary();
    for (let length = 0; ; length++) {
      if (this.tokens.sees('[')) {
        this.link(length);
        this.addressedNames.add(base.at.text);
        base = { kind: 'index', at: base.at, base, index: this.commaList() };
        this.tokens.expect(']');
      } else if (this.tokens.sees('++') || this.tokens.sees('--')) {
        base = { kind: 'step', at: this.link(length), target: base, isPrefix: false };
      } else {
        return base;
      }
    }
  }

  private primary(): Expression {
    const { tokens } = this;
    if (tokens.accept('(')) {
      const inner = this.commaList();
      tokens.expect(')');
      return inner;
    }
    const at = tokens.peek();
    if (at.kind === 'number') return { kind: 'number', at, value: numberValue(tokens.next()) };
    if (at.kind !== 'name') throw tokens.unexpected('a value');
    tokens.next();
    if (tokens.sees('::')) throw errorAt(at, 'inside an operator, name a member without its class');
    if (!tokens.accept('(')) return { kind: 'name', at };
    const args: Expression[] = [];
    while (!tokens.accept(')')) {
      if (args.length > 0) tokens.expect(',');
      args.push(this.expression());
    }
    return { kind: 'call', at, args };
  }
}

function numberValue(token: Token): number {
  const integer = /^(0x[\da-f]+|0[0-7]*|[1-9]\d*)[ul]*$/i.exec(token.text)?.[1];
  if (integer) return /^0\d/.test(integer) ? Number.parseInt(integer, 8) : Number(integer);
  if (/^(\d*\.\d*|\d+(?=e))(e[+-]?\d+)?f?$/i.test(token.text)) return Number.parseFloat(token.text);
  throw errorAt(token, `'${token.text}' is not a number`);
}
