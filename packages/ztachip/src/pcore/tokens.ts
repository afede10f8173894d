import { type Diagnostic, SourceError } from '@lanewise/toolkit';
import type { Excerpt } from '@lanewise/toolkit/internal';

export interface Token {
  readonly kind: 'name' | 'number' | 'symbol' | 'end';
  readonly text: string;
  readonly line: Excerpt;
  readonly offset: number;
}

const TOKEN =
  /(?<name>[A-Za-z_]\w*)|(?<number>\.?\d(?:[eE][+-]\d|[\w.])*)|<<=|>>=|::|\+\+|--|<<|>>|&&|\|\||[-+*/%&|^<>=!]=|\S/gu;

export function diagnose(token: Token, message: string): Diagnostic {
  return token.line.diagnose(token.offset, message);
}

export function errorAt(token: Token, message: string): SourceError {
  return new SourceError([diagnose(token, message)]);
}

/** Far beyond any real program, and well within the host's stack. */
const DEEPEST_NESTING = 200;

/** The tokens of a preprocessed file, which must have a line. */
export class Tokens {
  private readonly tokens: Token[] = [];
  private position = 0;
  private depth = 0;

  constructor(lines: readonly Excerpt[]) {
    for (const line of lines) {
      for (const { 0: text, index: offset, groups } of line.text.matchAll(TOKEN)) {
        const kind = groups?.name ? 'name' : groups?.number ? 'number' : 'symbol';
        this.tokens.push({ kind, text, line, offset });
      }
    }
    const line = lines[lines.length - 1];
    this.tokens.push({ kind: 'end', text: '', line, offset: Math.max(0, line.text.trimEnd().length - 1) });
  }

  peek(): Token {
    return this.tokens[this.position];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.position++;
    return token;
  }

  sees(text: string): boolean {
    return this.peek().text === text;
  }

  accept(text: string): Token | undefined {
    return this.sees(text) ? this.next() : undefined;
  }

  expect(text: string): Token {
    if (this.sees(text)) return this.next();
    throw this.unexpected(`'${text}'`);
  }

  name(): Token {
    if (this.peek().kind === 'name') return this.next();
    throw this.unexpected('a name');
  }

  unexpected(wanted: string): SourceError {
    const token = this.peek();
    const found = token.kind === 'end' ? 'the end of the file' : `'${token.text}'`;
    return errorAt(token, `expected ${wanted}, not ${found}`);
  }

  /** Parses a part that may hold others like it. */
  nested<Part>(parse: () => Part): Part {
    if (++this.depth > DEEPEST_NESTING) throw errorAt(this.peek(), 'this is nested too deeply');
    const part = parse();
    this.depth--;
    return part;
  }
}
