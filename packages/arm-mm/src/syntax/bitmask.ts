import { populationCountBig } from '@lanewise/numerics';

/** A logical immediate: a run of ones, rotated within an element, repeated to fill the register. */
export interface BitmaskFields {
  readonly N: number;
  readonly immr: number;
  readonly imms: number;
}

function ones(count: number): bigint {
  return (1n << BigInt(count)) - 1n;
}

export function rotateRight(value: bigint, amount: number, bits: number): bigint {
  return BigInt.asUintN(bits, (value >> BigInt(amount)) | (value << BigInt(bits - amount)));
}

function replicate(element: bigint, size: number): bigint {
  return element * (ones(64) / ones(size));
}

/** Decoding takes several BigInt operations, and a program uses few different masks. */
const decoded = new Map<number, bigint | undefined>();

/** The 64-bit mask, or undefined if the fields are reserved. */
export function decodeBitmask(N: number, immr: number, imms: number): bigint | undefined {
  const key = (N << 12) | (immr << 6) | imms;
  if (!decoded.has(key)) {
    // The element size is given by the highest zero of imms, with N as an inverted seventh bit.
    const size = 2 ** (31 - Math.clz32((N << 6) | (~imms & 0x3f)));
    const run = (imms % size) + 1;
    const isValid = size >= 2 && run < size;
    decoded.set(key, isValid ? replicate(rotateRight(ones(run), immr % size, size), size) : undefined);
  }
  return decoded.get(key);
}

/** The fields for an unsigned `value` of `bits` bits, if it is a logical immediate. */
export function encodeBitmask(value: bigint, bits: number): BitmaskFields | undefined {
  const mask = replicate(value, bits);
  let size = 2;
  while (replicate(BigInt.asUintN(size, mask), size) !== mask) size *= 2;
  const element = BigInt.asUintN(size, mask);
  const run = populationCountBig(element, size);
  if (run === 0 || run === size) return undefined;
  for (let immr = 0; immr < size; immr++) {
    if (rotateRight(ones(run), immr, size) === element) {
      return { N: size === 64 ? 1 : 0, immr, imms: ((-2 * size) & 0x3f) | (run - 1) };
    }
  }
  return undefined;
}

/** `value` as `bits` unsigned bits, if it fits them as a signed or an unsigned number. */
export function fitBits(value: bigint, bits: number): bigint | undefined {
  const above = BigInt.asIntN(64, value) >> BigInt(bits);
  const fits = value >= -(2n ** 63n) && value < 2n ** 64n && (above === 0n || above === -1n);
  return fits ? BigInt.asUintN(bits, value) : undefined;
}
