import { type GuestBytes, Translation } from '@lanewise/toolkit/isa';
import { type I32, type I64, i32, i64, type V128 } from '@lanewise/toolkit/wasm';
import { GENERAL_REGISTERS, STATE, VECTOR_BYTES, VECTOR_REGISTERS } from './state.ts';

const generalOffset = (n: number): number => STATE.r + 4 * (n % GENERAL_REGISTERS);
const vectorOffset = (n: number): number => STATE.vr + VECTOR_BYTES * (n % VECTOR_REGISTERS);

/** Builds the WebAssembly for one C-SKY instruction. */
export class CskyTranslator extends Translation {
  r(n: number): I32 {
    return this.read({ type: 'i32', offset: generalOffset(n) });
  }

  setR(n: number, value: I32): void {
    this.write({ type: 'i32', offset: generalOffset(n) }, value);
  }

  vr(n: number): V128 {
    return this.read({ type: 'v128', offset: vectorOffset(n) });
  }

  setVr(n: number, value: V128): void {
    this.write({ type: 'v128', offset: vectorOffset(n) }, value);
  }

  c(): I32 {
    return this.read({ type: 'i32', offset: STATE.c });
  }

  setC(bit: I32): void {
    this.write({ type: 'i32', offset: STATE.c }, bit);
  }

  fcr(): I32 {
    return this.read({ type: 'i32', offset: STATE.fcr });
  }

  bytesAt(address: I32, size: number, access: 'read' | 'write'): GuestBytes {
    return this.access(i64.extendU(address), size, access);
  }

  loadWord(address: I32): I32 {
    return this.bytesAt(address, 4, 'read').load(i32.load);
  }

  /** A computed address, as `jump` and `call` take it. */
  codeAddress(address: I32): I64 {
    return i64.extendU(i32.and(address, ~1));
  }
}
