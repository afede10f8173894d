import { quote } from '../text/diagnostics.ts';
import type { Macro } from './definition.ts';
import { errorAt, soleTokenKind, spell, type Token, type TokenKind } from './tokens.ts';

/** One use of a macro. */
export interface Call {
  readonly macro: Macro;
  readonly name: Token;
  readonly args: readonly (readonly Token[])[];
  readonly isAssembly: boolean;
  /** An argument with its own macros expanded. */
  expanded(index: number): readonly Token[];
  /** Counts tokens against the limits. */
  charge(tokens: readonly Token[]): void;
}

/** A macro's body, or part of it, with arguments put in and `#` and `##` applied. */
export function substitute(call: Call, body = call.macro.body): Token[] {
  const output: Token[] = [];
  let leftIsEmpty = true;
  let pendingBlank = false;
  for (let index = 0; index < body.length; ) {
    const isPasted = body[index].text === '##' && index + 1 < body.length;
    if (isPasted) index++;
    const first = body[index];
    const { tokens, end } = readOperand(call, body, index, isPasted);
    call.charge(tokens.length > 0 ? tokens : [first]);
    index = end;

    let glued = 0;
    if (!isPasted) {
      pendingBlank ||= first.followsBlank;
    } else if (!leftIsEmpty && output.at(-1)?.text === ',' && isVariadicParameter(call.macro, first)) {
      // GNU C: `, ## __VA_ARGS__` pastes nothing, and drops the comma if there are no arguments.
      if (tokens.length === 0) output.pop();
      pendingBlank = tokens[0]?.followsBlank ?? false;
    } else if (!leftIsEmpty && tokens.length > 0 && output.length > 0) {
      output.push(...paste(call, output.pop() as Token, tokens[0]));
      glued = 1;
    }
    for (let i = glued; i < tokens.length; i++) {
      output.push(i === 0 ? withBlank(tokens[0], pendingBlank) : tokens[i]);
      pendingBlank = false;
    }
    leftIsEmpty = tokens.length === 0 && (leftIsEmpty || !isPasted);
  }
  return output;
}

export function withBlank(token: Token, followsBlank: boolean): Token {
  return token.followsBlank === followsBlank ? token : { ...token, followsBlank };
}

/** A token that the macro used at `name` produces. Messages about it point at that use. */
export function producedToken(name: Token, kind: TokenKind, text: string, followsBlank = false): Token {
  const { line, offset } = name;
  return { kind, text, followsBlank, line, offset, macro: name.macro ?? name.text, isFinal: false };
}

interface Operand {
  readonly tokens: readonly Token[];
  readonly end: number;
}

function readOperand(call: Call, body: readonly Token[], index: number, isPasted: boolean): Operand {
  const { macro, name } = call;
  const token = body[index];
  const parameter = macro.parameters?.get(token.text);
  if (parameter !== undefined) {
    const staysAsWritten = isPasted || body[index + 1]?.text === '##';
    return { tokens: staysAsWritten ? call.args[parameter] : call.expanded(parameter), end: index + 1 };
  }
  if (
    token.text === '#' &&
    (macro.parameters?.has(body[index + 1]?.text) || isOptional(macro, body, index + 1))
  ) {
    const { tokens, end } = readOperand(call, body, index + 1, true);
    return { tokens: [producedToken(name, 'string', stringize(tokens))], end };
  }
  if (isOptional(macro, body, index)) {
    const close = optionalEnd(body, index);
    const isWanted = call.expanded(call.args.length - 1).length > 0;
    return { tokens: isWanted ? substitute(call, body.slice(index + 2, close)) : [], end: close + 1 };
  }
  return { tokens: [producedToken(name, token.kind, token.text, token.followsBlank)], end: index + 1 };
}

function isVariadicParameter({ isVariadic, parameters }: Macro, token: Token): boolean {
  return isVariadic && parameters !== undefined && parameters.get(token.text) === parameters.size - 1;
}

function isOptional(macro: Macro, body: readonly Token[], index: number): boolean {
  return macro.isVariadic && body[index]?.text === '__VA_OPT__' && body[index + 1]?.text === '(';
}

/** The index of the parenthesis that closes the `__VA_OPT__` at `index`. */
function optionalEnd(body: readonly Token[], index: number): number {
  let depth = 0;
  for (let i = index + 1; i < body.length; i++) {
    if (body[i].text === '__VA_OPT__') throw errorAt(body[i], '__VA_OPT__ cannot be nested');
    if (body[i].text === '(') depth++;
    if (body[i].text === ')' && --depth === 0) return i;
  }
  throw errorAt(body[index], "__VA_OPT__ has no closing ')'");
}

function stringize(tokens: readonly Token[]): string {
  const escaped = tokens.map((token) => {
    const isLiteral = token.kind === 'string' || token.kind === 'character';
    return isLiteral ? { ...token, text: token.text.replace(/["\\]/g, '\\$&') } : token;
  });
  return `"${spell(escaped)}"`;
}

function paste(call: Call, left: Token, right: Token): Token[] {
  const text = left.text + right.text;
  const kind = soleTokenKind(text);
  if (kind) {
    const token = producedToken(call.name, kind, text, left.followsBlank);
    call.charge([token]);
    return [token];
  }
  // Assembly pastes such things as `v0 ## .4s`, and C has prefixed literals.
  if (call.isAssembly || /^(L|u8?|U)["']/.test(text)) return [left, withBlank(right, false)];
  throw errorAt(call.name, `pasting ${quote(left.text)} and ${quote(right.text)} does not give one token`);
}
