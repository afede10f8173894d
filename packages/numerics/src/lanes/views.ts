import { type IntegerType, i8, i16, i32, i64, type LaneType, u8, u16, u32, u64 } from '../integer/types.ts';

/** Lanes that read as numbers. */
export type NarrowLanes = Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array;

/** Lanes that read as bigints. */
export type WideLanes = BigInt64Array | BigUint64Array;

export type Lanes = NarrowLanes | WideLanes;

/**
 * The same bytes as lanes of `type`, in the host's byte order. Nothing is copied.
 * @example viewLanes(Uint8Array.of(0xfe, 0xff), i16) // Int16Array [-2]
 */
export function viewLanes<View>(bytes: ArrayBufferView, type: LaneType<View>): View {
  const { buffer, byteOffset, byteLength } = bytes;
  const size = type.bits / 8;
  if (byteOffset % size !== 0 || byteLength % size !== 0) {
    throw new RangeError(
      `${byteLength} bytes at offset ${byteOffset} are not whole, aligned ${type.bits}-bit lanes`,
    );
  }
  return new type.array(buffer as ArrayBuffer, byteOffset, byteLength / size);
}

export function isWide(lanes: Lanes): lanes is WideLanes {
  return lanes.BYTES_PER_ELEMENT === 8;
}

/** Goes by the tag, because `instanceof` fails on an array from a frame or a test sandbox. */
export function typeOfLanes(lanes: Lanes): IntegerType {
  switch (lanes[Symbol.toStringTag]) {
    case 'Int8Array':
      return i8;
    case 'Uint8Array':
      return u8;
    case 'Int16Array':
      return i16;
    case 'Uint16Array':
      return u16;
    case 'Int32Array':
      return i32;
    case 'Uint32Array':
      return u32;
    case 'BigInt64Array':
      return i64;
    case 'BigUint64Array':
      return u64;
    default:
      throw new TypeError('lanes must be an integer typed array');
  }
}

/** `source`, or a copy of it if writing to `destination` would change it. */
export function unaliased<Source extends Lanes>(source: Source, destination: Lanes): Source {
  const overlaps =
    source.byteOffset < destination.byteOffset + destination.byteLength &&
    destination.byteOffset < source.byteOffset + source.byteLength &&
    source.buffer === destination.buffer;
  // Not `source.slice()`, which on a Node Buffer makes no copy.
  return overlaps ? (Uint8Array.prototype.slice.call(source) as Lanes as Source) : source;
}

export function requireLanes(what: string, lanes: Lanes, count: number): void {
  if (lanes.length < count) throw new RangeError(`${what} has ${lanes.length} lanes, but needs ${count}`);
}
