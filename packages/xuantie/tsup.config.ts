import { packageBuild } from '../../tsup.base.ts';

export default packageBuild(['src/index.ts', 'src/intrinsics.ts', 'src/c.ts', 'src/cli.ts']);
