import { FatalTextError } from '../text/diagnostics.ts';
import { matchEnd, readEscape, skipBlanks } from '../text/scan.ts';
import { type Dialect, StatementError } from './dialect.ts';
import { LIMITS } from './limits.ts';
import { isDigit, readName, wordEnd } from './names.ts';
import { applyBinary, applyUnary, BINARY_OPERATORS, known, type Quantity } from './quantity.ts';

/** The value of a symbol, of `.`, or of a numeric label such as `1b`, written at `offset`. */
export type Resolve = (name: string, offset: number) => Quantity;

export type Grammar = Pick<Dialect, 'noOctal' | 'cPrecedence'>;

export interface Evaluation {
  readonly quantity: Quantity;
  readonly end: number;
}

/** Evaluates the longest expression that starts at `offset`, if one does. */
export function evaluate(
  text: string,
  offset: number,
  resolve: Resolve,
  grammar: Grammar = {},
): Evaluation | undefined {
  const parser = new ExpressionParser(text, offset, grammar, resolve);
  const quantity = parser.binary(0);
  return quantity && { quantity, end: parser.index };
}

const OPERATOR = /<<|>>|<=|>=|<>|==|!=|&&|\|\||!!|[-+*/%|&^!<>]/y;
/** From the loosest. */
const C_PRECEDENCE = ['||', '&&', '| !', '^ !!', '&', '== != <>', '< > <= >=', '<< >>', '+ -', '* / %'];
/** A number holds these exactly, and reads them faster than a bigint does. */
const SHORT_INTEGER = /^(?:0|[1-9]\d{0,14}|0x[\da-f]{1,13})$/;
const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)u?l{0,2}$/i;
export const NUMERIC_LABEL_USE = /^\d+[bf]$/;

/** Each method gives undefined if the text at `index` is not what it reads. */
class ExpressionParser {
  index: number;
  private readonly text: string;
  private readonly grammar: Grammar;
  private readonly resolve: Resolve;
  private depth = 0;

  constructor(text: string, index: number, grammar: Grammar, resolve: Resolve) {
    this.text = text;
    this.index = index;
    this.grammar = grammar;
    this.resolve = resolve;
  }

  binary(lowestRank: number): Quantity | undefined {
    let left = this.operand();
    while (left) {
      const leftEnd = this.index;
      const start = skipBlanks(this.text, leftEnd);
      const operator = this.text.slice(start, matchEnd(OPERATOR, this.text, start));
      if (operator === '' || this.rankOf(operator) < lowestRank) break;
      this.index = start + operator.length;
      const right = this.binary(this.rankOf(operator) + 1);
      if (!right) return this.stopAt(leftEnd, left);
      left = applyBinary(operator, left, right, start);
    }
    return left;
  }

  private rankOf(operator: string): number {
    if (!this.grammar.cPrecedence) return BINARY_OPERATORS[operator].rank;
    return C_PRECEDENCE.findIndex((level) => level.split(' ').includes(operator));
  }

  /**
   * Ends the expression before an operator that has no right operand. Inside parentheses that
   * cannot be the end, and failing at once keeps each enclosing level from reading the text again.
   */
  private stopAt(end: number, value: Quantity): Quantity | undefined {
    this.index = end;
    return this.depth === 0 ? value : undefined;
  }

  private operand(): Quantity | undefined {
    const start = skipBlanks(this.text, this.index);
    const first = this.text[start];
    if (first === '(' || first === '-' || first === '+' || first === '~' || first === '!') {
      this.index = start + 1;
      return this.nested(first);
    }
    if (isDigit(first)) return this.number(start);
    if (first === "'") return this.character(start);
    const symbol = readName(this.text, start);
    if (!symbol) return undefined;
    this.index = symbol.end;
    return this.resolve(symbol.name, start);
  }

  private nested(opener: string): Quantity | undefined {
    if (++this.depth > LIMITS.expressionDepth) {
      throw new FatalTextError(`an expression nests more than ${LIMITS.expressionDepth} deep`);
    }
    const inner = opener === '(' ? this.binary(0) : this.operand();
    this.depth--;
    if (!inner) return undefined;
    if (opener !== '(') return applyUnary(opener, inner);
    this.index = skipBlanks(this.text, this.index);
    return this.text[this.index++] === ')' ? inner : undefined;
  }

  private number(start: number): Quantity | undefined {
    this.index = wordEnd(this.text, start);
    const word = this.text.slice(start, this.index);
    if (SHORT_INTEGER.test(word)) return known(BigInt(Number(word)));
    if (word.length > LIMITS.numberLength) {
      throw new StatementError(`a number may have at most ${LIMITS.numberLength} characters`, start);
    }
    if (NUMERIC_LABEL_USE.test(word)) return this.resolve(word, start);
    const digits = INTEGER.exec(this.grammar.noOctal ? word.replace(/^0+(?=\d)/, '') : word)?.[1];
    return digits === undefined ? undefined : known(BigInt(digits.replace(/^0(?=\d)/, '0o')));
  }

  /** `'a'`, or `'a` as GNU as also allows. */
  private character(start: number): Quantity | undefined {
    const { text } = this;
    const plain = { byte: text.charCodeAt(start + 1), end: start + 2 };
    const { byte, end } = text[start + 1] === '\\' ? readEscape(text, start + 1) : plain;
    if (start + 1 >= text.length || plain.byte > 0x7f) return undefined;
    this.index = text[end] === "'" ? end + 1 : end;
    return known(BigInt(byte));
  }
}
