// What scalable loads and stores share: forming addresses, and moving the active elements.

import { type Fields, readInteger, Trap, writeInteger } from '@lanewise/toolkit/isa';
import { type I64, i64 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { FFR, ZR } from '../../state.ts';
import type { ArmTranslator } from '../../translator.ts';
import { BYTE, type Element } from './define.ts';
import { readPredicate, writePredicate } from './predicate-state.ts';
import { makeLanes, writeZ } from './vectors.ts';

/** How the address of the first element is formed. */
export interface Addressing {
  readonly syntax: string;
  reserved?(fields: Fields): string | undefined;
  address(cpu: ArmCpu, fields: Fields): bigint;
  translate(t: ArmTranslator, fields: Fields): I64;
}

/** `imm` counts vectors. One takes `scale` of its own length in memory, or a multiple for structures. */
export function plusVectors(scale = 1): Addressing {
  return {
    syntax: '[<Xn|SP>{, #<imm>, mul vl}]',
    address: (cpu, { n, imm }) => cpu.xOrSp(n) + BigInt(imm * scale * cpu.z.bytes),
    translate: (t, { n, imm }) => i64.add(t.xOrSp(n), imm * scale * t.vectorBytes),
  };
}

export const PLUS_BYTES: Addressing = {
  syntax: '[<Xn|SP>{, #<imm>}]',
  address: (cpu, { n, imm }) => cpu.xOrSp(n) + BigInt(imm),
  translate: (t, { n, imm }) => i64.add(t.xOrSp(n), imm),
};

/** `zero` says whether the index may be XZR, and whether it may then be left out. */
export function plusElements(
  bytes: number,
  zero: 'reserved' | 'allowed' | 'optional' = 'reserved',
): Addressing {
  const scale = Math.log2(bytes);
  const index = scale === 0 ? ', <Xm>{, lsl #<none>}' : `, <Xm>, lsl #${scale}`;
  return {
    syntax: `[<Xn|SP>${zero === 'optional' ? `{${index}}` : index}]`,
    reserved: ({ m, none }) => {
      if (none) return 'an index of bytes has no shift';
      return zero === 'reserved' && m === ZR ? 'the index cannot be xzr' : undefined;
    },
    address: (cpu, { n, m }) => cpu.xOrSp(n) + (cpu.x(m) << BigInt(scale)),
    translate: (t, { n, m }) => i64.add(t.xOrSp(n), i64.shl(t.x(m), scale)),
  };
}

/** The elements that a load or store touches. */
export interface Elements {
  readonly active: readonly boolean[];
  /** The size of each in memory. */
  readonly bytes: number;
  address(e: number): bigint;
}

export function contiguous(start: bigint, bytes: number, active: readonly boolean[]): Elements {
  return { active, bytes, address: (e) => start + BigInt(e * bytes) };
}

/** Inactive elements are zero, and never fault. */
export function loadElements(cpu: ArmCpu, { active, bytes, address }: Elements, signed = false): bigint[] {
  return active.map((isActive, e) => {
    const value = isActive ? readInteger(cpu.memory, cpu.locate(address(e), bytes, 'read'), bytes) : 0n;
    return signed ? BigInt.asIntN(8 * bytes, value) : value;
  });
}

/** Loads the active elements of the first `bytes` bytes, and repeats them through the vector. */
export function loadRepeated(
  cpu: ArmCpu,
  fields: Fields,
  element: Element,
  addressing: Addressing,
  bytes: number,
): void {
  const active = readPredicate(cpu, fields.g, element).slice(0, bytes / element.bytes);
  const values = loadElements(cpu, contiguous(addressing.address(cpu, fields), element.bytes, active));
  const lanes = makeLanes(cpu, element, (e) => values[e % values.length]);
  writeZ(cpu, fields.t, element, lanes);
}

/** Checks every active element before any is stored. */
export function storeElements(
  cpu: ArmCpu,
  { active, bytes, address }: Elements,
  values: readonly bigint[],
): void {
  const offsets = active.map((isActive, e) =>
    isActive ? cpu.locate(address(e), bytes, 'write') : undefined,
  );
  for (const [e, offset] of offsets.entries())
    if (offset !== undefined) writeInteger(cpu.memory, offset, bytes, values[e]);
}

/** For a speculative load: drops the elements from the first that would fault, and clears FFR from there. */
export function stopAtFault(
  cpu: ArmCpu,
  elements: Elements,
  element: Element,
  firstMayFault: boolean,
): Elements {
  const { active, bytes, address } = elements;
  const faults = (isActive: boolean, e: number): boolean => {
    try {
      if (isActive) cpu.locate(address(e), bytes, 'read');
      return false;
    } catch (error) {
      if (!(error instanceof Trap) || (firstMayFault && e === active.indexOf(true))) throw error;
      return true;
    }
  };
  const stop = active.findIndex(faults);
  if (stop < 0) return elements;
  writePredicate(
    cpu,
    FFR,
    BYTE,
    readPredicate(cpu, FFR, BYTE).map((value, bit) => value && bit < stop * element.bytes),
  );
  return { ...elements, active: active.map((isActive, e) => isActive && e < stop) };
}
