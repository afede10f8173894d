import { type Complex, integerSquareRootBig, q32_32 } from '@lanewise/numerics';

/** Enough extra bits that a root has more of them than a double keeps. */
const GUARD_BITS = 64;

/** The parts of a complex square root, with every rounding that Python's `cmath.sqrt` makes. */
export function rootThroughDoubles(a: Complex<bigint>): [number, number] {
  if (a.re === 0n && a.im === 0n) return [0, 0];
  const [x, y] = [a.re, a.im].map((part) => Math.abs(q32_32.toNumber(part)));
  const larger = 2 * Math.sqrt(x / 8 + hypotenuse(x, y) / 8);
  const smaller = y / (2 * larger);
  const [re, im] = a.re >= 0n ? [larger, smaller] : [smaller, larger];
  return [re, a.im < 0n ? -im : im];
}

/** Correctly rounded, which `Math.hypot` is not. The sides are multiples of 2^-32. */
function hypotenuse(x: number, y: number): number {
  const scale = 2 ** (q32_32.fractionBits + GUARD_BITS);
  const squared = BigInt(x * scale) ** 2n + BigInt(y * scale) ** 2n;
  const root = integerSquareRootBig(squared);
  const sticky = root * root === squared ? 0n : 1n;
  return Number(root | sticky) / scale;
}
