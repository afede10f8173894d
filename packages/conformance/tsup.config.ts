import { packageBuild } from '../../tsup.base.ts';

export default packageBuild(['src/index.ts', 'src/node.ts', 'src/cli.ts', 'src/worker.ts']);
