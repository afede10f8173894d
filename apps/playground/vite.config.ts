import { defaultClientConditions, defineConfig } from 'vite';

export default defineConfig({
  // Relative addresses let the site live in any folder.
  base: './',
  // The packages are bundled from source, so they need no build of their own.
  resolve: { conditions: ['@lanewise/source', ...defaultClientConditions] },
  worker: {
    // Only a module worker can load its targets one at a time.
    format: 'es',
    rolldownOptions: {
      // The compiler imports these only when it finds itself in Node.
      external: [/^node:/],
      checks: { pluginTimings: false },
    },
  },
  // The compiler finds its WebAssembly beside its own file, so that file must stay where it is.
  optimizeDeps: { exclude: ['@yowasp/clang'] },
  build: {
    assetsInlineLimit: 0,
    license: { fileName: 'licences.md' },
    chunkSizeWarningLimit: 1000,
    reportCompressedSize: false,
    rolldownOptions: { checks: { pluginTimings: false } },
  },
});
