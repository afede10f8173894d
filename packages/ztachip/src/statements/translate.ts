// Turns a tensor program into C. Each statement becomes one call, which passes the values of its expressions.

import { type Diagnostic, LanewiseError, SourceError } from '@lanewise/toolkit';
import type { SourceText } from '@lanewise/toolkit/internal';
import type { Findings } from '../findings.ts';
import type { Images } from '../host/images.ts';
import type { Site } from '../machine/events.ts';
import type { PcoreProgram } from '../pcore/program.ts';
import { Cursor, diagnoseAt, type Span } from './cursor.ts';
import { StatementParser } from './parse-statement.ts';
import { type Region, type Scan, scan } from './scan.ts';
import type { Command } from './statement.ts';
import { TensorVariables } from './tensor-variables.ts';

export interface Statement {
  readonly site: Site;
  readonly commands: readonly Command[];
  readonly valueCount: number;
  /** The pcore program whose names it uses. */
  readonly program?: PcoreProgram;
}

export interface TranslationContext {
  /** The statements of the whole application. A statement's position here is its number in C. */
  readonly statements: Statement[];
  readonly images: Images;
  readonly findings: Findings;
  /** Compiles the `.p` file that an include names, or with no name the one beside the source, if there is one. */
  findProgram(name?: string): PcoreProgram | undefined;
  /** Makes a pointer given as an address fail to compile, as it does for the hardware. */
  readonly isStrict: boolean;
}

export const POINTER_COMPLAINT = 'an address must be an integer; cast the pointer to uint32_t';
/** What `__builtin_classify_type` gives for a pointer or an array. */
const POINTER_CLASS = 5;

const IMAGE_INCLUDE = /^[^\S\n]*#[^\S\n]*include[^\S\n]*["<](.*\.p)\.img[">]/gim;
const OPERATOR_ID = /\$(\w+::\w+)/g;
/** Line numbers are lost in a skipped part of the file, and are set again where one may end. */
const END_OF_SKIPPING = /^[^\S\n]*#[^\S\n]*(?:else|elif|endif)\b.*$(?<!\\)/gm;

interface Edit extends Region {
  readonly text: string;
}

export function translate(source: SourceText, context: TranslationContext): string {
  return new Translation(source, context).toC();
}

class Translation {
  private readonly source: SourceText;
  private readonly context: TranslationContext;
  private readonly scan: Scan;
  private readonly edits: Edit[] = [];
  private readonly mistakes: Diagnostic[] = [];
  private program?: PcoreProgram;

  constructor(source: SourceText, context: TranslationContext) {
    this.source = source;
    this.context = context;
    this.scan = scan(source.text);
  }

  toC(): string {
    const { source, scan, edits } = this;
    this.includeImage();
    const variables = new TensorVariables();
    let passed = 0;
    for (const region of scan.statements) {
      variables.pass(scan.code.slice(passed, region.start));
      this.attempt(region.start, () => edits.push({ ...region, text: this.statement(region, variables) }));
      passed = region.end;
    }
    for (const { 0: text, 1: name, index: start } of scan.code.matchAll(OPERATOR_ID)) {
      this.attempt(start, () => edits.push({ start, end: start + text.length, text: this.operatorId(name) }));
    }
    for (const { 0: text, index } of scan.code.matchAll(END_OF_SKIPPING)) {
      const end = index + text.length;
      const endsInComment = /\/\*(?!.*\*\/)/.test(source.text.slice(index, end));
      if (!endsInComment) edits.push({ start: end, end, text: this.moveTo(end) });
    }
    this.noteCommentedStatements();
    if (this.mistakes.length > 0) throw new SourceError(this.mistakes);

    const parts = [`#include <ztalib.h>\n#line 1 ${JSON.stringify(source.name)}\n`];
    let copied = 0;
    for (const { start, end, text } of edits.sort((a, b) => a.start - b.start)) {
      if (start < copied) continue;
      parts.push(source.text.slice(copied, start), text);
      copied = end;
    }
    return [...parts, source.text.slice(copied)].join('');
  }

  /** Goes on after a mistake, so that one run shows them all. */
  private attempt(position: number, action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof LanewiseError)) throw error;
      const found =
        error instanceof SourceError ? error.diagnostics : [diagnoseAt(this.source, position, error.message)];
      this.mistakes.push(...found);
    }
  }

  private includeImage(): void {
    const { context, scan, source } = this;
    const includes = [...scan.uncommented.matchAll(IMAGE_INCLUDE)];
    if (includes.length === 0) this.program = context.findProgram();
    for (const { 0: text, 1: name, index: start } of includes) {
      const fail = (message: string): SourceError =>
        new SourceError([diagnoseAt(source, start + text.indexOf(name), message)]);
      const program = context.findProgram(name);
      if (!program) throw fail(`cannot find '${name}', which this image is made from`);
      if (this.program && this.program !== program)
        throw fail('a tensor program can have only one pcore program');
      this.program = program;
      const words = context.images.imageOf(program).join(',');
      const definition = `__attribute__((unused)) static uint16_t zta_pcore_img[] = {${words}};`;
      this.edits.push({ start, end: start + text.length, text: definition });
    }
  }

  private operatorId(name: string): string {
    if (!this.program) throw new LanewiseError(`there is no pcore program to have '${name}'`);
    return String(this.context.images.idOf(this.program, name)).padEnd(name.length + 1);
  }

  private statement({ start, end }: Region, variables: TensorVariables): string {
    const { source, scan, context, program } = this;
    const cursor = new Cursor(source, scan.code.slice(0, end), start, context.findings.unportable);
    const { file, line } = source.locate(start);
    const commands = new StatementParser(cursor, variables, program).parse();
    const site = { file, line, text: scan.uncommented.slice(start, end).trim().replace(/\s+/g, ' ') };
    const number = context.statements.push({ site, commands, valueCount: cursor.spans.length, program }) - 1;

    const checks = cursor.spans
      .filter(({ isAddress }) => isAddress && context.isStrict)
      .map((span) => {
        const test = `__builtin_classify_type(${this.expression(span)}) != ${POINTER_CLASS}`;
        return `_Static_assert(${this.moveTo(span.start)}${test}, "${POINTER_COMPLAINT}");`;
      });
    const values = cursor.spans.map(
      (span) => `(int32_t)(${this.moveTo(span.start)}${this.expression(span)}),`,
    );
    const call = `${this.moveTo(start + source.text.slice(start, end).indexOf('>'))}zta_statement_(${number}, zta_values_);`;
    return `{${checks.join('')} const int32_t zta_values_[] = {${values.join('')} 0};${call}}${this.moveTo(end)}`;
  }

  private expression({ start, end }: Span): string {
    return this.scan.uncommented.slice(start, end).replace(OPERATOR_ID, (_, name) => this.operatorId(name));
  }

  /** Makes the compiler take what follows to be at this position of the source. */
  private moveTo(position: number): string {
    const { line, column } = this.source.locate(position);
    return `\n#line ${line}\n${' '.repeat(column - 1)}`;
  }

  private noteCommentedStatements(): void {
    const { source, scan, context } = this;
    for (const position of scan.commentedOut) {
      if (/^>\s*(\$|\w+::|[A-Z_]{3,}\b|<=|\[)/.test(source.lineAt(position).trim())) continue;
      const message = "a line that starts with '>' is read as a statement, even in a comment";
      context.findings.unportable.push(diagnoseAt(source, position, message));
    }
  }
}
