import type { Diagnostic } from '../errors.ts';
import { didYouMean } from '../suggest.ts';
import { Conditions } from '../text/conditions.ts';
import { Diagnostics, quote, TextError } from '../text/diagnostics.ts';
import { Excerpt, type Trail } from '../text/excerpt.ts';
import { type IncludeRequest, Includes, type ReadInclude } from '../text/includes.ts';
import { ContinuedLines, FileLines, type LineSource, UncommentedLines } from '../text/lines.ts';
import { skipBlanks } from '../text/scan.ts';
import { type SourceFile, SourceText } from '../text/source-text.ts';
import { findStrayCharacter } from '../text/stray.ts';
import { evaluateCondition } from './condition.ts';
import { macroName, parseDefinition } from './definition.ts';
import { Expander } from './expander.ts';
import { errorAt, expected, joinTokens, spell, type Token, tokenize } from './tokens.ts';

export interface PreprocessOptions {
  /** Macros to start with, as `-D` gives them: `{ N: '4', 'TWICE(x)': '2 * (x)' }`. */
  readonly defines?: Readonly<Record<string, string | number>>;
  readonly readInclude?: ReadInclude;
  /** The encoding of files that have no byte-order mark. By default it is detected. */
  readonly encoding?: string;
  /** @internal In assembly, a `#` that starts no directive is a comment or marks an immediate. */
  readonly language?: 'c' | 'assembly';
  /** @internal Passes on `#pragma` lines, other than `once`, for the caller to read. */
  readonly keepsPragmas?: boolean;
  readonly onWarning?: (warning: Diagnostic) => void;
}

/**
 * Runs the C preprocessor, and gives the lines that are not empty. Each can `locate` any of its
 * characters in the user's files. Throws `SourceError`.
 */
export function preprocess(file: SourceFile, options: PreprocessOptions = {}): Excerpt[] {
  const preprocessor = new Preprocessor(SourceText.from(file, options.encoding), options);
  const lines: Excerpt[] = [];
  for (let line = preprocessor.next(); line; line = preprocessor.next()) lines.push(line);
  return lines;
}

/** Whether text holds a directive that could hardly be a `#` comment. */
export function usesPreprocessor(text: string): boolean {
  return /^[ \t]*#(define[ \t]+\w|ifn?def[ \t]|if[ \t(!]+defined\b|[ \t]*include[ \t]*["<]|endif\b)/m.test(
    text,
  );
}

interface OpenFile {
  readonly name: string;
  readonly physicalLines: FileLines;
  readonly lines: LineSource;
  readonly conditions: Conditions;
}

type Directive = (name: Token, operands: Token[]) => void;

/** Preprocesses a file a line at a time. After a mistake it gives no more lines, and looks for others. */
export class Preprocessor implements LineSource {
  private readonly options: PreprocessOptions;
  private readonly isAssembly: boolean;
  private readonly includes: Includes;
  private readonly expander: Expander;
  private readonly diagnostics = new Diagnostics();
  private readonly files: OpenFile[] = [];
  private readonly seenFiles = new Set<string>();
  private readonly onceOnly = new Set<string>();
  /** A line that was read to see whether it starts a macro's arguments, and did not. */
  private lookahead?: Excerpt;
  private currentLine: Excerpt;

  private readonly conditionals = new Map<string, Directive>([
    ['if', (name, operands) => this.openConditional(name, () => this.isTrue(name, operands))],
    ['ifdef', (name, operands) => this.openConditional(name, () => this.namesMacro(name, operands))],
    ['ifndef', (name, operands) => this.openConditional(name, () => !this.namesMacro(name, operands))],
    ['elif', (name, operands) => this.conditions.branch('#elif', () => this.isTrue(name, operands))],
    [
      'elifdef',
      (name, operands) => this.conditions.branch('#elifdef', () => this.namesMacro(name, operands)),
    ],
    ['elifndef', (name, rest) => this.conditions.branch('#elifndef', () => !this.namesMacro(name, rest))],
    ['else', () => this.conditions.branch('#else')],
    ['endif', () => this.conditions.close()],
  ]);

  private readonly directives = new Map<string, Directive>([
    ['define', (name, operands) => this.define(name, operands)],
    ['undef', (name, operands) => this.expander.macros.delete(macroName(name, operands))],
    ['include', (name, operands) => this.include(name, operands)],
    ['line', (name, operands) => this.renumber(name, this.expander.expandLine(operands))],
    ['pragma', (_, operands) => operands[0]?.text === 'once' && this.onceOnly.add(this.file.name)],
    ['error', (_, operands) => this.diagnostics.add(this.userMessage('#error', operands))],
    ['warning', (_, operands) => this.options.onWarning?.(this.userMessage('#warning', operands))],
    ['ident', () => {}],
  ]);

  constructor(source: SourceText, options: PreprocessOptions, includes?: Includes) {
    this.options = options;
    this.isAssembly = options.language === 'assembly';
    this.includes = includes ?? new Includes(options.readInclude, options.encoding);
    this.expander = new Expander(this.isAssembly);
    this.currentLine = new Excerpt('', source, 0);
    this.open(source);
    const defines = Object.entries(options.defines ?? {});
    const lines = defines.map(([name, value]) => `#define ${name} ${value}`.replace(/[\r\n]/g, ' '));
    this.open(new SourceText('<defines>', lines.join('\n')));
  }

  next(): Excerpt | undefined {
    while (this.files.length > 0) {
      try {
        const line = this.step();
        if (line && this.diagnostics.isEmpty) return line;
      } catch (error) {
        if (!(error instanceof TextError)) throw error;
        this.diagnostics.addError(error, this.currentLine);
      }
    }
    this.diagnostics.throwIfAny();
    return undefined;
  }

  private get file(): OpenFile {
    return this.files[this.files.length - 1];
  }

  private get conditions(): Conditions {
    return this.file.conditions;
  }

  private step(): Excerpt | undefined {
    const line = this.readLine();
    if (!line) {
      const unclosed = this.files.pop()?.conditions.unwind(0);
      if (unclosed) throw unclosed;
      return undefined;
    }
    if (!this.isProgramText(line)) return undefined;
    if (!this.expander.mightExpand(line.text)) return line;
    const tokens = this.expander.expandLine(tokenize(line), (isInsideCall) => this.moreTokens(isInsideCall));
    return tokens.length > 0 ? joinTokens(tokens) : undefined;
  }

  /** The next line of the innermost file that is not blank, without its indent. */
  private readLine(): Excerpt | undefined {
    const { lookahead } = this;
    this.lookahead = undefined;
    for (let line = lookahead ?? this.file.lines.next(); line; line = this.file.lines.next()) {
      const start = skipBlanks(line.text, 0);
      if (start < line.text.length) return line.slice(start);
    }
    return undefined;
  }

  /** Obeys the line if it is a directive. */
  private isProgramText(line: Excerpt): boolean {
    this.currentLine = line;
    if (line.text[0] !== '#') return !this.conditions.isSkipping;
    const [name, ...operands] = tokenize(line.slice(1));
    if (name) this.obey(name, operands);
    const isPragma = name?.text === 'pragma' && operands[0]?.text !== 'once';
    return isPragma && !!this.options.keepsPragmas && !this.conditions.isSkipping;
  }

  private moreTokens(isInsideCall: boolean): Token[] | undefined {
    const { file } = this;
    for (let line = this.readLine(); line; line = this.readLine()) {
      if (!isInsideCall && line.text[0] !== '(') {
        this.lookahead = line;
        break;
      }
      if (this.isProgramText(line)) return tokenize(line);
      if (this.file !== file) break;
    }
    return undefined;
  }

  private obey(name: Token, operands: Token[]): void {
    const conditional = this.conditionals.get(name.text);
    if (!conditional && this.conditions.isSkipping) return;
    const directive = conditional ?? this.directives.get(name.text);
    if (directive) {
      directive(name, operands);
    } else if (isLineMarker(name, operands)) {
      this.renumber(name, [name, ...operands]);
    } else if (!this.isAssembly) {
      const known = [...this.conditionals.keys(), ...this.directives.keys()].map((text) => `#${text}`);
      const typed = `#${name.text}`;
      const message = `unknown directive ${quote(typed)}${didYouMean(typed, known)}`;
      throw findStrayCharacter(name.line) ?? errorAt(name, message);
    }
  }

  private open(source: SourceText, trail?: Trail): void {
    const physicalLines = new FileLines(source, trail);
    const lines = new UncommentedLines(new ContinuedLines(physicalLines), {
      markers: ['//'],
      hashLines: false,
    });
    this.files.push({ name: source.name, physicalLines, lines, conditions: new Conditions('#') });
    if (!this.seenFiles.has(source.name)) this.expander.allowFor(source.text.length);
    this.seenFiles.add(source.name);
  }

  private openConditional(name: Token, test: () => boolean): void {
    this.conditions.open(name.line.slice(name.offset), test);
  }

  private isTrue(directive: Token, operands: Token[]): boolean {
    return evaluateCondition(directive, this.expander.expandCondition(operands), {
      isDefined: (name) => this.isDefined(name),
      hasInclude: (operator, header) => this.includes.find(this.request(operator, header)) !== undefined,
    });
  }

  private namesMacro(directive: Token, operands: Token[]): boolean {
    return this.isDefined(macroName(directive, operands));
  }

  private isDefined(name: string): boolean {
    return name === '__has_include' || this.expander.isDefined(name);
  }

  private define(directive: Token, operands: Token[]): void {
    const macro = parseDefinition(directive, operands, this.isAssembly);
    this.expander.macros.set(macro.name, macro);
  }

  private include(directive: Token, operands: Token[]): void {
    const header = operands[0]?.kind === 'name' ? this.expander.expandLine(operands) : operands;
    const request = this.request(directive, header);
    const file = this.includes.file(request);
    if (this.onceOnly.has(file.name)) return;
    const source = this.includes.text(file, request, this.files.length);
    this.open(source, { label: 'included from', from: directive.line });
  }

  private request(directive: Token, header: readonly Token[]): IncludeRequest {
    const name = /^(?:"([^"]+)"|<([^>]+)>)/.exec(spell(header));
    if (!name) throw expected('"FILE" or <FILE>', header[0], directive);
    return {
      name: name[1] ?? name[2],
      fromFile: this.file.name,
      line: header[0].line,
      offset: header[0].offset,
    };
  }

  private renumber(directive: Token, [line, file]: Token[]): void {
    if (!line || !LINE_NUMBER.test(line.text)) throw expected('a line number', line, directive);
    if (file && file.kind !== 'string') throw expected('a file name in quotes', file, line);
    // An empty name is how gcc marks the end of inline assembly: the file's own lines resume.
    if (file?.text === '""') this.file.physicalLines.restoreNumbering();
    else this.file.physicalLines.renumber(Number(line.text), file?.text.slice(1, -1).replace(/\\(.)/g, '$1'));
  }

  private userMessage(directive: string, operands: Token[]): Diagnostic {
    return this.currentLine.diagnose(0, `${directive} ${spell(operands)}`.trimEnd());
  }
}

const LINE_NUMBER = /^\d{1,10}$/;

/** `# 12 "file.c"`, as a preprocessor writes it. */
function isLineMarker(first: Token, rest: readonly Token[]): boolean {
  return LINE_NUMBER.test(first.text) && rest[0]?.kind === 'string';
}
