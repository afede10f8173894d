import { packageBuild } from '../../tsup.base.ts';

export default packageBuild([
  'src/index.ts',
  'src/node.ts',
  'src/isa.ts',
  'src/cli.ts',
  'src/launch.ts',
  'src/testing.ts',
  'src/wasm.ts',
  'src/internal.ts',
]);
