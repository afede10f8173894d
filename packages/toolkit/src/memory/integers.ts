import type { Memory } from './memory.ts';

/** An unsigned little-endian value of 1, 2, 4 or 8 bytes. `offset` is in linear memory. */
export function readInteger({ view }: Memory, offset: number, bytes: number): bigint {
  if (bytes === 8) return view.getBigUint64(offset, true);
  if (bytes === 4) return BigInt(view.getUint32(offset, true));
  return BigInt(bytes === 2 ? view.getUint16(offset, true) : view.getUint8(offset));
}

/** Writes the low `bytes` bytes of a value. */
export function writeInteger({ view }: Memory, offset: number, bytes: number, value: bigint): void {
  if (bytes === 8) view.setBigUint64(offset, value, true);
  else if (bytes === 4) view.setUint32(offset, Number(BigInt.asUintN(32, value)), true);
  else if (bytes === 2) view.setUint16(offset, Number(BigInt.asUintN(16, value)), true);
  else view.setUint8(offset, Number(BigInt.asUintN(8, value)));
}
