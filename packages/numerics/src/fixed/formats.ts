import type { QFormat } from './format.ts';
import { NarrowQ } from './narrow.ts';
import { WideQ } from './wide.ts';

export interface QLayout {
  /** The m of Qm.n, which counts the sign bit. */
  readonly integerBits: number;
  readonly fractionBits: number;
  /** True unless given. */
  readonly signed?: boolean;
}

/**
 * A Q format of up to 32 bits, whose raw values are numbers.
 * @example defineQFormat({ integerBits: 4, fractionBits: 12 })
 */
export function defineQFormat({ integerBits, fractionBits, signed = true }: QLayout): QFormat<number> {
  checkLayout(integerBits, fractionBits, signed, 32);
  return new NarrowQ(integerBits, fractionBits, signed);
}

/**
 * A Q format of up to 128 bits, whose raw values are bigints.
 * @example defineQFormatBig({ integerBits: 22, fractionBits: 23 })
 */
export function defineQFormatBig({ integerBits, fractionBits, signed = true }: QLayout): QFormat<bigint> {
  checkLayout(integerBits, fractionBits, signed, 128);
  return new WideQ(integerBits, fractionBits, signed);
}

function checkLayout(integerBits: number, fractionBits: number, signed: boolean, maxBits: number): void {
  const name = `Q${integerBits}.${fractionBits}`;
  if (![integerBits, fractionBits].every((count) => Number.isInteger(count) && count >= 0)) {
    throw new RangeError(`${name}: bit counts must be whole numbers`);
  }
  if (signed && integerBits === 0) {
    throw new RangeError(`${name}: integerBits counts the sign bit, so it must be at least 1`);
  }
  const bits = integerBits + fractionBits;
  if (bits < 1 || bits > maxBits)
    throw new RangeError(`${name}: the width must be from 1 to ${maxBits} bits`);
}

export const q7 = /* @__PURE__ */ defineQFormat({ integerBits: 1, fractionBits: 7 });
export const q15 = /* @__PURE__ */ defineQFormat({ integerBits: 1, fractionBits: 15 });
export const q31 = /* @__PURE__ */ defineQFormat({ integerBits: 1, fractionBits: 31 });
export const q32_32 = /* @__PURE__ */ defineQFormatBig({ integerBits: 32, fractionBits: 32 });
