import { type Statement, StatementError, type Value } from '../assembler/dialect.ts';
import { inLowerCase, isWordCode, matchEnd } from '../text/scan.ts';
import type { Fields, Pattern } from './pattern.ts';

const NAME = /[a-z_][a-z0-9_]*/iy;

/** A wrong value. Most belong to forms that give way to a later one, so they are not yet costly errors. */
export interface Rejection {
  readonly message: string;
  readonly offset?: number;
}

/** Everything that backtracking has to undo. */
interface Mark {
  readonly offset: number;
  readonly fieldCount: number;
  readonly rejection?: Rejection;
}

/** A name in the text, in lower case. It is empty where no name starts. */
interface Name {
  readonly text: string;
  /** The register that it is an alias of. */
  readonly alias?: string;
}

/**
 * Reads one statement's operands against one form after another, and keeps the failure that
 * explains the most. Text of the wrong shape is `expected`; the right shape with a wrong value is
 * `reject`ed, which makes the better message.
 * @internal
 */
export class OperandParser {
  readonly statement: Statement;
  readonly text: string;
  offset = 0;
  /** The first wrong value in the form being tried. */
  rejection?: Rejection;

  private pattern?: Pattern;
  private fieldCount = 0;
  private readonly fieldNames: string[] = [];
  private readonly fieldValues: number[] = [];
  private furthest = 0;
  private expectationCount = 0;
  private readonly expectations: string[] = [];
  /** By offset. Every form that is tried reads the same names. */
  private readonly names: Name[] = [];
  private lastExpression?: { readonly start: number; readonly parsed: ReturnType<Statement['expression']> };
  private readonly isReservedName: (name: string) => boolean;
  private readonly blanksSeparate: boolean;

  constructor(statement: Statement, isReservedName: (name: string) => boolean, blanksSeparate = false) {
    this.statement = statement;
    this.text = statement.operands;
    this.isReservedName = isReservedName;
    this.blanksSeparate = blanksSeparate;
  }

  /** The fields that the form being tried has set so far. */
  get fields(): Fields {
    return this.addFieldsTo({});
  }

  addFieldsTo(fields: Record<string, number>): Fields {
    for (let i = 0; i < this.fieldCount; i++) fields[this.fieldNames[i]] = this.fieldValues[i];
    return fields;
  }

  begin(pattern: Pattern): void {
    this.pattern = pattern;
    this.offset = 0;
    this.fieldCount = 0;
    this.rejection = undefined;
  }

  mark(): Mark {
    return { offset: this.offset, fieldCount: this.fieldCount, rejection: this.rejection };
  }

  rewind({ offset, fieldCount, rejection }: Mark): void {
    this.offset = offset;
    this.fieldCount = fieldCount;
    this.rejection = rejection;
  }

  /** Moves to the next token, and returns its offset. */
  skipBlanks(): number {
    const { text } = this;
    while (this.offset < text.length && (text[this.offset] === ' ' || text[this.offset] === '\t'))
      this.offset++;
    return this.offset;
  }

  /** Takes lower-case `token` in either case, if it is next. A word must end where the token does. */
  accept(token: string): boolean {
    const { text } = this;
    const start = this.skipBlanks();
    const end = start + token.length;
    if (end > text.length) return false;
    for (let i = 0; i < token.length; i++) {
      if (inLowerCase(text.charCodeAt(start + i)) !== token.charCodeAt(i)) return false;
    }
    if (end < text.length && isWordCode(text.charCodeAt(end - 1)) && isWordCode(text.charCodeAt(end)))
      return false;
    this.offset = end;
    return true;
  }

  expect(token: string): boolean {
    return this.accept(token) || (this.offset >= this.furthest && this.expected(`'${token}'`));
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
    const { text, alias } = this.nextName();
    const found = text === '' ? undefined : (names.get(text) ?? (alias ? names.get(alias) : undefined));
    if (found !== undefined) this.offset += text.length;
    return found;
  }

  /** Takes an expression that does not start with a register name. */
  immediate(): Value | undefined {
    const { text, alias } = this.nextName();
    const isRegister = text !== '' && (this.isReservedName(text) || alias);
    return isRegister ? undefined : this.expression();
  }

  expression(): Value | undefined {
    const start = this.skipBlanks();
    try {
      if (this.lastExpression?.start !== start) {
        this.lastExpression = { start, parsed: this.statement.expression(start) };
      }
      const { parsed } = this.lastExpression;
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
    for (let i = 0; i < this.fieldCount; i++) {
      if (this.fieldNames[i] !== name) continue;
      return this.fieldValues[i] === number || this.reject(`${what} must be the same as the earlier one`, at);
    }
    this.fieldNames[this.fieldCount] = name;
    this.fieldValues[this.fieldCount++] = number;
    return true;
  }

  /** Records a wrong value. Returns true, since the text has the right shape and parsing goes on. */
  reject(message: string, at: number): true {
    this.rejection ??= { message, offset: at };
    return true;
  }

  /** Records that `what` should have come next. */
  expected(what: string): false {
    if (this.offset > this.furthest) {
      this.furthest = this.offset;
      this.expectationCount = 0;
    }
    if (this.offset === this.furthest) this.expectations[this.expectationCount++] = what;
    return false;
  }

  /** The error for text that fits no form. */
  mismatch(): StatementError {
    const rest = this.text.slice(this.furthest);
    const found = rest === '' ? 'the end of the line' : `'${/^[.#]?\w{1,40}|^./.exec(rest)?.[0]}'`;
    const choices = new Set(this.expectations.slice(0, this.expectationCount));
    return new StatementError(`expected ${listOfChoices([...choices])}, found ${found}`, this.furthest);
  }

  private nextName(): Name {
    const start = this.skipBlanks();
    this.names[start] ??= this.readName(start);
    return this.names[start];
  }

  private readName(start: number): Name {
    const written = this.text.slice(start, matchEnd(NAME, this.text, start));
    const alias = written === '' ? undefined : this.statement.registerAlias(written);
    return { text: written.toLowerCase(), alias: alias?.toLowerCase() };
  }
}

const MOST_CHOICES_SHOWN = 8;

function listOfChoices(choices: readonly string[]): string {
  if (choices.length > MOST_CHOICES_SHOWN)
    return `${choices.slice(0, MOST_CHOICES_SHOWN).join(', ')} or others`;
  return choices.length === 1 ? choices[0] : `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
}
