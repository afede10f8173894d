import { meaningOf } from '../../packages/toolkit/src/explain.ts';
import { configOf, type Target } from '../../packages/toolkit/src/isa.ts';
import { code, distinct, groupBy, prose, table } from './markdown.ts';

/** One spelling of one instruction. */
export interface Entry {
  readonly mnemonic: string;
  readonly operands: string;
  readonly summary: string;
  readonly features: readonly string[];
  /** The variants of the ISA that have it, unless all do. */
  readonly onlyIn: readonly string[];
}

/** What tells sizes of one form apart: an arrangement such as `.4s`, or the W of `Wd`. */
const SIZE = /\.\d*[bhsdq]\b|\b[WXBHSDQ](?=[dnmats]\d?\b)/g;

/** RISC-V's placeholders for an offset that can only be 0, and is best left out. */
const EMPTY_OFFSET = /<(no offset|zero)>(?=\()/g;

/** Each variant has a name, and the options that between them switch on all of its instructions. */
export function entriesOf<Config>(
  target: Target<Config>,
  variants: Readonly<Record<string, readonly Partial<Config>[]>> = { all: [{}] },
): Entry[] {
  const found = Object.entries(variants).flatMap(([variant, configs]) =>
    configs.flatMap((options) => {
      const { table } = target.configure(configOf(target, options)).instructionSet;
      return [...table.forms, ...table.pseudos].map((form) => {
        const operands = form.syntax.slice(form.mnemonic.length).replace(EMPTY_OFFSET, '').trim();
        return { variant, entry: { mnemonic: form.mnemonic, operands, ...meaningOf(table, form) } };
      });
    }),
  );
  return [...groupBy(found, ({ entry }) => JSON.stringify(entry)).values()].map((alike) => {
    const names = distinct(alike.map(({ variant }) => variant));
    return { ...alike[0].entry, onlyIn: names.length < Object.keys(variants).length ? names : [] };
  });
}

/** A row for each meaning of a mnemonic, in alphabetical order. Mnemonics that are alike share a row. */
export function instructionTable(entries: readonly Entry[]): string {
  const sorted = [...entries].sort(
    (a, b) => Number(a.mnemonic > b.mnemonic) - Number(a.mnemonic < b.mnemonic),
  );
  const meanings = groupBy(sorted, (it) => [it.mnemonic, it.summary, needsOf(it)].join('\n'));
  const rows = [...meanings.values()].map((forms) => ({
    mnemonic: forms[0].mnemonic,
    cells: [operandsOf(forms), prose(forms[0].summary), needsOf(forms[0])],
  }));
  const shared = [...groupBy(rows, ({ cells }) => cells.join('\n')).values()];
  return table(
    ['Mnemonic', 'Operands', 'Does', 'Needs'],
    shared.map((alike) => [alike.map(({ mnemonic }) => code(mnemonic)).join(' '), ...alike[0].cells]),
  );
}

function needsOf({ features, onlyIn }: Entry): string {
  return [...features, ...onlyIn].join(', ');
}

/** Forms that differ only in size take one line, which gives each of the rest by as little as will do. */
function operandsOf(forms: readonly Entry[]): string {
  const lists = distinct(forms.map(({ operands }) => operands)).filter(Boolean);
  const families = groupBy(lists, (list) => list.replace(SIZE, '?'));
  const lines = [...families.values()].map(([first, ...others]) => {
    const usual = sizesIn(first);
    const brief = others.map((other) => sizesIn(other).find((size, index) => size !== usual[index]) ?? '');
    const isClear = distinct(brief).length === brief.length && !brief.some((size) => usual.includes(size));
    const shown = isClear ? brief : others.map((other) => distinct(sizesIn(other)).join('/'));
    return others.length === 0 ? code(first) : `${code(first)} (or ${shown.join(' ')})`;
  });
  return lines.join('<br>');
}

function sizesIn(operands: string): string[] {
  return operands.match(SIZE) ?? [];
}
