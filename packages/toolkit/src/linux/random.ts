import type { Kernel } from './kernel.ts';

/** The same bytes on every run, from Marsaglia's 32-bit xorshift. They are not secret. */
export function fillRandom({ state }: Kernel, buffer: Uint8Array): void {
  let x = state.randomSeed;
  for (let i = 0; i < buffer.length; i++) {
    x ^= x << 13;
    x ^= x >>> 17;
    x ^= x << 5;
    buffer[i] = x >>> 24;
  }
  state.randomSeed = x;
}

export function getrandom(kernel: Kernel, address: number, size: number): number {
  const buffer = kernel.user.buffer(address, size, 'write');
  fillRandom(kernel, buffer);
  return buffer.length;
}
