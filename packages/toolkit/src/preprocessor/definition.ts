import { quote } from '../text/diagnostics.ts';
import { errorAt, expected, type Token } from './tokens.ts';

export interface Macro {
  readonly name: string;
  /** Each parameter's position. Undefined for an object-like macro. */
  readonly parameters?: ReadonlyMap<string, number>;
  /** Whether the last parameter takes all the remaining arguments. */
  readonly isVariadic: boolean;
  readonly body: readonly Token[];
}

/** Reads what follows `#define`. */
export function parseDefinition(directive: Token, tokens: readonly Token[], isAssembly: boolean): Macro {
  const name = macroName(directive, tokens);
  if (name === 'defined') throw errorAt(tokens[0], "'defined' cannot be the name of a macro");
  const takesArguments = tokens[1]?.text === '(' && !tokens[1].followsBlank;
  const { parameters, isVariadic, end } = takesArguments
    ? parseParameters(tokens)
    : { parameters: undefined, isVariadic: false, end: 1 };
  const body = tokens.slice(end);
  for (const [i, token] of body.entries()) {
    if (token.text === '##' && (i === 0 || i === body.length - 1)) {
      throw errorAt(token, "'##' needs a token on each side");
    }
    // In assembly, any other '#' marks an immediate.
    const next = body[i + 1];
    if (token.text === '#' && parameters && !isAssembly && !parameters.has(next?.text)) {
      if (next?.text !== '__VA_OPT__') throw expected('a parameter', next, token);
    }
  }
  return { name, parameters, isVariadic, body };
}

export function macroName(directive: Token, tokens: readonly Token[]): string {
  if (tokens[0]?.kind !== 'name') throw expected('a macro name', tokens[0], directive);
  return tokens[0].text;
}

interface ParameterList {
  readonly parameters: Map<string, number>;
  readonly isVariadic: boolean;
  readonly end: number;
}

/** `tokens` starts with the macro's name and `(`. */
function parseParameters(tokens: readonly Token[]): ParameterList {
  const parameters = new Map<string, number>();
  let index = 2;
  if (tokens[index]?.text === ')') return { parameters, isVariadic: false, end: index + 1 };
  for (;;) {
    const token = tokens[index];
    const isNamed = token?.kind === 'name';
    if (!isNamed && token?.text !== '...') throw expected('a parameter name', token, tokens[index - 1]);
    const name = isNamed ? token.text : '__VA_ARGS__';
    if (parameters.has(name)) throw errorAt(token, `there is already a parameter ${quote(name)}`);
    parameters.set(name, parameters.size);
    if (isNamed) index++;
    const isVariadic = tokens[index]?.text === '...';
    if (isVariadic) index++;
    if (tokens[index]?.text === ')') return { parameters, isVariadic, end: index + 1 };
    if (isVariadic || tokens[index]?.text !== ',') {
      throw expected(isVariadic ? "')'" : "',' or ')'", tokens[index], tokens[index - 1]);
    }
    index++;
  }
}
