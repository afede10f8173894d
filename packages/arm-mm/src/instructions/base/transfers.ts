import {
  type GuestBytes,
  readInteger,
  SIGNED_LOADS,
  STORES,
  UNSIGNED_LOADS,
  writeInteger,
} from '@lanewise/toolkit/isa';
import { i64x2, v128 } from '@lanewise/toolkit/wasm';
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

export function integerLoad(bytes: number): Transfer {
  return {
    access: 'read',
    bytes,
    R: bytes === 8 ? 'X' : 'W',
    isVector: false,
    run: (cpu, register, offset) => cpu.setX(register, readInteger(cpu.memory, offset, bytes)),
    translate: (t, register, memory, at) => t.setX(register, memory.load(UNSIGNED_LOADS[bytes], at)),
  };
}

export function signedLoad(bytes: number, bits: number): Transfer {
  return {
    ...integerLoad(bytes),
    R: bits === 64 ? 'X' : 'W',
    run: (cpu, register, offset) =>
      cpu.setX(register, BigInt.asIntN(8 * bytes, readInteger(cpu.memory, offset, bytes)), bits),
    translate: (t, register, memory, at) =>
      t.setX(register, truncate(memory.load(SIGNED_LOADS[bytes], at), bits)),
  };
}

export function integerStore(bytes: number): Transfer {
  return {
    ...integerLoad(bytes),
    access: 'write',
    run: (cpu, register, offset) => writeInteger(cpu.memory, offset, bytes, cpu.x(register)),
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
