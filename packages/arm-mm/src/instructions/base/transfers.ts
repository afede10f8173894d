import type { GuestBytes } from '@lanewise/toolkit/isa';
import { i64, i64x2, type Load, type Store, v128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { type ArmTranslator, truncate } from '../../translator.ts';

/** How one register moves to or from memory, whatever the addressing mode. */
export interface Transfer {
  readonly access: 'read' | 'write';
  readonly bytes: number;
  /** The register bank, for placeholders. */
  readonly R: string;
  readonly isVector: boolean;
  /** `offset` is in linear memory, from `cpu.locate`. */
  run(cpu: ArmCpu, register: number, offset: number): void;
  translate(t: ArmTranslator, register: number, memory: GuestBytes, at: number): void;
}

export function readInteger({ memory: { view } }: ArmCpu, offset: number, bytes: number): bigint {
  if (bytes === 8) return view.getBigUint64(offset, true);
  if (bytes === 4) return BigInt(view.getUint32(offset, true));
  return BigInt(bytes === 2 ? view.getUint16(offset, true) : view.getUint8(offset));
}

export function writeInteger(
  { memory: { view } }: ArmCpu,
  offset: number,
  bytes: number,
  value: bigint,
): void {
  if (bytes === 8) view.setBigUint64(offset, value, true);
  else if (bytes === 4) view.setUint32(offset, Number(BigInt.asUintN(32, value)), true);
  else if (bytes === 2) view.setUint16(offset, Number(BigInt.asUintN(16, value)), true);
  else view.setUint8(offset, Number(BigInt.asUintN(8, value)));
}

/** By size in bytes. */
export const UNSIGNED_LOADS: Readonly<Record<number, Load<'i64'>>> = {
  1: i64.load8U,
  2: i64.load16U,
  4: i64.load32U,
  8: i64.load,
};
export const SIGNED_LOADS: Readonly<Record<number, Load<'i64'>>> = {
  1: i64.load8S,
  2: i64.load16S,
  4: i64.load32S,
};
export const STORES: Readonly<Record<number, Store<'i64'>>> = {
  1: i64.store8,
  2: i64.store16,
  4: i64.store32,
  8: i64.store,
};

export function integerLoad(bytes: number): Transfer {
  return {
    access: 'read',
    bytes,
    R: bytes === 8 ? 'X' : 'W',
    isVector: false,
    run: (cpu, register, offset) => cpu.setX(register, readInteger(cpu, offset, bytes)),
    translate: (t, register, memory, at) => t.setX(register, memory.load(UNSIGNED_LOADS[bytes], at)),
  };
}

export function signedLoad(bytes: number, bits: number): Transfer {
  return {
    ...integerLoad(bytes),
    R: bits === 64 ? 'X' : 'W',
    run: (cpu, register, offset) =>
      cpu.setX(register, BigInt.asIntN(8 * bytes, readInteger(cpu, offset, bytes)), bits),
    translate: (t, register, memory, at) =>
      t.setX(register, truncate(memory.load(SIGNED_LOADS[bytes], at), bits)),
  };
}

export function integerStore(bytes: number): Transfer {
  return {
    ...integerLoad(bytes),
    access: 'write',
    run: (cpu, register, offset) => writeInteger(cpu, offset, bytes, cpu.x(register)),
    translate: (t, register, memory, at) => memory.store(STORES[bytes], t.x(register), at),
  };
}

const VECTOR_BANKS: Readonly<Record<number, string>> = { 1: 'B', 2: 'H', 4: 'S', 8: 'D', 16: 'Q' };

export function vectorLoad(bytes: number): Transfer {
  return {
    access: 'read',
    bytes,
    R: VECTOR_BANKS[bytes],
    isVector: true,
    run: (cpu, register, offset) => cpu.setV(register, cpu.memory.linear.subarray(offset, offset + bytes)),
    translate(t, register, memory, at) {
      if (bytes === 16) t.setV(register, memory.load(v128.load, at));
      else if (bytes === 8) t.setV(register, memory.load(v128.load64Zero, at));
      else if (bytes === 4) t.setV(register, memory.load(v128.load32Zero, at));
      else t.setV(register, i64x2.replace(v128.const(0n), 0, memory.load(UNSIGNED_LOADS[bytes], at)));
    },
  };
}

export function vectorStore(bytes: number): Transfer {
  return {
    ...vectorLoad(bytes),
    access: 'write',
    run(cpu, register, offset) {
      const start = cpu.v.offsetOf(register);
      cpu.memory.linear.copyWithin(offset, start, start + bytes);
    },
    translate(t, register, memory, at) {
      if (bytes === 16) memory.store(v128.store, t.v(register), at);
      else memory.store(STORES[bytes], i64x2.extract(t.v(register), 0), at);
    },
  };
}
