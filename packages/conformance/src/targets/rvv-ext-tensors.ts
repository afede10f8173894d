import type { Random } from '@lanewise/toolkit/testing';
import { DATA_ADDRESS } from '../cases.ts';

/** Codes for the two types each of 8, 16 and 32 bits. */
const TYPES = [0n, 1n, 2n, 3n, 4n, 5n];
const COMPACT = 1n << 52n;
const ONE_ROW = 0x0001_0001_0001_0000n;
const ONE_BY_ONE_WINDOW = 0x0101_0001_0001n;
const TENSOR_BYTES = 16;
const [FIRST_LOCAL, REGISTERS] = [8, 32];

/** Makes every tensor one short row, of the same length, so that most instructions accept any of them. */
export function smallTensors(random: Random): Record<string, bigint> {
  const shape = ONE_ROW | BigInt(random.pick([1, 2, 4]));
  const types = [random.pick(TYPES), random.pick(TYPES)].slice(random.below(2));
  const type = (): bigint => random.pick(types) << 59n;
  const tensor = (address: number): bigint => (shape << 64n) | type() | COMPACT | BigInt(address);
  const values: Record<string, bigint> = {
    'cfg.stencil': ONE_BY_ONE_WINDOW,
    'cfg.satu': random.bits(2),
    'cfg.round_mode': BigInt(random.below(7)),
    lane0: random.bits(8 * TENSOR_BYTES * (REGISTERS - FIRST_LOCAL)),
  };
  for (let n = 0; n < FIRST_LOCAL; n++) {
    values[`ga${n}`] = tensor(DATA_ADDRESS + TENSOR_BYTES * n);
    if (n > 0) values[`ca${n}`] = type() | random.integer(32);
  }
  for (let n = FIRST_LOCAL; n < REGISTERS; n++) values[`ta${n}`] = tensor(TENSOR_BYTES * (n - FIRST_LOCAL));
  return values;
}
