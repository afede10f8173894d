import { f32 } from '@lanewise/numerics';
import { hex } from '@lanewise/toolkit/isa';
import { alignColumns } from '../report/tables.ts';
import type { Comparison, Member } from './compare.ts';
import { OPERATIONS, type Operation, type ValueType } from './operations.ts';

const INTRODUCTION = `# Porting between targets

Instructions that look alike often round, saturate or treat NaN differently. Each section runs every target's
own instructions on the same inputs, groups those that always agree, and shows the smallest input that
separates each pair of groups. Where a target has no single instruction, its usual sequence stands in.

The inputs are a grid of small values, powers of two and limits. The one with the least sum of magnitudes that
separates two groups is then moved towards zero for as long as it still does. A group's members are not proved
equal off that grid. Control registers have their reset values unless a name says otherwise, and flags are not compared.

The results are Lanewise's. None was checked on silicon, and each target's \`docs/semantics.md\` says which rest on
this project's reading of a draft. \`lanewise-conformance compare OP\` prints one section, and this page is the
output of \`lanewise-conformance compare --markdown\`.`;

const letter = (group: number): string => String.fromCharCode('A'.charCodeAt(0) + group);

function formatValue(type: ValueType, value: number): string {
  if (type !== 'f32') return String(value);
  const number = f32.toNumber(value);
  const isPlain = Number.isInteger(4 * number) || Math.abs(number) === Infinity;
  if (!isPlain) return hex(value, 8);
  return Object.is(number, -0) ? '-0.0' : number.toFixed(Number.isInteger(2 * number) ? 1 : 2);
}

function separatorRows({ operation, groups, separators }: Comparison): string[][] {
  const { operands, result }: Operation = OPERATIONS[operation];
  const types = Object.values(operands).map(({ type }) => type);
  const rows = separators.map(({ input, results }) => [
    ...input.map((value, at) => formatValue(types[at], value)),
    ...results.map((parts) => parts.map((value, at) => formatValue(result[at], value)).join(', ')),
  ]);
  return [[...Object.keys(operands), ...groups.map((_, group) => letter(group))], ...rows];
}

function footnote({ inputsTried, absent }: Comparison): string {
  return `${inputsTried} inputs tried.${absent.length > 0 ? ` No such instruction: ${absent.join(', ')}.` : ''}`;
}

export function formatComparison(comparison: Comparison): string {
  const { title, summary } = OPERATIONS[comparison.operation];
  const members = comparison.groups.flatMap((group, index) =>
    group.map(({ target, instruction }, at) => [at === 0 ? letter(index) : '', target, instruction]),
  );
  const tables = [members, separatorRows(comparison)].map((rows) => alignColumns(rows).join('\n'));
  return [`${title}: ${summary}`, ...tables, footnote(comparison)].join('\n\n');
}

export function portingGuide(comparisons: readonly Comparison[]): string {
  const describe = ({ target, instruction }: Member): string => `${target} \`${instruction}\``;
  const sections = comparisons.flatMap((comparison) => {
    const { title, summary } = OPERATIONS[comparison.operation];
    const groups = comparison.groups.map((group, index) => [letter(index), group.map(describe).join('<br>')]);
    return [
      `## ${title}`,
      `\`${comparison.operation}\`: ${summary}`,
      markdownTable([['Group', 'Instructions'], ...groups]),
      markdownTable(separatorRows(comparison)),
      footnote(comparison),
    ];
  });
  return [INTRODUCTION, ...sections].join('\n\n');
}

function markdownTable([headings, ...rows]: string[][]): string {
  return [headings, headings.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}
