import type { Adapters } from '../adapter.ts';

export const ADAPTERS: Adapters = {
  numerics: async () => (await import('./numerics.ts')).adapter,
  'arm-mm': async () => (await import('./arm-mm.ts')).adapter,
  c66x: async () => (await import('./c66x.ts')).adapter,
  'rvv-ext': async () => (await import('./rvv-ext.ts')).adapter,
  lapu128: async () => (await import('./lapu128.ts')).adapter,
  xuantie: async () => (await import('./xuantie.ts')).adapter,
};
