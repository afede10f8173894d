import { formsOf } from '../../packages/c66x/src/instructions/index.ts';
import { createControlRegisters, type Definition } from '../../packages/c66x/src/intrinsics/define.ts';
import { intrinsicsByName } from '../../packages/c66x/src/intrinsics/registry.ts';
import { probe } from '../../packages/toolkit/src/probe.ts';
import { catalogue } from '../../packages/xuantie/src/intrinsics/catalogue.ts';
import { prototypeOf } from '../../packages/xuantie/src/intrinsics/definition.ts';
import { code, distinct, groupBy, prose, table } from './markdown.ts';

export function c66xIntrinsics(): string {
  const rows = [...intrinsicsByName()].map(([name, definition]) => {
    const { result, parameters, note = [] } = definition;
    const mnemonics = instructionsRunBy(definition);
    const summaries = mnemonics.map((mnemonic) => formsOf(mnemonic)[0].summary);
    return [
      code(name),
      code(`${result.name} (${parameters.map((type) => type.name).join(', ')})`),
      mnemonics.map(code).join(', '),
      prose(summaries.concat(note).join('. ')),
    ];
  });
  rows.sort(([a], [b]) => (a < b ? -1 : 1));
  return table(['Intrinsic', 'Type', 'Runs', 'Does'], rows);
}

function instructionsRunBy({ parameters, evaluate }: Definition): string[] {
  const mnemonics: string[] = [];
  probe.onInstruction = (it) => mnemonics.push(typeof it === 'string' ? it : it.mnemonic);
  evaluate(
    parameters.map(() => 0n),
    createControlRegisters(),
  );
  probe.onInstruction = undefined;
  return distinct(mnemonics);
}

/** A row for each family: the intrinsics that do the same to different lane types. */
export function xuantieIntrinsics(): string {
  const families = groupBy(catalogue().values(), ({ name, summary, feature }) =>
    [name.split('_')[0], summary, feature].join('\n'),
  );
  const rows = [...families.values()].map(([first, ...others]) => [
    code(prototypeOf(first)),
    others.map(({ name }) => code(name)).join(' '),
    prose(first.summary),
    first.feature ?? '',
  ]);
  return table(['Intrinsic', 'Likewise', 'Does', 'Needs'], rows);
}
