export * from './assembler/dialect.ts';
export * from './errors.ts';
export * from './format.ts';
export * from './memory/address-map.ts';
export * from './memory/layout.ts';
export * from './memory/memory.ts';
export * from './program.ts';
export * from './suggest.ts';
