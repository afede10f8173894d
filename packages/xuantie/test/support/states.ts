import { f32 } from '@lanewise/numerics';
import { imageProgram } from '@lanewise/toolkit/isa';

export const CODE = 0x10000;
export const DATA = { start: 0x20000, size: 0x2000 };

export { DEPTH } from '../../../../test/support/cases.ts';

export function loadCode(machine, bytes) {
  machine.load(imageProgram([{ address: CODE, bytes }]), { bare: true });
  machine.memory.map(DATA.start, DATA.size);
  machine.memory.warm(DATA.start, DATA.size);
}

export function randomFcr(random) {
  const rounding = random.chance(0.7) ? 0 : random.below(4);
  return (random.below(2) << 27) | (rounding << 24) | (random.below(32) << 16);
}

/** A maker of lanes. Some styles suit shift counts and indices, and some repeat one value. */
export function laneMaker(random, bits, isFloat) {
  if (isFloat && bits === 32) {
    const ordinary = () => random.ordinaryFloat(f32, random.pick([2, 12, 23]));
    return random.pick([ordinary, ordinary, () => (random.chance(0.2) ? random.edgeFloat(f32) : ordinary())]);
  }
  const repeated = random.integer(bits);
  const extreme = () =>
    BigInt.asUintN(bits, random.pick([-1n, 0n, 1n << BigInt(bits - 1), (1n << BigInt(bits - 1)) - 1n]));
  return random.pick([() => random.integer(bits), () => random.bits(bits), () => repeated, extreme]);
}

/** Register values for an instruction. With `pointers`, most general registers point into the data. */
export function randomState(random, syntax, pointers) {
  const bits = Number(/\.[suf]?(8|16|32|64)/.exec(syntax)?.[1] ?? 32);
  const lanes = (length, width, isFloat = false) =>
    random.lanes(length, width, laneMaker(random, width, isFloat));
  const general = () => {
    if (!pointers) return lanes(4, random.pick([Math.min(bits, 32), 32]));
    const value = random.chance(0.7)
      ? DATA.start + 0x400 + 4 * random.below(64) + Number(random.chance(0.1))
      : random.below(40);
    return new Uint8Array(Uint32Array.of(value).buffer);
  };
  const vector = () =>
    pointers && random.chance(0.5)
      ? random.lanes(16, bits, () => BigInt(4 * random.below(60)))
      : lanes(16, bits, syntax.includes('f32'));
  return { general, vector, c: random.below(2), fcr: randomFcr(random) };
}

/** Gives the same values to each machine's registers: all of them, or those near `numbers`. */
export function applyState(
  machines,
  { general, vector, c, fcr },
  numbers = Array.from({ length: 32 }, (_, n) => n),
) {
  const toValue = (bytes) => BigInt(`0x${Buffer.from(bytes).reverse().toString('hex')}`);
  const values = new Map([
    ['c', BigInt(c)],
    ['fcr', BigInt(fcr)],
  ]);
  for (const n of new Set(numbers.flatMap((first) => [first, first + 1]))) {
    values.set(`r${n % 32}`, toValue(general()));
    values.set(`vr${n % 16}`, toValue(vector()));
  }
  for (const machine of machines) for (const [name, value] of values) machine.registers.set(name, value);
}
