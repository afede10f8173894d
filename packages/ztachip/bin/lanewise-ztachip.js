#!/usr/bin/env node
require('@lanewise/toolkit/launch').launch(require.resolve('../dist/cli.cjs'));
