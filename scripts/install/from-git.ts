import { join } from 'node:path';
import { before, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { quoted, shell } from '../support/shell.ts';
import { packagesOf, ROOT } from '../support/workspace.ts';
import { FIRST_USES } from './first-uses.ts';
import { copyExamples, emptyProject, NPM_INSTALL, runExample } from './project.ts';

/** This sees the last commit, not the work tree. */
export function testFromGit(): void {
  const project = emptyProject();
  before(async () => {
    await shell(`${NPM_INSTALL} ${quoted(`git+${pathToFileURL(ROOT)}`)}`, project);
  });
  for (const { name, manifest } of packagesOf().filter((it) => it.manifest.bin)) {
    test(`lanewise-${name} runs its examples`, async () => {
      const { command, commandWithC } = FIRST_USES[name];
      copyExamples(join(project.cwd, 'node_modules/lanewise/dist/node_modules', manifest.name), project);
      await runExample(command, project);
      if (commandWithC) await runExample(commandWithC, project);
    });
  }
}
