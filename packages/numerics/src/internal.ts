// For other Lanewise packages only. Nothing here is part of the public interface.
export { clamp } from './integer/clamp.ts';
export * from './observer.ts';
