import { LIMITS } from '../assembler/limits.ts';
import { FatalTextError, quote, withCommas } from '../text/diagnostics.ts';
import type { Macro } from './definition.ts';
import { producedToken, substitute, withBlank } from './substitute.ts';
import { errorAt, type Token } from './tokens.ts';

/** Gives the tokens of the next line, for a call whose arguments run on. */
export type MoreTokens = (isInsideCall: boolean) => readonly Token[] | undefined;

/** A long token counts as several, or `#` and `##` could double one without end. */
const CHARACTERS_PER_TOKEN = 8;

const BUILT_IN = new Set(['__FILE__', '__LINE__', '__COUNTER__']);

/** Tokens that wait to be scanned: the line, under the expansions that are in progress. */
class TokenStream {
  private readonly runs: { tokens: readonly Token[]; index: number; macro?: Macro }[] = [];
  /** Macros whose expansions are still being scanned, here or in an enclosing stream. */
  private readonly active: Set<Macro>;

  constructor(tokens: readonly Token[], active: Set<Macro>) {
    this.active = active;
    this.push(tokens);
  }

  push(tokens: readonly Token[], macro?: Macro): void {
    this.runs.push({ tokens, index: 0, macro });
    if (macro) this.active.add(macro);
  }

  peek(): Token | undefined {
    for (let run = this.runs.at(-1); run; run = this.runs.at(-1)) {
      if (run.index < run.tokens.length) return run.tokens[run.index];
      if (run.macro) this.active.delete(run.macro);
      this.runs.pop();
    }
    return undefined;
  }

  take(): Token | undefined {
    const token = this.peek();
    if (token) this.runs[this.runs.length - 1].index++;
    return token;
  }
}

/** Holds the macros, and replaces them as the C standard lays down. */
export class Expander {
  readonly macros = new Map<string, Macro>();
  private readonly isAssembly: boolean;
  private readonly active = new Set<Macro>();
  private counter = 0;
  private lineTokens = 0;
  private tokensLeft: number = LIMITS.fileTokens;

  constructor(isAssembly: boolean) {
    this.isAssembly = isAssembly;
  }

  isDefined(name: string): boolean {
    return this.macros.has(name) || BUILT_IN.has(name);
  }

  /** A longer file may expand to more. */
  allowFor(characters: number): void {
    this.tokensLeft += LIMITS.tokensPerCharacter * characters;
  }

  /** A quick test that lets most lines pass untouched. */
  mightExpand(text: string): boolean {
    return text.match(/[A-Za-z_]\w*/g)?.some((word) => this.isDefined(word)) ?? false;
  }

  expandLine(tokens: readonly Token[], more?: MoreTokens): Token[] {
    return this.start(tokens, { more, depth: 0, isCondition: false });
  }

  /** Leaves the operands of `defined` and `__has_include` alone. */
  expandCondition(tokens: readonly Token[]): Token[] {
    return this.start(tokens, { depth: 0, isCondition: true });
  }

  private start(tokens: readonly Token[], scan: Scan): Token[] {
    this.lineTokens = 0;
    // An error in the last line may have left some behind.
    if (this.active.size > 0) this.active.clear();
    return this.expand(tokens, scan);
  }

  private expand(tokens: readonly Token[], scan: Scan): Token[] {
    const stream = new TokenStream(tokens, this.active);
    const output: Token[] = [];
    let pendingBlank = false;
    for (let next = this.take(stream); next; next = this.take(stream)) {
      const token: Token = pendingBlank ? withBlank(next, true) : next;
      const mayExpand = token.kind === 'name' && !token.isFinal && !(scan.isCondition && awaitsName(output));
      const macro = mayExpand ? this.macros.get(token.text) : undefined;
      if (macro && (!macro.parameters || opensCall(stream, scan))) {
        stream.push(this.replace(macro, token, stream, scan), macro);
        pendingBlank = token.followsBlank;
      } else {
        output.push(mayExpand && BUILT_IN.has(token.text) ? this.builtIn(token) : token);
        pendingBlank = false;
      }
    }
    return output;
  }

  private take(stream: TokenStream): Token | undefined {
    const token = stream.take();
    const macro = token?.kind === 'name' ? this.macros.get(token.text) : undefined;
    return token && macro && this.active.has(macro) ? { ...token, isFinal: true } : token;
  }

  private replace(macro: Macro, name: Token, stream: TokenStream, scan: Scan): Token[] {
    if (scan.depth >= LIMITS.macroDepth) {
      throw new FatalTextError(
        `macro calls nest more than ${LIMITS.macroDepth} deep`,
        name.line,
        name.offset,
      );
    }
    this.charge([name], name);
    const args = macro.parameters ? this.readArguments(macro, name, stream, scan) : [];
    const expanded: Token[][] = [];
    const tokens = substitute({
      macro,
      name,
      args,
      isAssembly: this.isAssembly,
      expanded: (index) => {
        expanded[index] ??= this.expand(args[index], {
          depth: scan.depth + 1,
          isCondition: scan.isCondition,
        });
        return expanded[index];
      },
      charge: (produced) => this.charge(produced, name),
    });
    if (tokens.length > 0) tokens[0] = withBlank(tokens[0], false);
    return tokens;
  }

  private readArguments(macro: Macro, name: Token, stream: TokenStream, { more }: Scan): Token[][] {
    const count = macro.parameters?.size ?? 0;
    const args: Token[][] = [[]];
    stream.take();
    for (let depth = 0; ; ) {
      const token = this.take(stream);
      if (!token) {
        const line = more?.(true);
        if (!line) throw errorAt(name, `the arguments of ${quote(macro.name)} have no closing ')'`);
        stream.push(line);
        continue;
      }
      if (token.text === '(') depth++;
      if (token.text === ')' && depth-- === 0) break;
      const separates = token.text === ',' && depth === 0 && !(macro.isVariadic && args.length === count);
      if (separates) args.push([]);
      else args[args.length - 1].push(token);
      this.charge([token], name);
    }
    if (count === 0 && args.length === 1 && args[0].length === 0) return [];
    if (macro.isVariadic && args.length === count - 1) args.push([]);
    if (args.length === count) return args;
    const wanted = macro.isVariadic ? `at least ${count - 1}` : count;
    throw errorAt(
      name,
      `${quote(macro.name)} takes ${wanted} argument${wanted === 1 ? '' : 's'}, not ${args.length}`,
    );
  }

  private builtIn(name: Token): Token {
    const { file, line } = name.line.locate(name.offset);
    if (name.text === '__FILE__')
      return producedToken(name, 'string', JSON.stringify(file), name.followsBlank);
    const value = name.text === '__LINE__' ? line : this.counter++;
    return producedToken(name, 'number', String(value), name.followsBlank);
  }

  private charge(tokens: readonly Token[], name: Token): void {
    let cost = 0;
    for (const { text } of tokens) cost += Math.ceil(text.length / CHARACTERS_PER_TOKEN);
    this.lineTokens += cost;
    this.tokensLeft -= cost;
    if (this.lineTokens <= LIMITS.lineTokens && this.tokensLeft >= 0) return;
    const [limit, place] = this.tokensLeft < 0 ? [LIMITS.fileTokens, 'file'] : [LIMITS.lineTokens, 'line'];
    const message = `macros expand to more than ${withCommas(limit)} tokens in this ${place}`;
    throw new FatalTextError(message, name.line, name.offset);
  }
}

interface Scan {
  readonly more?: MoreTokens;
  /** How many calls' arguments enclose these tokens. */
  readonly depth: number;
  readonly isCondition: boolean;
}

function opensCall(stream: TokenStream, { more }: Scan): boolean {
  if (!stream.peek()) stream.push(more?.(false) ?? []);
  return stream.peek()?.text === '(';
}

/** Whether the next token is the operand of `defined`, or part of a header name in angle brackets. */
function awaitsName(output: readonly Token[]): boolean {
  const last = output.at(-1)?.text;
  if (last === 'defined' || (last === '(' && output.at(-2)?.text === 'defined')) return true;
  const recent = output.slice(-LONGEST_HEADER_NAME);
  const open = recent.findLastIndex(({ text }) => text === '(' || text === '>');
  return recent[open - 1]?.text === '__has_include' && recent[open + 1]?.text === '<';
}

/** In tokens. */
const LONGEST_HEADER_NAME = 32;
