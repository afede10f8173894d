// A target's command line in miniature. With FORBID_CLANG set, the compiler cannot be loaded.

import { runCommandLine } from '@lanewise/toolkit/cli';
import { addRunFlags, runC } from '../src/cli.ts';

if (process.env.FORBID_CLANG) WebAssembly.compileStreaming = () => Promise.reject(new Error('forbidden'));

const target = { headers: { 'unit.h': 'int unit_add(int, int);' }, imports: ['unit_add'] };
const imports = () => ({ unit_add: (a, b) => a + b });

process.exitCode = await runCommandLine('unit', process.argv.slice(2), (program, finish) => {
  addRunFlags(program.argument('<file>').argument('[args...]').option('--trace')).action(
    async (file, args, flags) => {
      finish(await runC(target, { files: [file], args, flags }, { imports }));
    },
  );
});
