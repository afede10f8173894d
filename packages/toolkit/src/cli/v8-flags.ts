import { setFlagsFromString } from 'node:v8';

/** By V8's major version: what later ones do unasked. Node 20 has 11, and Node 22 has 12. */
const FLAGS: Readonly<Record<number, readonly string[]>> = {
  11: ['--experimental-wasm-relaxed-simd', '--experimental-wasm-branch-hinting'],
  12: ['--experimental-wasm-branch-hinting'],
};

/** For a command, which has the process to itself. The library never changes V8's flags. */
export function tuneV8ForTranslation(): void {
  for (const flag of FLAGS[Number.parseInt(process.versions.v8, 10)] ?? []) setFlagsFromString(flag);
}
