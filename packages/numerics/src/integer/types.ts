/** A width and a signedness. Any such object will do, such as `{ bits: 4, signed: true }`. */
export interface IntegerType {
  readonly bits: number;
  readonly signed: boolean;
}

/** An integer type that has a typed array. */
export interface LaneType<Lanes> extends IntegerType {
  readonly array: {
    new (length: number): Lanes;
    new (buffer: ArrayBuffer, byteOffset: number, length: number): Lanes;
  };
}

export const i8: LaneType<Int8Array> = { bits: 8, signed: true, array: Int8Array };
export const u8: LaneType<Uint8Array> = { bits: 8, signed: false, array: Uint8Array };
export const i16: LaneType<Int16Array> = { bits: 16, signed: true, array: Int16Array };
export const u16: LaneType<Uint16Array> = { bits: 16, signed: false, array: Uint16Array };
export const i32: LaneType<Int32Array> = { bits: 32, signed: true, array: Int32Array };
export const u32: LaneType<Uint32Array> = { bits: 32, signed: false, array: Uint32Array };
export const i64: LaneType<BigInt64Array> = { bits: 64, signed: true, array: BigInt64Array };
export const u64: LaneType<BigUint64Array> = { bits: 64, signed: false, array: BigUint64Array };
