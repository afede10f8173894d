import type { Form } from './instruction.ts';
import { constantOperand, type Operand } from './operand.ts';
import type { OperandParser } from './operand-parser.ts';
import type { Fields } from './pattern.ts';
import type { Pseudo } from './pseudo.ts';

type Part =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'operand'; readonly operand: Operand }
  | OptionalPart;

interface OptionalPart {
  readonly kind: 'optional';
  readonly parts: readonly Part[];
  /** The text that printing leaves out, once that has been worked out. */
  unsaid?: string;
}

/** A placeholder, a word or suffix, a whole number, or any other single character. */
const SYNTAX_TOKEN = /<[^>]+>|\.\w+|[a-z_]\w*|\d+|./gi;

/** A form's syntax, ready to read and print operands. */
export class Template<Spelled extends Form | Pseudo = Form | Pseudo> {
  readonly form: Spelled;
  private readonly parts: readonly Part[];
  private printed?: readonly Part[];
  private readonly defaults: Fields;
  private readonly defaultList: readonly (readonly [string, number])[];

  constructor(form: Spelled, sharedOperand: (placeholder: string) => Operand | undefined) {
    this.form = form;
    const tokens = form.syntax.slice(form.mnemonic.length).match(SYNTAX_TOKEN) ?? [];
    this.parts = takeParts([...tokens], (placeholder) => {
      const operand = form.details.operands?.[placeholder] ?? sharedOperand(placeholder);
      if (!operand) throw new Error(`'${form.syntax}' uses <${placeholder}>, which is not defined`);
      return operand;
    });
    const zeros = [...form.pattern.fields.keys()].map((name) => [name, 0]);
    this.defaults = { ...Object.fromEntries(zeros), ...form.details.defaults };
    this.defaultList = Object.entries(this.defaults);
  }

  /** The fields, if the whole text has this form's shape. The parser may still hold a rejection. */
  parse(parser: OperandParser): Fields | undefined {
    parser.begin(this.form.pattern);
    if (!parseParts(this.parts, parser)) return undefined;
    if (parser.skipBlanks() !== parser.text.length) {
      parser.expected('the end of the line');
      return undefined;
    }
    // Spreading objects of so many shapes is several times slower.
    const fields: Record<string, number> = {};
    for (const entry of this.defaultList) fields[entry[0]] = entry[1];
    return parser.addFieldsTo(fields);
  }

  print(fields: Fields): string {
    this.printed ??= withTextJoined([{ kind: 'text', text: this.form.mnemonic }, ...this.parts]);
    return this.printParts(this.printed, fields);
  }

  /** The address that a branch or literal operand names. */
  target(fields: Fields, address: number): number | undefined {
    for (const part of this.parts) {
      if (part.kind === 'operand' && part.operand.target) return part.operand.target(fields, address);
    }
    return undefined;
  }

  private printParts(parts: readonly Part[], fields: Fields): string {
    let text = '';
    for (const part of parts) {
      if (part.kind === 'text') text += part.text;
      else if (part.kind === 'operand') text += part.operand.print(fields);
      else text += this.printOptional(part, fields);
    }
    return text;
  }

  /** An optional part is left out when it says only what the defaults say. Plain keywords stay. */
  private printOptional(optional: OptionalPart, fields: Fields): string {
    const { parts } = optional;
    const text = this.printParts(parts, fields);
    optional.unsaid ??= parts.every((part) => part.kind === 'text')
      ? ''
      : this.printParts(parts, this.defaults);
    return text === optional.unsaid ? '' : text;
  }
}

/** Reading needs each token alone, but printing is faster with fewer pieces. */
function withTextJoined(parts: readonly Part[]): Part[] {
  const joined: Part[] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (part.kind === 'text' && last?.kind === 'text')
      joined[joined.length - 1] = { kind: 'text', text: last.text + part.text };
    else joined.push(part);
  }
  return joined;
}

/** Takes tokens up to the end, or up to the `}` that closes an optional part. */
function takeParts(tokens: string[], operandFor: (placeholder: string) => Operand): Part[] {
  const parts: Part[] = [];
  for (let token = tokens.shift(); token !== undefined && token !== '}'; token = tokens.shift()) {
    if (token === '{') {
      parts.push({ kind: 'optional', parts: takeParts(tokens, operandFor) });
    } else if (token.startsWith('<')) {
      parts.push({ kind: 'operand', operand: operandFor(token.slice(1, -1)) });
    } else if (/^\d/.test(token)) {
      parts.push({ kind: 'operand', operand: constantOperand(Number(token)) });
    } else {
      parts.push({ kind: 'text', text: token });
    }
  }
  return parts;
}

function parseParts(parts: readonly Part[], parser: OperandParser): boolean {
  for (const part of parts) {
    if (part.kind === 'optional') {
      const mark = parser.mark();
      if (!parseParts(part.parts, parser)) parser.rewind(mark);
    } else if (!(part.kind === 'text' ? parseText(part.text, parser) : part.operand.parse(parser))) {
      return false;
    }
  }
  return true;
}

function parseText(text: string, parser: OperandParser): boolean {
  if (text === ' ') return true;
  if (text === ',') return parser.separator();
  // Assemblers let the `#` before an immediate be left out.
  if (text === '#') return parser.accept('#') || true;
  return parser.expect(text);
}
