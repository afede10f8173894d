export { DEPTH } from '../../../../test/support/cases.ts';

export const PROFILES = ['v0.6', 'tools'];

/** A maker of raw Q32.32 parts, all in one style, so that products tie, cancel and just overflow. */
export function partStyle(random) {
  const upTo = (bits) => BigInt.asIntN(bits, random.bits(bits));
  const nudge = () => BigInt(random.below(5) - 2);
  const sign = () => random.pick([1n, -1n]);
  const width = 1 + random.below(64);
  const favourite = upTo(width);
  return random.pick([
    () => upTo(35),
    () => upTo(width),
    () => upTo(1 + random.below(64)),
    () => random.integer(64),
    () => upTo(8) << 32n,
    () => upTo(4) << BigInt(width),
    () => sign() * favourite + nudge(),
    // The edges of the quick products, of squares that saturate, and of the range.
    () => sign() * (2n ** BigInt(random.pick([44, 44, 45, 62])) - BigInt(random.below(2 ** 17))),
    () => sign() * 0xb504_f333_f9den + nudge(),
    () => random.pick([2n ** 63n - 1n, -(2n ** 63n), 2n ** 32n, -(2n ** 32n), 0n, 1n]),
  ]);
}

/** Gives every register the same random contents in each machine. */
export function randomise(machines, random, vlen) {
  const styles = [partStyle(random), partStyle(random)];
  for (const name of machines[0].registers.names) {
    const parts = BigInt64Array.from({ length: name.startsWith('s') ? 2 : 2 * vlen }, random.pick(styles));
    for (const machine of machines) machine.registers.set(name, parts);
  }
}
