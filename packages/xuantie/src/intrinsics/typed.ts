import { bytesToValue, LanewiseError, valueToBytes } from '@lanewise/toolkit/isa';
import type { ValueType } from '../instructions/operation.ts';
import type { Bus } from '../instructions/vdsp/transfers.ts';
import { findIntrinsic } from './catalogue.ts';
import { type IntrinsicDefinition, type IntrinsicParameter, requireArgumentCount } from './definition.ts';

const INTEGER_ARRAYS = {
  8: [Uint8Array, Int8Array],
  16: [Uint16Array, Int16Array],
  32: [Uint32Array, Int32Array],
  64: [BigUint64Array, BigInt64Array],
};

type ArrayType = { new (buffer: ArrayBuffer): ArrayBufferView; readonly name: string };

export function arrayTypeOf({ bits, signed, isFloat }: ValueType): ArrayType {
  if (isFloat) return bits === 32 ? Float32Array : Float64Array;
  return INTEGER_ARRAYS[bits as 8][Number(signed)];
}

let fcr = 0;

/**
 * Runs `action` with the float control register at `value`. Outside it, the register has its reset
 * value, which rounds to nearest even and flushes subnormals.
 *
 * @example withFcr(14 << 16, () => vftox_f32_s32(samples)) // to Q15
 */
export function withFcr<Result>(value: number, action: () => Result): Result {
  const outer = fcr;
  fcr = value >>> 0;
  try {
    return action();
  } finally {
    fcr = outer;
  }
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** An array's bytes, at the address that is their offset in its buffer, so that alignment counts. */
function memoryOf(name: string, array: ArrayBufferView): Bus {
  return {
    bytes(address, size) {
      const at = (address - array.byteOffset) | 0;
      if (at >= 0 && at + size <= array.byteLength) return bytesOf(array).subarray(at, at + size);
      throw new LanewiseError(
        `${name} reaches bytes ${at}..${at + size - 1} of an array of ${array.byteLength}`,
      );
    },
  };
}

/** The argument's bits, or what it should have been. */
function toBits(value: unknown, { type, isPointer }: IntrinsicParameter): bigint | string {
  if (isPointer) return ArrayBuffer.isView(value) ? BigInt(value.byteOffset) : 'a typed array';
  if (type.count === 1) {
    const bits = Math.max(type.bits, 32);
    const integer =
      typeof value === 'bigint' || Number.isSafeInteger(value) ? BigInt(value as number) : undefined;
    const fits =
      integer !== undefined && integer >= -(1n << BigInt(bits - 1)) && integer < 1n << BigInt(bits);
    return fits ? BigInt.asUintN(type.bits, integer) : `an integer of ${bits} bits`;
  }
  const { name } = arrayTypeOf(type);
  // By name, since an array from a worker or a test sandbox has another constructor.
  const isRight =
    ArrayBuffer.isView(value) &&
    (value as Uint8Array)[Symbol.toStringTag] === name &&
    (value as Uint8Array).length === type.count;
  return isRight
    ? bytesToValue(bytesOf(value))
    : `${name[0] === 'I' ? 'an' : 'a'} ${name} of ${type.count} lanes`;
}

function fromBits(bits: bigint, type: ValueType): unknown {
  if (type.count > 1)
    return new (arrayTypeOf(type))(valueToBytes(bits, (type.count * type.bits) / 8).slice().buffer);
  return type.bits > 32 ? bits : Number(type.signed ? BigInt.asIntN(type.bits, bits) : bits);
}

/** An intrinsic as a function of typed arrays and numbers. Its definition is found at the first call. */
export function bind(name: string): (...args: unknown[]) => never {
  let intrinsic: IntrinsicDefinition | undefined;
  return (...args) => {
    intrinsic ??= findIntrinsic(name);
    const { parameters, result } = intrinsic;
    requireArgumentCount(intrinsic, args.length);
    const patterns = parameters.map((parameter, index) => {
      const bits = toBits(args[index], parameter);
      if (typeof bits === 'string')
        throw new LanewiseError(`argument ${index + 1} of ${name} must be ${bits}`);
      return bits;
    });
    const memory = parameters[0].isPointer ? memoryOf(name, args[0] as ArrayBufferView) : undefined;
    const bits = intrinsic.evaluate(patterns, { fcr, memory });
    return (result && fromBits(bits, result)) as never;
  };
}
