#!/usr/bin/env node
// A user's extension imports the ES modules, so the command must share their classes.
if (process.argv.some((word) => word.startsWith('--extension'))) {
  import('../dist/cli.js').then(async ({ main }) => {
    process.exitCode = await main(process.argv.slice(2));
  });
} else {
  require('@lanewise/toolkit/launch').launch(require.resolve('../dist/cli.cjs'));
}
