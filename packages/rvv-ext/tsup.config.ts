import { packageBuild } from '../../tsup.base.ts';

export default packageBuild(['src/index.ts', 'src/cli.ts', 'src/extension.ts', 'src/extensions/*/index.ts']);
