import { clamp } from '@lanewise/numerics/internal';
import { LIMITS } from '../assembler/limits.ts';
import { quote } from '../text/diagnostics.ts';
import { readEscape } from '../text/scan.ts';
import { errorAt, expected, type Token } from './tokens.ts';

export interface ConditionScope {
  isDefined(name: string): boolean;
  /** `operand` is what stands between the parentheses. */
  hasInclude(operator: Token, operand: readonly Token[]): boolean;
}

/** Whether the expression of an `#if`, with its macros expanded, is true. */
export function evaluateCondition(
  directive: Token,
  tokens: readonly Token[],
  scope: ConditionScope,
): boolean {
  return new ConditionParser([directive, ...tokens], scope).parse();
}

/** C's `intmax_t` or `uintmax_t`. */
interface Integer {
  readonly value: bigint;
  readonly isUnsigned: boolean;
}

const BITS = 64;

function integer(value: bigint | boolean, isUnsigned = false): Integer {
  return { value: (isUnsigned ? BigInt.asUintN : BigInt.asIntN)(BITS, BigInt(value)), isUnsigned };
}

/** From the loosest to the tightest. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(' ').map((text) => [text, rank])));

const OPERATIONS: Record<string, (a: bigint, b: bigint) => bigint | boolean> = {
  '||': (a, b) => a !== 0n || b !== 0n,
  '&&': (a, b) => a !== 0n && b !== 0n,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&': (a, b) => a & b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

/** Questions about a C compiler. The answer is always no. */
const FEATURE_TEST = /^__has_(feature|extension|attribute|builtin|c_attribute|cpp_attribute)$/;

/** Each method's `isLive` is false within an operand that `&&`, `||` or `?:` passes over. */
class ConditionParser {
  private readonly tokens: readonly Token[];
  private readonly scope: ConditionScope;
  private index = 1;
  private depth = 0;

  constructor(tokens: readonly Token[], scope: ConditionScope) {
    this.tokens = tokens;
    this.scope = scope;
  }

  parse(): boolean {
    const { value } = this.conditional(true);
    if (this.index < this.tokens.length) throw this.expected('an operator');
    return value !== 0n;
  }

  private conditional(isLive: boolean): Integer {
    const test = this.binary(0, isLive);
    if (!this.accept('?')) return test;
    const isTrue = test.value !== 0n;
    const whenTrue = this.nested(() => this.conditional(isLive && isTrue));
    this.require(':');
    const whenFalse = this.nested(() => this.conditional(isLive && !isTrue));
    return integer((isTrue ? whenTrue : whenFalse).value, whenTrue.isUnsigned || whenFalse.isUnsigned);
  }

  private binary(lowestRank: number, isLive: boolean): Integer {
    let left = this.unary(isLive);
    for (;;) {
      const operator = this.tokens[this.index];
      const rank = PRECEDENCE.get(operator?.text);
      if (rank === undefined || rank < lowestRank) return left;
      this.index++;
      const isDecided = operator.text === (left.value === 0n ? '&&' : '||');
      const right = this.nested(() => this.binary(rank + 1, isLive && !isDecided));
      left = apply(operator, left, right, isLive);
    }
  }

  private unary(isLive: boolean): Integer {
    const token = this.tokens[this.index];
    if (this.accept('(')) {
      const inner = this.nested(() => this.conditional(isLive));
      this.require(')');
      return inner;
    }
    if (['+', '-', '~', '!'].some((operator) => this.accept(operator))) {
      const { value, isUnsigned } = this.nested(() => this.unary(isLive));
      if (token.text === '!') return integer(value === 0n);
      if (token.text === '~') return integer(~value, isUnsigned);
      return integer(token.text === '-' ? -value : value, isUnsigned);
    }
    if (!token || token.kind === 'punctuation' || token.kind === 'string') throw this.expected('a value');
    this.index++;
    if (token.kind === 'name') return integer(this.named(token));
    if (token.kind === 'number') return parseInteger(token);
    return integer(
      BigInt(token.text[1] === '\\' ? readEscape(token.text, 1).byte : token.text.charCodeAt(1) || 0),
    );
  }

  /** A name that is not a macro counts as 0. */
  private named(name: Token): boolean {
    if (name.text === 'defined') {
      const hasParenthesis = this.accept('(');
      const operand = this.tokens[this.index];
      if (operand?.kind !== 'name') throw this.expected('a macro name');
      this.index++;
      if (hasParenthesis) this.require(')');
      return this.scope.isDefined(operand.text);
    }
    if (!this.accept('(')) return false;
    if (name.text !== '__has_include' && !FEATURE_TEST.test(name.text)) {
      throw errorAt(name, `${quote(name.text)} is not defined as a macro that takes arguments`);
    }
    const start = this.index;
    while (this.index < this.tokens.length && this.tokens[this.index].text !== ')') this.index++;
    const operand = this.tokens.slice(start, this.index);
    this.require(')');
    return name.text === '__has_include' && this.scope.hasInclude(name, operand);
  }

  private nested(parse: () => Integer): Integer {
    if (++this.depth > LIMITS.expressionDepth) {
      throw errorAt(
        this.tokens[this.index - 1],
        `the expression nests more than ${LIMITS.expressionDepth} deep`,
      );
    }
    const result = parse();
    this.depth--;
    return result;
  }

  private accept(text: string): boolean {
    if (this.tokens[this.index]?.text !== text) return false;
    this.index++;
    return true;
  }

  private require(text: string): void {
    if (!this.accept(text)) throw this.expected(`'${text}'`);
  }

  private expected(what: string): Error {
    return expected(what, this.tokens[this.index], this.tokens[this.index - 1]);
  }
}

function apply(operator: Token, left: Integer, right: Integer, isLive: boolean): Integer {
  const { text } = operator;
  if (text === '<<' || text === '>>') {
    // Any longer shift gives what a shift by the whole width does.
    const count = BigInt(clamp(Number(right.value), -BITS, BITS));
    return integer(text === '<<' ? left.value << count : left.value >> count, left.isUnsigned);
  }
  const isUnsigned = left.isUnsigned || right.isUnsigned;
  if ((text === '/' || text === '%') && right.value === 0n) {
    if (isLive) throw errorAt(operator, 'division by zero');
    return integer(0n, isUnsigned);
  }
  const result = OPERATIONS[text](
    integer(left.value, isUnsigned).value,
    integer(right.value, isUnsigned).value,
  );
  return integer(result, isUnsigned && typeof result === 'bigint');
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i;

function parseInteger(token: Token): Integer {
  const match = token.text.length <= LIMITS.numberLength ? INTEGER.exec(token.text) : null;
  if (!match) throw errorAt(token, `${quote(token.text)} is not an integer`);
  const value = BigInt(match[1].replace(/^0(?=\d)/, '0o'));
  if (value !== BigInt.asUintN(BITS, value))
    throw errorAt(token, `${quote(token.text)} does not fit in 64 bits`);
  return integer(value, /u/i.test(match[2]) || value !== BigInt.asIntN(BITS, value));
}
