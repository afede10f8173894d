import { hex, LanewiseError } from '@lanewise/toolkit/isa';
import type { I64 } from '@lanewise/toolkit/wasm';
import type { Hart } from './cpu.ts';
import type { HartTranslator } from './translator.ts';

/**
 * A control and status register, or some fields of one: where extensions give the same name and
 * number, their reads are ORed together and each sees every write. The number says whether the guest
 * may write it, and from which privilege mode.
 */
export interface Csr {
  readonly name: string;
  readonly number: number;
  /** Other names that the assembler accepts. */
  readonly synonyms?: readonly string[];
  /** Bits above XLEN are dropped. */
  read(hart: Hart): bigint | number;
  /** Takes what it keeps of the unsigned `value`. The host can also set a read-only CSR through it. */
  write?(hart: Hart, value: bigint): void;
  /** Set when it only shows other state, so that lists of registers leave it out. */
  readonly isView?: boolean;
  /** Says why an access is illegal in this mode. */
  illegalIn?(mode: number): string | undefined;
  /** The same as `read` and `write`, in translated code. Without them, an access calls those. */
  translateRead?(t: HartTranslator): I64;
  /** `constant` is the value, if the instruction fixes it: a write that changes the mode needs that. */
  translateWrite?(t: HartTranslator, value: I64, constant: number | undefined): void;
}

/** @internal A whole CSR, made of the parts that extensions gave. */
export class CsrParts {
  readonly name: string;
  readonly number: number;
  readonly parts: Csr[] = [];

  constructor({ name, number }: Csr) {
    this.name = name;
    this.number = number;
  }

  read(hart: Hart): bigint {
    let value = 0n;
    for (const part of this.parts) value |= BigInt(part.read(hart));
    return BigInt.asUintN(hart.xlen, value);
  }

  write(hart: Hart, value: bigint): void {
    for (const part of this.parts) part.write?.(hart, BigInt.asUintN(hart.xlen, value));
  }

  illegalIn(mode: number): string | undefined {
    return this.parts.map((part) => part.illegalIn?.(mode)).find(Boolean);
  }
}

/** Joins the CSRs of each extension, by number. */
export function joinCsrs(byExtension: readonly (readonly [string, readonly Csr[]])[]): Map<number, CsrParts> {
  const joined = new Map<number, CsrParts>();
  const owners = new Map<number, string>();
  for (const [extension, csrs] of byExtension) {
    for (const csr of csrs) {
      const whole = joined.get(csr.number) ?? new CsrParts(csr);
      if (whole.name !== csr.name) {
        throw new LanewiseError(
          `'${owners.get(csr.number)}' and '${extension}' cannot be combined: ` +
            `CSR ${hex(csr.number)} is ${whole.name} in one and ${csr.name} in the other`,
        );
      }
      whole.parts.push(csr);
      joined.set(csr.number, whole);
      owners.set(csr.number, extension);
    }
  }
  return joined;
}
