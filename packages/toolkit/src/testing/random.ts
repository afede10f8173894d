import { bf16, type FloatFormat, f16, f32, f64 } from '@lanewise/numerics';
import { valueToBytes } from '../format.ts';

const FLOAT_FORMATS: Readonly<Record<number, readonly FloatFormat[]>> = {
  16: [f16, bf16],
  32: [f32],
  64: [f64],
};

const INTEGER_MAKERS: readonly ((random: Random, bits: number, nudge: bigint) => bigint)[] = [
  (random, bits) => random.bits(bits),
  (random, bits) => BigInt(random.below(2 * bits + 5) - bits - 2),
  (random, bits, nudge) => (1n << BigInt(random.pick([bits - 1, bits / 2, bits / 2 - 1]))) + nudge,
  (random, bits, nudge) => (random.pick([1n, -1n]) << BigInt(random.below(bits))) + nudge,
  (random, bits) => BigInt.asIntN(bits, random.bits(bits)) >> BigInt(random.below(bits)),
  (_random, _bits, nudge) => nudge,
];

/** A seeded source of test values that leans towards the edges, where faults are. */
export class Random {
  private state: number;

  constructor(seed: number | string) {
    this.state = [...String(seed)].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0), 1);
  }

  /** A counter passed through MurmurHash3's finaliser. */
  uint32(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (mixed ^ (mixed >>> 16)) >>> 0;
  }

  below(limit: number): number {
    return Math.floor((this.uint32() / 2 ** 32) * limit);
  }

  chance(probability: number): boolean {
    return this.uint32() < probability * 2 ** 32;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  bits(count: number): bigint {
    let value = 0n;
    for (let made = 0; made < count; made += 32) value = (value << 32n) | BigInt(this.uint32());
    return BigInt.asUintN(count, value);
  }

  bytes(count: number): Uint8Array {
    const bytes = new Uint8Array(count);
    for (let i = 0; i < count; i++) bytes[i] = this.uint32();
    return bytes;
  }

  /** An unsigned pattern that is often small, or at or beside a power of two. */
  integer(bits: number): bigint {
    const nudge = BigInt(this.below(3) - 1);
    return BigInt.asUintN(bits, this.pick(INTEGER_MAKERS)(this, bits, nudge));
  }

  /** A float of moderate size. With a short fraction, results are often exact or ties. */
  ordinaryFloat(format: FloatFormat, significantBits = format.fractionBits): bigint {
    const fraction = this.bits(significantBits) << BigInt(format.fractionBits - significantBits);
    return BigInt(format.fromFields(this.chance(0.5), format.bias - 4 + this.below(9), Number(fraction)));
  }

  /** A float that is often zero, subnormal, huge, infinite, a NaN or near an integer type's limit. */
  edgeFloat(format: FloatFormat): bigint {
    const { bias, fractionBits } = format;
    const top = 2 * bias + 1;
    const nearLimit = Math.min(top - 1, bias + this.pick([-1, 0, 14, 15, 16, 30, 31, 32, 62, 63, 64]));
    const exponent = this.pick([0, 0, 1, top - 1, top, bias, nearLimit, bias >> 1, this.below(top)]);
    const fraction = this.pick([
      0,
      0,
      1,
      2 ** (fractionBits - 1),
      2 ** fractionBits - 1,
      Number(this.bits(fractionBits)),
    ]);
    return BigInt(format.fromFields(this.chance(0.5), exponent, fraction));
  }

  /** A maker of lanes of `bits` bits, all in one style, so that the operands of one test suit each other. */
  laneStyle(bits: number): () => bigint {
    const formats = FLOAT_FORMATS[bits];
    if (!formats || this.chance(0.3)) return this.pick([() => this.integer(bits), () => this.bits(bits)]);
    const format = this.pick(formats);
    const shortFraction = this.pick([2, Math.ceil(format.fractionBits / 2)]);
    return this.pick([
      () => this.ordinaryFloat(format),
      () => this.ordinaryFloat(format, shortFraction),
      () => this.edgeFloat(format),
      () => (this.chance(0.15) ? this.edgeFloat(format) : this.ordinaryFloat(format)),
      () => this.integer(bits),
    ]);
  }

  /** `length` bytes of lanes from `makeLane`. */
  lanes(length: number, bits: number, makeLane: () => bigint): Uint8Array {
    const bytes = new Uint8Array(length);
    for (let at = 0; at < length; at += bits / 8) bytes.set(valueToBytes(makeLane(), bits / 8), at);
    return bytes;
  }
}
