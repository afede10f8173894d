import { defineConfig } from 'vitest/config';

// Tests import other packages from source, so editing one needs no build.
const conditions = ['@lanewise/source', 'node'];

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    // Each file would otherwise load and build the instruction tables again.
    isolate: false,
    maxWorkers: '100%',
    testTimeout: 300_000,
    hookTimeout: 300_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['packages/*/{src,test}/**/*.test.ts', 'test/**/*.test.ts'],
          exclude: ['**/*.peer.test.ts', '**/node_modules/**'],
        },
      },
      {
        extends: true,
        test: { name: 'peers', include: ['packages/*/{src,test}/**/*.peer.test.ts'] },
      },
    ],
  },
});
