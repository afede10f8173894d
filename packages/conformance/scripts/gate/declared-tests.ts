import { fileURLToPath } from 'node:url';

/** A `peer` test compares with another implementation, and an `arithmetic` one with values worked out apart. */
export const TEST_BASES = ['peer', 'arithmetic'] as const;

export interface DeclaredTest {
  readonly target: string;
  readonly basis: (typeof TEST_BASES)[number];
  readonly path: string;
}

/** Test files, within `packages/`, that check results against values that are not Lanewise's own. */
const FILES: Readonly<Record<string, readonly string[]>> = {
  'arm-mm': [
    'arm-mm/test/semantics.peer.test.ts',
    'arm-mm/test/programs.peer.test.ts',
    'arm-mm/test/scalable-programs.peer.test.ts',
    'arm-mm/test/multi-vector.test.ts',
    'arm-mm/test/scalable.test.ts',
    'arm-mm/test/system.test.ts',
  ],
  c66x: [
    'conformance/test/arithmetic/c66x.test.ts',
    'c66x/test/pipeline.test.ts',
    'c66x/test/loop-buffer.test.ts',
  ],
  'rvv-ext': [
    'conformance/test/arithmetic/rvv-ext.test.ts',
    'rvv-ext/test/semantics.peer.test.ts',
    'rvv-ext/test/vector/semantics.peer.test.ts',
    'rvv-ext/test/scalar.test.ts',
    'rvv-ext/test/xthead/semantics.test.ts',
    'rvv-ext/test/xime.test.ts',
    'rvv-ext/test/xmatrix.test.ts',
    'rvv-ext/test/tensor/instructions.test.ts',
  ],
  xuantie: ['conformance/test/arithmetic/xuantie.test.ts', 'xuantie/test/scalar.test.ts'],
  ztachip: ['ztachip/test/pcore.test.ts'],
};

export const DECLARED_TESTS: readonly DeclaredTest[] = Object.entries(FILES).flatMap(([target, files]) =>
  files.map((file) => ({
    target,
    basis: file.endsWith('.peer.test.ts') ? 'peer' : 'arithmetic',
    path: fileURLToPath(new URL(`../../../${file}`, import.meta.url)),
  })),
);
