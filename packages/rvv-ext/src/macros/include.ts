import { hex, LanewiseError, type Operand, type Pattern, tabulate } from '@lanewise/toolkit/isa';
import type { HartForm } from '../define.ts';
import { enabledDefinitions, operandsOf } from '../instruction-set.ts';
import type { Plan } from '../plan.ts';
import type { MacroRule } from '../syntax/operands.ts';
import { type Parameter, parametersOf } from './signature.ts';

// A macro tries each form of its mnemonic in turn. It reads each argument into a symbol for the
// field, clearing FITS if the argument does not suit, and then assembles the word from those symbols.

const PREFIX = '.Llanewise_';
const FITS = `${PREFIX}fits`;
const DONE = `${PREFIX}done`;
/** What a look-up macro found, or -1. */
const FOUND = `${PREFIX}found`;

const symbolOf = (field: string): string => `${PREFIX}field_${field}`;
const set = (symbol: string, value: string | number): string => `.set ${symbol}, ${value}`;
const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

function when(condition: string, then: readonly string[], otherwise: readonly string[] = []): string[] {
  return [
    condition,
    ...indent(then),
    ...(otherwise.length > 0 ? ['.else', ...indent(otherwise)] : []),
    '.endif',
  ];
}

/** The GNU assembler include for the extensions of a hart that no toolchain knows. */
export function macroIncludeOf(plan: Plan): string {
  const extensions = plan.isa.extensions.filter((it) => !it.ratified && plan.definitionsOf(it).length > 0);
  if (extensions.length === 0) {
    throw new LanewiseError(`${plan.isa.name} has only standard instructions, which need no macros`);
  }
  const byMnemonic = new Map<string, HartForm[]>();
  for (const form of extensions.flatMap((extension) => enabledDefinitions(plan, extension))) {
    if (form.kind !== 'pseudo')
      byMnemonic.set(form.mnemonic, [...(byMnemonic.get(form.mnemonic) ?? []), form]);
  }
  const names = extensions.map(({ name }) => name);
  const writer = new MacroWriter(operandsOf(plan), names.join('_'));
  const macros = [...byMnemonic].flatMap(([mnemonic, forms]) => ['', ...writer.macro(mnemonic, forms)]);
  const guard = `${PREFIX}has_${names.join('_')}`;
  return [
    `# Macros for ${names.join(', ')} on RV${plan.xlen}, made by Lanewise from its instruction tables.`,
    '# In C, put asm(".include \\"THIS_FILE\\""); before the first use.',
    `.ifndef ${guard}`,
    set(guard, 1),
    ...writer.lookUps(),
    ...macros,
    '.endif',
    '',
  ].join('\n');
}

class MacroWriter {
  private readonly operands: Readonly<Record<string, Operand>>;
  private readonly scope: string;
  /** The name of the look-up macro for each list of lines. */
  private readonly lookUpNames = new Map<string, string>();

  constructor(operands: Readonly<Record<string, Operand>>, scope: string) {
    this.operands = operands;
    this.scope = scope;
  }

  lookUps(): string[] {
    return [...this.lookUpNames].flatMap(([body, name]) => ['', `.macro ${name} text`, body, '.endm']);
  }

  macro(mnemonic: string, forms: readonly HartForm[]): string[] {
    const read = forms.map((form) => ({ form, parameters: parametersOf(form, this.operands) }));
    const usable = read.flatMap(({ form, parameters }) =>
      typeof parameters === 'string' ? [] : { form, parameters },
    );
    const counts = usable.map(
      ({ parameters }) => parameters.length + (parameters.at(-1)?.rule?.isList ? LONGEST_LIST - 1 : 0),
    );
    const args = tabulate(Math.max(0, ...counts), (i) => `arg${i + 1}`);
    const choices = read.map(({ form, parameters }) =>
      typeof parameters === 'string' ? `${form.syntax} (but ${parameters})` : form.syntax,
    );
    return [
      ...forms.flatMap((form) =>
        form.kind === 'instruction' ? `# ${form.syntax}: ${form.details.summary}` : [],
      ),
      `.macro ${mnemonic} ${args.join(', ')}`.trimEnd(),
      ...indent([
        set(DONE, 0),
        ...usable.flatMap(({ form, parameters }) =>
          this.attempt(
            form,
            parameters,
            args.map((arg) => `\\${arg}`),
          ),
        ),
        ...when(`.if ${DONE} == 0`, [`.error ${JSON.stringify(`expected ${choices.join(' or ')}`)}`]),
      ]),
      '.endm',
    ];
  }

  private attempt(form: HartForm, parameters: readonly Parameter[], args: readonly string[]): string[] {
    const { pattern, details } = form;
    const hasList = parameters.at(-1)?.rule?.isList;
    const address = parameters.findIndex(({ base }) => base);
    const pairs = args.flatMap((arg, i) => {
      const parameter =
        parameters[i] ?? (hasList ? { ...parameters[parameters.length - 1], isOptional: true } : undefined);
      return parameter ? { arg, parameter } : [];
    });
    // Names go first, so that no register is ever evaluated as a number.
    const inOrder = pairs.toSorted(
      (a, b) => Number(!!a.parameter.rule?.takesNumber) - Number(!!b.parameter.rule?.takesNumber),
    );
    return [
      set(FITS, `1 - ${DONE}`),
      ...[...pattern.fields.keys()].map((field) => set(symbolOf(field), details.defaults?.[field] ?? 0)),
      ...args.slice(pairs.length).flatMap((arg) => when(`.ifnb ${arg}`, [set(FITS, 0)])),
      ...inOrder.flatMap(({ arg, parameter }) =>
        when(
          `.ifnb ${arg}`,
          parameter.base ? [] : this.read(arg, parameter),
          parameter.isOptional ? [] : [set(FITS, 0)],
        ),
      ),
      ...[...pattern.fields.values()].flatMap(({ name, min, max, step }) => {
        const value = symbolOf(name);
        return when(`.if (${value} < ${min}) || (${value} > ${max}) || (${value} & ${step - 1})`, [
          set(FITS, 0),
        ]);
      }),
      ...when(`.if ${FITS}`, [
        ...(address < 0 ? emitWords(pattern) : emitWithAddress(pattern, args[address])),
        set(DONE, 1),
      ]),
    ];
  }

  private read(arg: string, { rule, before, after }: Parameter): string[] {
    if (!rule) return when(`.ifnc ${arg},${before}`, [set(FITS, 0)]);
    const store = (value: string): string[] => {
      const field = symbolOf(rule.field);
      return [set(field, rule.isList ? `${field} | (${value})` : value)];
    };
    const asNumber = rule.takesNumber ? when(`.if ${FITS}`, store(arg)) : [set(FITS, 0)];
    if (!rule.names) return asNumber;
    return [
      `${this.lookUp(rule, before, after)} ${arg}`,
      ...when(`.if ${FOUND} >= 0`, store(FOUND), asNumber),
    ];
  }

  private lookUp({ names = new Map() }: MacroRule, before: string, after: string): string {
    const tests = [...names].map(
      ([name, value]) => `.ifc \\text,${before}${name}${after}; ${set(FOUND, value)}; .endif`,
    );
    const body = indent([set(FOUND, -1), ...tests]).join('\n');
    const name = this.lookUpNames.get(body) ?? `lanewise_${this.scope}_names${this.lookUpNames.size + 1}`;
    this.lookUpNames.set(body, name);
    return name;
  }
}

/** The most words that an operand such as `e16, accq` may have. */
const LONGEST_LIST = 6;

/** One 32-bit limb of the word, as an expression of the fields' symbols. */
function limbOf({ value, fields }: Pattern, limb: number): string {
  const terms = [...fields.values()].flatMap(({ name, slices }) =>
    slices
      .filter((slice) => slice.limb === limb)
      .map(
        ({ fieldShift, width, wordShift }) =>
          `(((${symbolOf(name)} >> ${fieldShift}) & ${hex(2 ** width - 1)}) << ${wordShift})`,
      ),
  );
  return [hex(value[limb] >>> 0), ...terms].join(' | ');
}

function emitWords(pattern: Pattern): string[] {
  return pattern.value.map((_, limb) => {
    const bytes = Math.min(4, pattern.bits / 8 - 4 * limb);
    return `.${bytes}byte ${limbOf(pattern, limb)}`;
  });
}

/** Leaves `offset(base)` to `.insn`, which can place it only as a standard load or store does. */
function emitWithAddress(pattern: Pattern, address: string): string[] {
  const format = { '+-imm[11:0] rs1[4:0] ': 'i', '+-imm[11:5] ': 's' };
  const found = Object.entries(format).find(
    ([start]) => pattern.bits === 32 && pattern.text.startsWith(start),
  );
  if (!found) return ['.error "a macro can take offset(base) only where a load or a store has it"'];
  const word = `${PREFIX}word`;
  const codes = `${hex(pattern.value[0] & 0x7f)}, (${word} >> 12) & 7`;
  const register = `((${word} >> ${found[1] === 'i' ? 7 : 20}) & 31)`;
  const numbers = tabulate(32, (n) => n).join(',');
  return [
    set(word, limbOf(pattern, 0)),
    `.irp number, ${numbers}`,
    ...indent(when(`.if ${register} == \\number`, [`.insn ${found[1]} ${codes}, x\\number, ${address}`])),
    '.endr',
  ];
}
