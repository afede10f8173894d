import type { V128 } from '../wasm/code.ts';
import { Locals } from '../wasm/control.ts';
import { instantiate } from '../wasm/instantiate.ts';
import { encodeModule } from '../wasm/module.ts';
import { f32x4, f64x2, i8x16, v128 } from '../wasm/simd.ts';

/** What translated code may ask of the host beyond plain WebAssembly SIMD. No result depends on it. */
export const hostFeatures: {
  /** Runs before the first translation. A command uses it to switch on what its V8 keeps behind flags. */
  prepare?: () => void;
  /** Found out on first use, unless a test has set it. */
  fusesMultiplyAdd?: boolean;
} = {};

export function prepareHost(): void {
  hostFeatures.prepare?.();
  hostFeatures.prepare = undefined;
}

/** Relaxed SIMD lets a host round a multiply-add once or twice, but it must always do the same. */
export function hostFusesMultiplyAdd(): boolean {
  prepareHost();
  hostFeatures.fusesMultiplyAdd ??= probeMultiplyAdd();
  return hostFeatures.fusesMultiplyAdd;
}

/** (1 + e)(1 - e) - 1 is -e² if it is fused, and 0 if the product is rounded first. */
function isFused({ splat, relaxedMultiplyAdd, eq }: typeof f32x4 | typeof f64x2, e: number): V128 {
  return eq(relaxedMultiplyAdd(splat(1 + e), splat(1 - e), splat(-1)), splat(-e * e));
}

function probeMultiplyAdd(): boolean {
  const bothAreFused = i8x16.allTrue(v128.and(isFused(f32x4, 2 ** -20), isFused(f64x2, 2 ** -40)));
  const bytes = encodeModule(new Locals().define('i32', bothAreFused.code), [], 0);
  if (!WebAssembly.validate(bytes)) return false;
  const memory = new WebAssembly.Memory({ initial: 0 });
  return instantiate(new WebAssembly.Module(bytes), { memory })() === 1;
}
