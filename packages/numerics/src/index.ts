export * from './float/environment.ts';
export * from './float/format.ts';
export * from './float/formats.ts';
export * from './integer/bits.ts';
export * from './integer/overflow.ts';
export * from './integer/rounding.ts';
export * from './integer/square-root.ts';
export * from './integer/types.ts';
