// Complex arithmetic in doubles, which the Zvw examples are measured against. A number is [re, im].
import { readFileSync } from 'node:fs';
import { assemble, createMachine } from '@lanewise/rvv-ext';

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

export const add = ([a, b], [c, d]) => [a + c, b + d];
export const multiply = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
export const scale = ([a, b], factor) => [a * factor, b * factor];
export const conjugate = ([a, b]) => [a, -b];
export const power = ([a, b]) => a * a + b * b;
export const phasor = (turns) => [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];
export const sum = (terms) => terms.reduce(add, [0, 0]);

/** The discrete Fourier transform over n, straight from its definition. */
export function transform(signal, direction = -1) {
  const n = signal.length;
  const twiddles = times(n, (k) => phasor((direction * k) / n));
  return times(n, (k) => {
    let [re, im] = [0, 0];
    for (let i = 0; i < n; i++) {
      const x = signal[i];
      const twiddle = twiddles[(i * k) % n];
      re += x[0] * twiddle[0] - x[1] * twiddle[1];
      im += x[0] * twiddle[1] + x[1] * twiddle[0];
    }
    return [re / n, im / n];
  });
}

/** The signal-to-noise ratio, in dB. */
export function snr(exact, actual) {
  const energy = (signal) => signal.reduce((total, x) => total + power(x), 0);
  return 10 * Math.log10(energy(exact) / energy(exact.map((x, i) => add(x, scale(actual[i], -1)))));
}

export const toSc16 = (signal) => Int16Array.from(signal.flat(), Math.round);
export const fromSc16 = (parts) => times(parts.length / 2, (i) => [parts[2 * i], parts[2 * i + 1]]);

/** Numbers in [0, 1), the same on every run. */
export function randomNumbers(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** A Zvw hart with these files of this folder loaded. VLEN=256 in the environment tries another length. */
export function machineWith(...names) {
  const options = { isa: 'rv32gcv_zvw', vlen: Number(process.env.VLEN ?? 1024) };
  const sources = names.map((name) => ({ name, text: readFileSync(new URL(name, import.meta.url), 'utf8') }));
  const machine = createMachine(options);
  machine.load(assemble(sources, options));
  return machine;
}
