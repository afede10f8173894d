import { didYouMean } from '../suggest.ts';
import { quote, TextError } from '../text/diagnostics.ts';
import type { Excerpt } from '../text/excerpt.ts';
import type { LineSource } from '../text/lines.ts';
import { isBlank, matchEnd, skipBlanks, skipQuoted } from '../text/scan.ts';
import type { Assembly } from './assembly.ts';
import { StatementError } from './dialect.ts';
import { LIMITS } from './limits.ts';
import { MacroBody } from './macro-body.ts';
import type { Operands } from './operands.ts';

interface Parameter {
  readonly name: string;
  readonly qualifier: string;
  readonly fallback: string;
}

interface Macro {
  readonly name: string;
  readonly line: Excerpt;
  readonly parameters: readonly Parameter[];
  readonly positions: ReadonlyMap<string, number>;
  readonly body: MacroBody;
  uses: number;
}

const KEYWORD = /[A-Za-z_.$][\w.$]*(?=[ \t]*=(?!=))/y;

/** The macros of one file. Their names ignore case, as mnemonics do. */
export class Macros {
  /** Macro calls so far: the value of `\@`. */
  uses = 0;
  private readonly macros = new Map<string, Macro>();

  names(): Iterable<string> {
    return this.macros.keys();
  }

  has(name: string): boolean {
    return this.macros.has(name);
  }

  /** `header` is what follows `.macro`. */
  define(header: Operands, statements: readonly Excerpt[]): void {
    const name = header.name('a macro name');
    const earlier = this.macros.get(name.toLowerCase());
    if (earlier) {
      throw new StatementError(
        `the macro ${quote(name)} is already defined at ${earlier.line.describePlace()}`,
        0,
      );
    }
    const parameters: Parameter[] = [];
    const positions = new Map<string, number>();
    for (header.accept(','); !header.atEnd; header.accept(',')) {
      const start = header.index;
      if (parameters.at(-1)?.qualifier === 'vararg') throw header.expected('no parameter after a :vararg');
      const parameter = readParameter(header);
      if (positions.has(parameter.name)) {
        throw new StatementError(`there is already a parameter ${quote(parameter.name)}`, start);
      }
      positions.set(parameter.name, parameters.push(parameter) - 1);
    }
    const body = new MacroBody(statements, [...positions.keys(), '@', '+']);
    this.macros.set(name.toLowerCase(), { name, line: header.line, parameters, positions, body, uses: 0 });
  }

  purge(operands: Operands): void {
    const start = operands.index;
    const name = operands.name('a macro name');
    if (this.macros.delete(name.toLowerCase())) return;
    throw new StatementError(`there is no macro ${quote(name)}${didYouMean(name, this.names())}`, start);
  }

  call(name: string, operands: Operands, assembly: Assembly): LineSource {
    const macro = this.macros.get(name) as Macro;
    assembly.chargeExpansion(Math.floor(macro.parameters.length / LIMITS.operatorsPerStatement), 0);
    const values = [...readArguments(macro, operands), String(this.uses++), String(macro.uses++)];
    const trail = { label: `in macro '${macro.name}', used at`, from: operands.line };
    return macro.body.expand(assembly, 1, () => values, trail);
  }
}

function readParameter(header: Operands): Parameter {
  const name = header.name('a parameter name');
  let qualifier = '';
  if (header.accept(':')) {
    qualifier = header.match(/(req|vararg)\b/y);
    if (!qualifier) throw header.expected("'req' or 'vararg'");
  }
  return { name, qualifier, fallback: header.accept('=') ? readArgument(header) : '' };
}

function readArguments({ name, parameters, positions }: Macro, operands: Operands): string[] {
  const given: string[] = [];
  for (let next = 0; !operands.atEnd; operands.accept(',')) {
    const start = operands.index;
    const keyword = operands.text.includes('=', start) ? operands.match(KEYWORD) : '';
    const position = keyword ? positions.get(keyword) : next;
    if (position === undefined) {
      const hint = didYouMean(keyword, positions.keys());
      throw new StatementError(`the macro ${quote(name)} has no parameter ${quote(keyword)}${hint}`, start);
    }
    if (position >= parameters.length) {
      throw new StatementError(
        `too many arguments: the macro ${quote(name)} takes ${parameters.length}`,
        start,
      );
    }
    if (keyword) operands.require('=');
    given[position] = parameters[position].qualifier === 'vararg' ? operands.rest() : readArgument(operands);
    next = position + 1;
  }
  return parameters.map((parameter, position) => {
    const value = given[position] || parameter.fallback;
    if (value || parameter.qualifier !== 'req') return value;
    throw new TextError(`the macro ${quote(name)} needs a value for ${quote(parameter.name)}`);
  });
}

const PLAIN_TEXT = /[^\s,()[\]"']*/y;
const JOINS_OPERANDS = /[-+*/%<>=&|^!~]/;

/** An argument ends at a comma, or at a blank that is neither beside an operator nor in brackets. */
export function readArgument(operands: Operands): string {
  if (operands.peek() === '"') return operands.quoted().replaceAll('\\"', '"');
  const { text } = operands;
  let argument = '';
  let index = operands.index;
  let parentheses = 0;
  let brackets = 0;
  while (index < text.length && (text[index] !== ',' || parentheses > 0)) {
    const character = text[index];
    if (isBlank(text.charCodeAt(index)) && parentheses <= 0 && brackets <= 0) {
      const previous = text[index - 1];
      index = skipBlanks(text, index);
      if (JOINS_OPERANDS.test(previous) || JOINS_OPERANDS.test(text[index] ?? '')) continue;
      break;
    }
    if (character === '(' || character === ')') parentheses += character === '(' ? 1 : -1;
    if (character === '[' || character === ']') brackets += character === '[' ? 1 : -1;
    const end =
      character === '"' || character === "'"
        ? skipQuoted(text, index)
        : Math.max(index + 1, matchEnd(PLAIN_TEXT, text, index));
    argument += text.slice(index, end);
    index = end;
  }
  operands.moveTo(index);
  return argument;
}
