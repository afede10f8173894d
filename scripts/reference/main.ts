// Checks, or with --update writes, each target's docs/instructions.md.

import { target as arm } from '../../packages/arm-mm/src/index.ts';
import { target as c66x } from '../../packages/c66x/src/index.ts';
import { target as lapu128 } from '../../packages/lapu128/src/index.ts';
import { target as xuantie } from '../../packages/xuantie/src/index.ts';
import { checkOrUpdate } from '../support/generated.ts';
import { packagesOf } from '../support/workspace.ts';
import { entriesOf, instructionTable } from './instructions.ts';
import { c66xIntrinsics, xuantieIntrinsics } from './intrinsics.ts';
import { page } from './markdown.ts';
import { pcoreOperations } from './pcore.ts';
import { riscvSections } from './riscv.ts';
import { tensorOperations } from './tensor.ts';

function introduction(name: string): string {
  return (
    `Every form that the assembler accepts. \`lanewise-${name} explain MNEMONIC\` shows the encodings, ` +
    'and [the semantics page](semantics.md) has the rulings where a manual is silent or wrong.'
  );
}

const OPTIONAL_PARTS = 'Braces mark an optional part.';

const SECTIONS: Record<string, () => string[] | Promise<string[]>> = {
  'arm-mm': () => [
    introduction('arm-mm'),
    `${OPTIONAL_PARTS} Where forms differ only in size, the first is shown, followed by the other sizes.`,
    instructionTable(entriesOf(arm)),
  ],
  'rvv-ext': () => [introduction('rvv-ext'), OPTIONAL_PARTS, ...riscvSections()],
  c66x: () => [
    introduction('c66x'),
    '## Instructions',
    instructionTable(entriesOf(c66x)),
    '## Intrinsics',
    '[The intrinsics page](intrinsics.md) says how to call them, and covers those that reach memory from C.',
    c66xIntrinsics(),
  ],
  xuantie: () => [
    introduction('xuantie'),
    '## Instructions',
    instructionTable(entriesOf(xuantie)),
    '## Intrinsics',
    '[The intrinsics page](intrinsics.md) says how to call them. Each row gives one prototype, and the ' +
      'intrinsics that do the same to other types.',
    xuantieIntrinsics(),
  ],
  lapu128: () => [
    introduction('lapu128'),
    instructionTable(
      entriesOf(lapu128, { 'profile v0.6': [{ profile: 'v0.6' }], 'profile tools': [{ profile: 'tools' }] }),
    ),
  ],
  ztachip: async () => [
    'Each operation, with an example and what Lanewise gives for it. [The languages](language.md) has the ' +
      'whole syntax, and [the semantics page](semantics.md) the rulings.',
    '## Pcore operations',
    ...pcoreOperations(),
    '## Tensor operations',
    ...(await tensorOperations()),
  ],
};

const pages: Record<string, string> = {};
for (const { name } of packagesOf().filter(({ isTarget }) => isTarget)) {
  if (!SECTIONS[name]) throw new Error(`add ${name} to scripts/reference/main.ts`);
  pages[`packages/${name}/docs/instructions.md`] = page('Instruction reference', await SECTIONS[name]());
}
checkOrUpdate(pages, 'Run: npm run reference:update');
