import { LanewiseError, printable } from './errors.ts';
import { didYouMean } from './suggest.ts';
import { type Form, featuresOf } from './table/instruction.ts';
import type { InstructionTable } from './table/instruction-table.ts';
import { Pattern } from './table/pattern.ts';
import type { Pseudo } from './table/pseudo.ts';

/** Stands for a fixed bit that differs between the forms which share a diagram. */
const VARYING = '*';

/** A box of more like bits than a 32-bit word could have is shown as a count. */
const LONG_RUN = /^([01.])\1{32,}$/;

/** Neighbouring bits that a diagram draws as one box. */
interface Box {
  readonly high: number;
  readonly low: number;
  readonly label: string;
}

interface Meaning {
  readonly summary: string;
  readonly features: readonly string[];
}

/** A line for each mnemonic, with what its first form does. */
export function listInstructions(table: InstructionTable): string[] {
  const mnemonics = [...table.mnemonics()].sort();
  const width = Math.max(...mnemonics.map((mnemonic) => mnemonic.length));
  return mnemonics.map((mnemonic) => {
    const forms = table.formsOf(mnemonic);
    const form = forms.find(({ kind }) => kind === 'instruction') ?? forms[0] ?? table.pseudosOf(mnemonic)[0];
    return `${mnemonic.padEnd(width)}  ${headingOf(table, form)}`;
  });
}

/** Each meaning of a mnemonic, with its bit diagrams and the syntax of the forms that they cover. */
export function explainInstruction(table: InstructionTable, name: string): string[] {
  const forms = table.formsOf(name.toLowerCase());
  const pseudos = table.pseudosOf(name.toLowerCase());
  if (forms.length === 0 && pseudos.length === 0) {
    const hint = didYouMean(name, table.mnemonics());
    throw new LanewiseError(`there is no instruction '${printable(name)}'${hint}`);
  }
  const meanings = groupBy(forms, (form) => headingOf(table, form));
  const lines = [...meanings].flatMap(([heading, alike]) => {
    const layouts = groupBy(alike, ({ pattern }) => layoutOf(pattern));
    return ['', heading, ...[...layouts.values()].flatMap((family) => ['', ...drawFamily(family)])];
  });
  const expansions = pseudos.flatMap((pseudo) => ['', headingOf(table, pseudo), '', `  ${pseudo.syntax}`]);
  return [...lines, ...expansions].slice(1);
}

/** What a form does and needs. An alias takes that from the instruction that it spells. */
export function meaningOf(table: InstructionTable, form: Form | Pseudo): Meaning {
  if (form.kind === 'pseudo') return withFeatures(`Pseudo-instruction: ${form.details.summary}`, [form]);
  if (form.kind === 'instruction') return withFeatures(form.details.summary, [form]);
  const { pattern } = form;
  const base =
    table.decode(pattern.value)?.instruction ?? table.instructions.find((it) => it.pattern.overlaps(pattern));
  if (!base) return withFeatures('An alias', [form]);
  const relation = base.mnemonic === form.mnemonic ? '' : `Alias of ${base.mnemonic}: `;
  return withFeatures(relation + base.details.summary, [form, base]);
}

function withFeatures(summary: string, forms: readonly (Form | Pseudo)[]): Meaning {
  return { summary, features: [...new Set(forms.flatMap(({ details }) => featuresOf(details)))] };
}

function headingOf(table: InstructionTable, form: Form | Pseudo): string {
  const { summary, features } = meaningOf(table, form);
  return features.length === 0 ? summary : `${summary} (needs ${features.join(', ')})`;
}

/** The same for patterns that differ only in the values of fixed bits, as arrangements do. */
function layoutOf({ bits, mask, fields }: Pattern): string {
  return JSON.stringify([bits, mask, [...fields.values()]]);
}

/** One diagram, then each form's syntax with its values for the varying bits. */
function drawFamily(forms: readonly Form[]): string[] {
  const patterns = forms.map(({ pattern, details }) =>
    details.drawnAs ? new Pattern(details.drawnAs) : pattern,
  );
  const boxes = boxesOf(patterns);
  const varying = boxes.filter(({ label }) => label.startsWith(VARYING));
  const width = Math.max(...forms.map(({ syntax }) => syntax.length));
  const spellings = forms.map(({ syntax }, index) => {
    if (varying.length === 0) return syntax;
    const values = varying.map((box) => positionsOf(box).map((bit) => bitOf(patterns[index].value, bit)));
    return `${syntax.padEnd(width)}   ${VARYING} = ${values.map((bits) => bits.join('')).join(' ')}`;
  });
  return [...drawBoxes(boxes), ...new Set(spellings)].map((line) => `  ${line}`);
}

function boxesOf(patterns: readonly Pattern[]): Box[] {
  const [{ bits, mask, value }] = patterns;
  const fieldBoxes = new Map(fieldBoxesOf(patterns[0]).map((box) => [box.high, box]));
  const symbolAt = (bit: number): string => {
    if (!bitOf(mask, bit)) return '.';
    const isShared = patterns.every((pattern) => bitOf(pattern.value, bit) === bitOf(value, bit));
    return isShared ? String(bitOf(value, bit)) : VARYING;
  };
  const joins = (label: string, bit: number): boolean => {
    return bit >= 0 && !fieldBoxes.has(bit) && (label[0] === VARYING) === (symbolAt(bit) === VARYING);
  };
  const fixedBox = (high: number): Box => {
    let label = symbolAt(high);
    while (joins(label, high - label.length)) label += symbolAt(high - label.length);
    return { high, low: high - label.length + 1, label };
  };
  const boxes: Box[] = [];
  for (let high = bits - 1; high >= 0; high = boxes[boxes.length - 1].low - 1) {
    boxes.push(fieldBoxes.get(high) ?? fixedBox(high));
  }
  return boxes;
}

function fieldBoxesOf({ fields }: Pattern): Box[] {
  return [...fields.values()].flatMap(({ name, slices, step }) => {
    const runs: { low: number; fieldShift: number; width: number }[] = [];
    for (const { limb, wordShift, fieldShift, width } of slices) {
      const low = 32 * limb + wordShift;
      // Slices end where limbs do, which means nothing to a reader.
      const continues = runs.at(-1)?.low === low + width && runs.at(-1)?.fieldShift === fieldShift + width;
      runs.push({ low, fieldShift, width: width + ((continues && runs.pop()?.width) || 0) });
    }
    return runs.map(({ low, fieldShift, width }) => {
      const isWhole = runs.length === 1 && step === 1;
      const label = isWhole ? name : `${name}[${range(fieldShift + width - 1, fieldShift)}]`;
      return { high: low + width - 1, low, label };
    });
  });
}

function drawBoxes(boxes: readonly Box[]): string[] {
  const columns = boxes.map(({ high, low, label: bits }) => {
    const label = bits.replace(LONG_RUN, (run, bit) => `${bit} x ${run.length}`);
    const heading = range(high, low);
    const width = Math.max(heading.length, label.length);
    return { heading: heading.padEnd(width), label: label.padEnd(width) };
  });
  return [
    `  ${columns.map(({ heading }) => heading).join('   ')}`.trimEnd(),
    `| ${columns.map(({ label }) => label).join(' | ')} |`,
  ];
}

function range(high: number, low: number): string {
  return high === low ? String(high) : `${high}:${low}`;
}

function positionsOf({ high, low }: Box): number[] {
  return Array.from({ length: high - low + 1 }, (_, index) => high - index);
}

function bitOf(limbs: readonly number[], bit: number): number {
  return (limbs[bit >>> 5] >>> (bit & 31)) & 1;
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  return groups;
}
