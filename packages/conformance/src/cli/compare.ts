import { type Comparison, compareTargets } from '../porting/compare.ts';
import { formatComparison, portingGuide } from '../porting/format.ts';
import { OPERATIONS, type OperationName } from '../porting/operations.ts';
import { alignColumns } from '../report/tables.ts';
import { refuse } from '../targets/index.ts';

const NAMES = Object.keys(OPERATIONS) as OperationName[];

export async function compare(
  name: string | undefined,
  flags: { json?: boolean; markdown?: boolean },
): Promise<string> {
  if (name === undefined && !flags.json && !flags.markdown) {
    return alignColumns(NAMES.map((it) => [it, OPERATIONS[it].summary])).join('\n');
  }
  const wanted =
    name === undefined ? NAMES : [NAMES.find((it) => it === name) ?? refuse('operation', name, NAMES)];
  const comparisons: Comparison[] = [];
  for (const operation of wanted) comparisons.push(await compareTargets(operation));
  if (flags.json) return JSON.stringify({ format: 1, comparisons });
  return flags.markdown ? portingGuide(comparisons) : formatComparison(comparisons[0]);
}
