import type { Operand } from '@lanewise/toolkit/isa';
import type { HartForm } from '../define.ts';
import type { MacroOperand, MacroRule } from '../syntax/operands.ts';

/** One comma-separated piece of an instruction's syntax. */
export interface Parameter {
  /** Undefined for a fixed word. */
  readonly rule?: MacroRule;
  /** The text on each side of the operand, such as its parentheses. A fixed word is all `before`. */
  readonly before: string;
  readonly after: string;
  readonly isOptional: boolean;
  /** Set for `offset(base)`, which a macro cannot take apart. `rule` is then the offset's. */
  readonly base?: MacroRule;
}

const PIECE = /^([^<>{}]*)(?:<([^>]+)>(?:\(<([^>]+)>\))?([^<>{}]*))?$/;

/** A form's operands as a macro's parameters, or why a macro cannot read them. */
export function parametersOf(
  form: HartForm,
  shared: Readonly<Record<string, Operand>>,
): Parameter[] | string {
  const ruleOf = (placeholder: string): MacroRule | undefined =>
    ((form.details.operands?.[placeholder] ?? shared[placeholder]) as Partial<MacroOperand>).macro;
  const [required, ...optional] = form.syntax.slice(form.mnemonic.length).replaceAll('}', '').split('{');
  const piecesOf = (text: string): string[] =>
    text
      .split(',')
      .map((piece) => piece.trim())
      .filter(Boolean);
  const pieces = [required, ...optional].flatMap((text, i) =>
    piecesOf(text).map((piece) => ({ piece, isOptional: i > 0 })),
  );
  if (/}[^{}]/.test(form.syntax)) return 'an optional part comes before a required one';

  const parameters: Parameter[] = [];
  for (const { piece, isOptional } of pieces) {
    const match = PIECE.exec(piece);
    const [, before = '', placeholder, basePlaceholder, after = ''] = match ?? [];
    const [rule, base] = [placeholder, basePlaceholder].map((name) => (name ? ruleOf(name) : undefined));
    const isDecoratedNumber = rule?.takesNumber && before + after !== '';
    if (!match || (placeholder && !rule) || (basePlaceholder && !base) || isDecoratedNumber) {
      return `a macro cannot read the operand ${piece}`;
    }
    parameters.push({ rule, before, after, isOptional, base });
  }
  return parameters;
}
