// TI's source format, read as GNU's: column 1 is for labels, and .asg substitutes text.

import { type Excerpt, ExcerptBuilder, type LineSource, TextError } from '@lanewise/toolkit/internal';
import type { ForeignSyntax } from '@lanewise/toolkit/isa';
import { ALIASES } from '../instructions/aliases.ts';
import { formsOf } from '../instructions/index.ts';
import { STATIC_BASE } from '../state.ts';
import { PacketAssembler } from './assemble-packet.ts';
import { ALIGNED_DATA, IGNORED, PRELUDE, RENAMED, REWRITES } from './directives.ts';

/** A quoted string or character, or a name or number. */
const TOKEN = /"[^"]*"|'.'|[\w$.]+\??/g;
const CODE = /^(?:"[^"]*"|'.'|[^;])*/;
/** The compiler puts bars round a symbol that is spelled like a register. */
const BARRED_SYMBOL = /\|\|([\w$]+)\|\|/g;
const LABEL = /^([a-z_$][\w$]*\??|"[\w$]+"):?(?=\s|$)|^\s*([a-z_$.][\w$.]*\??):(?![ab]\d)/i;
const OPERAND = /(?:"[^"]*"|'.'|[^,])+/g;
const DP_RELATIVE = /\$DPR_(byte|hword|word)\(([^()]*)\)/gi;
const DP_SCALES: Readonly<Record<string, number>> = { byte: 1, hword: 2, word: 4 };

/** No real name or value is longer, and a text that doubles with each .asg must stop somewhere. */
const LONGEST_SUBSTITUTION = 1000;

/** The state of one file. */
export class TiSource implements ForeignSyntax {
  readonly packets = new PacketAssembler();
  private readonly substitutions = new Map<string, string>();
  /** The parameters of the macros that are being defined. */
  private readonly parameters: string[][] = [];
  /** How many of those macros have each name. */
  private readonly parameterUses = new Map<string, number>();
  /** Labels such as `$1` are local to the text between two `.newblock` or section directives. */
  private block = 0;
  private hasStarted = false;

  translate(lines: LineSource): LineSource {
    /** The next line is last. */
    let ready: Excerpt[] = [];
    return {
      next: () => {
        while (ready.length === 0) {
          const line = lines.next();
          if (!line) return undefined;
          const prelude = this.hasStarted ? [] : PRELUDE.map((text) => standIn(text, line, 0));
          this.hasStarted = true;
          ready = [...prelude, ...this.rewrite(line)].reverse();
        }
        return ready.pop();
      },
    };
  }

  substitute(statement: Excerpt): Excerpt | undefined {
    const { text } = statement;
    const [, directive, rest] = /^\.(asg|define|unasg|undefine)\b\s*(.*)/i.exec(text) ?? [];
    if (!directive) return this.substitutions.size === 0 ? statement : this.expand(statement);
    if (directive.toLowerCase().startsWith('un')) {
      this.substitutions.delete(rest);
      return undefined;
    }
    const [, value, name] = /^(.*),\s*([a-z_$][\w$]*)$/i.exec(rest) ?? [];
    if (!name) throw new TextError(`expected text and a name, as in .${directive} B15, SP`, statement, 0);
    const quoted = /^"(.*)"$/.exec(value.trim())?.[1];
    const expanded = (quoted ?? value.trim()).replace(
      TOKEN,
      (token) => this.substitutions.get(token) ?? token,
    );
    if (expanded.length > LONGEST_SUBSTITUTION) {
      throw new TextError(`a substitution may have at most ${LONGEST_SUBSTITUTION} characters`, statement, 0);
    }
    this.substitutions.set(name, expanded);
    return undefined;
  }

  private expand(statement: Excerpt): Excerpt {
    // A name that .eval sets anew is a number from here on, but its expression still sees the old text.
    const assigned = /^\.set ([\w$]+),/.exec(statement.text)?.[1];
    const expanded = replaceIn(statement, TOKEN, ({ 0: token, index }) => {
      return token === assigned && index === '.set '.length ? undefined : this.substitutions.get(token);
    });
    if (assigned) this.substitutions.delete(assigned);
    return expanded;
  }

  private rewrite(whole: Excerpt): Excerpt[] {
    if (/^\*|^\s*(;|$)/.test(whole.text)) return [];
    const code = whole.slice(0, CODE.exec(whole.text)?.[0].trimEnd().length);
    const raw = replaceIn(code, BARRED_SYMBOL, ([, symbol]) => `"${symbol}"`);
    const match = LABEL.exec(raw.text);
    const name = match?.[1] ?? match?.[2];
    const isLabel = name !== undefined && (match?.[0].endsWith(':') || !isMnemonic(name));
    const rest = isLabel ? raw.slice(match?.[0].length ?? 0) : raw;
    const [, directive = ''] = /^\s*(\.\w+)/.exec(rest.text.toLowerCase()) ?? [];
    if (/^\.(newblock|sect|text|data)$/.test(directive)) this.block++;

    const body = this.inGnuTokens(rest.slice(/^\s*(\.\w+)?/.exec(rest.text)?.[0].length ?? 0));
    const label = isLabel ? this.inGnuTokens(standIn(name, raw, raw.text.indexOf(name))) : undefined;
    // The names on debugging directives are used only by others of their kind.
    if (directive.startsWith('.dw')) return [];
    const labels = label ? [standIn(`${label.text}:`, label, 0)] : [];
    if (!directive) return [...labels, body];
    if (IGNORED.includes(directive)) return labels;
    return this.rewriteDirective(directive, label, labels, body, raw);
  }

  private rewriteDirective(
    directive: string,
    label: Excerpt | undefined,
    labels: Excerpt[],
    body: Excerpt,
    line: Excerpt,
  ): Excerpt[] {
    const at = line.text.toLowerCase().indexOf(directive);
    const operands = (body.text.match(OPERAND) ?? []).map((it) => it.trim()).filter(Boolean);
    const under = (name: string, text = body): Excerpt => {
      const builder = new ExcerptBuilder();
      builder.insert(name, line, at);
      builder.copy(text);
      return builder.build();
    };
    if (directive === '.macro' && label) {
      this.parameters.push(operands);
      this.countUses(operands, 1);
      return [under(`.macro ${label.text}`)];
    }
    if (directive === '.endm') this.countUses(this.parameters.pop() ?? [], -1);
    if (directive === '.if' || directive === '.elseif') {
      return [
        ...labels,
        under(
          directive,
          replaceIn(body, /(?<![=!<>])=(?!=)/g, () => '=='),
        ),
      ];
    }
    if (Object.hasOwn(REWRITES, directive)) {
      return REWRITES[directive]({ label: label?.text, operands }).map((text) => standIn(text, line, at));
    }
    if (Object.hasOwn(ALIGNED_DATA, directive)) {
      const [name, size] = ALIGNED_DATA[directive];
      return [standIn(`.balign ${size}, 0`, line, at), ...labels, under(name)];
    }
    if (directive === '.global' && operands.join() === STATIC_BASE) return labels;
    const needsQuotes = /^\.(include|copy)$/.test(directive) && !body.text.includes('"');
    return [
      ...labels,
      under(RENAMED[directive] ?? directive, needsQuotes ? standIn(` "${body.text.trim()}"`, body, 0) : body),
    ];
  }

  private countUses(names: readonly string[], change: number): void {
    for (const name of names) this.parameterUses.set(name, (this.parameterUses.get(name) ?? 0) + change);
  }

  private inGnuTokens(text: Excerpt): Excerpt {
    const relative = replaceIn(text, DP_RELATIVE, ([, size, address]) => {
      return `(((${address}) - ${STATIC_BASE}) / ${DP_SCALES[size.toLowerCase()]})`;
    });
    const isParameter = (name: string): boolean => !!this.parameterUses.get(name);
    const hasQuad = /:\w+:\w+:/.test(text.text);
    const forced = replaceIn(relative, /:(\w+):/g, ([, name]) =>
      isParameter(name) && !hasQuad ? `\\${name}\\()` : undefined,
    );
    return replaceIn(forced, TOKEN, ({ 0: token, index }) => {
      if (isParameter(token)) return forced.text[index - 1] === '\\' ? undefined : `\\${token}\\()`;
      if (token.endsWith('?'))
        return `${token.slice(0, -1)}$${this.parameters.length > 0 ? '\\@' : this.block}`;
      if (/^\$\d$/.test(token)) return `${token}$${this.block}`;
      if (token === '$') return '.';
      return token === '$bss' ? STATIC_BASE : suffixedNumber(token);
    });
  }
}

/** Nothing but a label may start in column 1 for TI's assembler. Here an instruction may too. */
function isMnemonic(word: string): boolean {
  const name = word.toLowerCase();
  return formsOf(name).length > 0 || Object.hasOwn(ALIASES, name);
}

/** `0FFh`, `101b` and `17q`. */
function suffixedNumber(token: string): string | undefined {
  const digits = token.slice(0, -1);
  if (/^\d[\da-f]*h$/i.test(token)) return `0x${digits}`;
  if (/^[01]+b$/i.test(token)) return `0b${digits}`;
  return /^[0-7]+q$/i.test(token) ? `0${digits}` : undefined;
}

/** New text, whose messages point at offset `at` of `line`. */
function standIn(text: string, line: Excerpt, at: number): Excerpt {
  const builder = new ExcerptBuilder();
  builder.insert(text, line, at);
  return builder.build();
}

/** Replaces each match for which `replacement` gives text. */
function replaceIn(
  text: Excerpt,
  pattern: RegExp,
  replacement: (match: RegExpExecArray) => string | undefined,
): Excerpt {
  const builder = new ExcerptBuilder();
  let copied = 0;
  for (const match of text.text.matchAll(pattern)) {
    const replaced = replacement(match);
    if (replaced === undefined) continue;
    builder.copy(text, copied, match.index);
    builder.insert(replaced, text, match.index);
    copied = match.index + match[0].length;
  }
  if (copied === 0) return text;
  builder.copy(text, copied);
  return builder.build();
}
