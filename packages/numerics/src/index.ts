export * from './integer/bits.ts';
export * from './integer/overflow.ts';
export * from './integer/rounding.ts';
export * from './integer/square-root.ts';
