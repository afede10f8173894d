import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { macroInclude } from '../../src/index.ts';
import { COMPILERS, inPackage, machineFor, scratchFolder } from '../support/tools.ts';

const isa = 'rv64gcv_xtensor';
const folder = scratchFolder();

test.each(Object.keys(COMPILERS))('the C example builds with stock %s, and runs', (compiler) => {
  const executable = join(folder, compiler);
  writeFileSync(join(folder, 'xtensor.inc'), macroInclude({ isa }));
  COMPILERS[compiler](
    '-O2',
    '-static',
    `-I${folder}`,
    inPackage('examples/tensor-matmul.c'),
    '-o',
    executable,
  );
  const machine = machineFor(executable, { isa });
  expect(machine.run().status).toBe(0);
  expect(machine.stdout).toBe('240 of 240 elements equal plain C\n');
});
