import { type Statement, StatementError, type Value } from '../assembler/dialect.ts';
import type { Pattern } from './pattern.ts';

const NAME = /[a-z_][a-z0-9_]*/iy;

/** Everything that backtracking has to undo. */
interface Mark {
  readonly offset: number;
  readonly fields: Readonly<Record<string, number>>;
  readonly rejection?: StatementError;
}

/**
 * Reads one statement's operands against one form after another, and keeps the failure that
 * explains the most. Text of the wrong shape is `expected`; the right shape with a wrong value is
 * `reject`ed, which makes the better message.
 */
export class OperandParser {
  readonly statement: Statement;
  readonly text: string;
  offset = 0;
  fields: Record<string, number> = {};
  /** The first wrong value in the form being tried. */
  rejection?: StatementError;

  private pattern?: Pattern;
  private furthest = 0;
  private expectations: string[] = [];
  private readonly isReservedName: (name: string) => boolean;
  private readonly blanksSeparate: boolean;

  constructor(statement: Statement, isReservedName: (name: string) => boolean, blanksSeparate = false) {
    this.statement = statement;
    this.text = statement.operands;
    this.isReservedName = isReservedName;
    this.blanksSeparate = blanksSeparate;
  }

  begin(pattern: Pattern): void {
    this.pattern = pattern;
    this.offset = 0;
    this.fields = {};
    this.rejection = undefined;
  }

  mark(): Mark {
    return { offset: this.offset, fields: { ...this.fields }, rejection: this.rejection };
  }

  rewind({ offset, fields, rejection }: Mark): void {
    this.offset = offset;
    this.fields = { ...fields };
    this.rejection = rejection;
  }

  /** Moves to the next token, and returns its offset. */
  skipBlanks(): number {
    while (this.text[this.offset] === ' ' || this.text[this.offset] === '\t') this.offset++;
    return this.offset;
  }

  /** Takes lower-case `token` in either case, if it is next. A word must end where the token does. */
  accept(token: string): boolean {
    const end = this.skipBlanks() + token.length;
    if (this.text.slice(this.offset, end).toLowerCase() !== token) return false;
    if (/^\w\w$/.test(this.text.slice(end - 1, end + 1))) return false;
    this.offset = end;
    return true;
  }

  expect(token: string): boolean {
    return this.accept(token) || this.expected(`'${token}'`);
  }

  /** Takes a comma, or the blanks that may stand for one. */
  separator(): boolean {
    if (this.accept(',')) return true;
    return (this.blanksSeparate && /[ \t]/.test(this.text[this.offset - 1] ?? '')) || this.expected("','");
  }

  /** Takes what the sticky expression `pattern` matches next. */
  match(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.skipBlanks();
    const match = pattern.exec(this.text);
    if (match) this.offset = pattern.lastIndex;
    return match ?? undefined;
  }

  /** Takes the next name, or the register it is an alias of, if `names` has it. */
  lookUp<T>(names: ReadonlyMap<string, T>): T | undefined {
    const start = this.skipBlanks();
    const name = this.match(NAME)?.[0];
    const found = name && (names.get(name.toLowerCase()) ?? names.get(this.aliasOf(name)));
    if (found !== undefined && found !== '') return found;
    this.offset = start;
    return undefined;
  }

  /** Takes an expression that does not start with a register name. */
  immediate(): Value | undefined {
    const start = this.skipBlanks();
    const name = this.match(NAME)?.[0];
    this.offset = start;
    const isRegister = name && (this.isReservedName(name.toLowerCase()) || this.aliasOf(name));
    return isRegister ? undefined : this.expression();
  }

  expression(): Value | undefined {
    const start = this.skipBlanks();
    try {
      const parsed = this.statement.expression(start);
      if (parsed) this.offset = parsed.end;
      return parsed?.value;
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      // Another form may still read this text as a keyword, so the error only counts against this one.
      this.rejection ??= error;
      this.offset = start + this.text.slice(start).search(this.blanksSeparate ? /[,\s]|$/ : /[,\]}]|$/);
      return { value: 0n, isAddress: false, isKnown: false };
    }
  }

  /** Sets a field, or rejects a value that its bits cannot hold. `what` names it in the message. */
  set(name: string, value: number | bigint, at: number, what = 'the value'): true {
    const field = this.pattern?.fields.get(name);
    const number = Number(value);
    if (field && (number < field.min || number > field.max || number % field.step !== 0)) {
      const multiple = field.step > 1 ? `a multiple of ${field.step} ` : '';
      return this.reject(`${what} must be ${multiple}in ${field.min}..${field.max}, not ${value}`, at);
    }
    if (name in this.fields && this.fields[name] !== number) {
      return this.reject(`${what} must be the same as the earlier one`, at);
    }
    this.fields[name] = number;
    return true;
  }

  /** Records a wrong value. Returns true, since the text has the right shape and parsing goes on. */
  reject(message: string, at: number): true {
    this.rejection ??= new StatementError(message, at);
    return true;
  }

  /** Records that `what` should have come next. */
  expected(what: string): false {
    if (this.offset > this.furthest) {
      this.furthest = this.offset;
      this.expectations = [];
    }
    if (this.offset === this.furthest && !this.expectations.includes(what)) this.expectations.push(what);
    return false;
  }

  /** The error for text that fits no form. */
  mismatch(): StatementError {
    const rest = this.text.slice(this.furthest);
    const found = rest === '' ? 'the end of the line' : `'${/^[.#]?\w{1,40}|^./.exec(rest)?.[0]}'`;
    return new StatementError(`expected ${listOfChoices(this.expectations)}, found ${found}`, this.furthest);
  }

  private aliasOf(name: string): string {
    return this.statement.registerAlias(name)?.toLowerCase() ?? '';
  }
}

const MOST_CHOICES_SHOWN = 8;

function listOfChoices(choices: readonly string[]): string {
  if (choices.length > MOST_CHOICES_SHOWN)
    return `${choices.slice(0, MOST_CHOICES_SHOWN).join(', ')} or others`;
  return choices.length === 1 ? choices[0] : `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
}
