import { LanewiseError } from '../errors.ts';
import { hex } from '../format.ts';
import { GuestBuffer, type TypedArray } from './guest-buffer.ts';

/** An argument for a guest function. A float says which type it is, as in `{ f32: 0.5 }`. */
export type Argument =
  number | bigint | boolean | GuestBuffer<TypedArray> | { f32: number } | { f64: number };

/** What each C return type comes back as. */
export interface ReturnTypes {
  i32: number;
  u32: number;
  i64: bigint;
  u64: bigint;
  f32: number;
  f64: number;
}

/** A value as the bits that travel in a register or a stack slot. */
export interface Passed {
  readonly kind: 'integer' | 'f32' | 'f64';
  readonly bits: bigint;
}

export interface CallingConvention<C> {
  /** What marks an executable whose start-up code must reach `main` before a call. By default, glibc's. */
  readonly startUpSymbol?: string;
  stackPointer(cpu: C): number;
  setStackPointer(cpu: C, address: number): void;
  setReturnAddress(cpu: C, address: number): void;
  /** Puts arguments where a function expects them, moving the stack pointer if need be. */
  passArguments(cpu: C, args: readonly Passed[]): void;
  /** The bits that a function has returned. An integer is sign-extended from the register's width. */
  result(cpu: C, kind: Passed['kind']): bigint;
  /** A 64-bit integer result, where that takes a pair of registers. */
  pairResult?(cpu: C): bigint;
}

const scratch = new DataView(new ArrayBuffer(8));

export function toPassed(argument: Argument, index: number): Passed {
  if (argument instanceof GuestBuffer) return { kind: 'integer', bits: BigInt(argument.address) };
  if (typeof argument === 'bigint' || typeof argument === 'boolean' || Number.isSafeInteger(argument)) {
    return { kind: 'integer', bits: BigInt.asUintN(64, BigInt(argument as number)) };
  }
  if (argument && typeof argument === 'object' && 'f32' in argument) {
    scratch.setFloat32(0, argument.f32);
    return { kind: 'f32', bits: BigInt(scratch.getUint32(0)) };
  }
  if (argument && typeof argument === 'object' && 'f64' in argument) {
    scratch.setFloat64(0, argument.f64);
    return { kind: 'f64', bits: scratch.getBigUint64(0) };
  }
  throw new LanewiseError(`argument ${index + 1} ${whyNotPassable(argument)}`);
}

function whyNotPassable(argument: unknown): string {
  if (typeof argument === 'number') {
    return `is ${argument}: pass a float as { f32: x } or { f64: x }, and a large integer as a bigint`;
  }
  if (ArrayBuffer.isView(argument)) return 'is a typed array: pass machine.alloc(array)';
  return 'is not an integer, a buffer from machine.alloc, { f32: x } or { f64: x }';
}

/** Refuses an integer that a 32-bit register can hold neither signed nor unsigned. */
export function requireWordArguments(args: readonly Passed[]): void {
  const index = args.findIndex(({ kind, bits }) => kind === 'integer' && !fitsWord(bits));
  if (index < 0) return;
  throw new LanewiseError(
    `argument ${index + 1}, ${hex(args[index].bits)}, does not fit in 32 bits; ` +
      'pass a long long as its low and high halves',
  );
}

/** Whether 64 bits are the zero extension or the sign extension of their low 32. */
export function fitsWord(bits: bigint): boolean {
  return bits === BigInt.asUintN(32, bits) || BigInt.asIntN(64, bits) === BigInt.asIntN(32, bits);
}

export function readResult<C, Type extends keyof ReturnTypes>(
  convention: CallingConvention<C>,
  cpu: C,
  type: Type,
): ReturnTypes[Type] {
  const pair = type === 'i64' || type === 'u64' ? convention.pairResult?.(cpu) : undefined;
  const bits = pair ?? convention.result(cpu, type === 'f32' || type === 'f64' ? type : 'integer');
  scratch.setBigUint64(0, bits, true);
  const results: ReturnTypes = {
    i32: scratch.getInt32(0, true),
    u32: scratch.getUint32(0, true),
    i64: scratch.getBigInt64(0, true),
    u64: scratch.getBigUint64(0, true),
    f32: scratch.getFloat32(0, true),
    f64: scratch.getFloat64(0, true),
  };
  if (!Object.hasOwn(results, type)) {
    throw new LanewiseError(`'${type}' is not a return type; use one of ${Object.keys(results).join(', ')}`);
  }
  return results[type];
}
