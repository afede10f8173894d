export * from './testing/compare.ts';
export * from './testing/random.ts';
export * from './testing/sample.ts';
