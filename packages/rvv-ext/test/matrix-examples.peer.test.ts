import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { macroInclude } from '../src/index.ts';
import { COMPILERS, inPackage, machineFor, scratchFolder } from './support/tools.ts';

const folder = scratchFolder();

const EXAMPLES = [
  {
    file: 'matmul-int8.c',
    isa: 'rv64gc_xmatrix',
    elements: 37 * 45,
    geometries: [{}, { mlen: 2048, rlen: 256 }, { mlen: 65536, rlen: 1024 }],
  },
  {
    file: 'shortest-paths.c',
    isa: 'rv64gcv_xime',
    elements: 23 * 23,
    geometries: [{}, { vlen: 512 }, { vlen: 16384 }],
  },
];

describe.each(Object.keys(COMPILERS))('with stock %s', (compiler) => {
  test.each(EXAMPLES)(
    '$file builds, and one binary is right at each geometry',
    ({ file, isa, elements, geometries }) => {
      const executable = join(folder, compiler);
      writeFileSync(join(folder, `${isa.split('_')[1]}.inc`), macroInclude({ isa }));
      COMPILERS[compiler](
        '-O2',
        '-march=rv64gc',
        '-static',
        `-I${folder}`,
        inPackage(`examples/${file}`),
        '-o',
        executable,
      );
      for (const geometry of geometries) {
        const machine = machineFor(executable, { isa, ...geometry });
        expect(machine.run().status).toBe(0);
        expect(machine.stdout).toBe(`${elements} of ${elements} elements agree with plain C\n`);
      }
    },
  );
});
