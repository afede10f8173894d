import { decodeCompact, type Expansion } from './compact.ts';
import { FETCH_BYTES, fetchPacketOf } from './fetch-address.ts';
import type { Decoded } from './form.ts';
import { decodeWord } from './index.ts';

/** A word or halfword of a fetch packet. */
export interface Fetched {
  readonly address: number;
  readonly length: 2 | 4;
  readonly bits: number;
  /** Missing for a header, and for bits that are no instruction. */
  readonly decoded?: Decoded;
  readonly isHeader: boolean;
  /** Whether the next instruction issues in the same cycle. */
  readonly isParallel: boolean;
  /** Whether the header adds NOPs after each load. */
  readonly protectsLoads: boolean;
}

const HEADER_OFFSET = FETCH_BYTES - 4;
const HEADER_MARK = 0xe;
const HEADER = {
  layout: 21,
  protects: 20,
  highRegisters: 19,
  sizes: 16,
  branches: 15,
  saturates: 14,
} as const;

/** Reads bytes that lie within one fetch packet. Unless they reach its end, it is taken to have no header. */
export function readFetchPacket(bytes: Uint8Array, start: number): Fetched[] {
  const fetchAddress = fetchPacketOf(start);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const headerAt = fetchAddress + HEADER_OFFSET - start;
  const last = headerAt >= 0 && headerAt + 4 <= bytes.length ? view.getUint32(headerAt, true) : 0;
  const hasHeader = last >>> 28 === HEADER_MARK;
  const header = hasHeader ? last : 0;
  const has = (bit: number): boolean => ((header >>> bit) & 1) === 1;
  const expansion: Expansion = {
    highRegisters: has(HEADER.highRegisters),
    sizes: (header >>> HEADER.sizes) & 7,
    branches: has(HEADER.branches),
    saturates: has(HEADER.saturates),
  };
  const location = { fetchAddress, hasHeader };

  const members: Fetched[] = [];
  for (let offset = 0; offset + 2 <= bytes.length; offset += members[members.length - 1].length) {
    const address = start + offset;
    const half = (address - fetchAddress) >> 1;
    const isHeader = hasHeader && offset === headerAt;
    const isCompact = !isHeader && has(HEADER.layout + (half >> 1));
    const isWord = !isCompact && address % 4 === 0 && offset + 4 <= bytes.length;
    const bits = isWord ? view.getUint32(offset, true) : view.getUint16(offset, true);
    const decoded = isCompact
      ? decodeCompact(bits, expansion, location)
      : isWord && !isHeader
        ? decodeWord(bits, location)
        : undefined;
    const isParallel = isCompact ? has(half) : isWord && !isHeader && (bits & 1) === 1;
    members.push({
      address,
      length: isWord ? 4 : 2,
      bits,
      decoded,
      isHeader,
      isParallel,
      protectsLoads: has(HEADER.protects),
    });
  }
  return members;
}
