export { type DiskCacheOptions, diskCache } from './node/disk-cache.ts';
export { compileFiles, readSourceFile } from './node/files.ts';
export { runOptimised } from './node/optimise.ts';
