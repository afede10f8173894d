// Loads and stores whose elements each have their own address.

import { type Fields, type GuestBytes, SIGNED_LOADS, STORES, UNSIGNED_LOADS } from '@lanewise/toolkit/isa';
import { type I32, type I64, i32, i64, v128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { STATE, scratchOffset, Z_STRIDE, ZR } from '../../state.ts';
import type { ArmTranslator } from '../../translator.ts';
import type { ArmForm } from '../define.ts';
import { SEGMENT_BYTES } from '../simd/shuffles.ts';
import { type Elements, loadElements, stopAtFault, storeElements } from './addressing.ts';
import { DATA_TYPES, type DataType, suffixOf } from './contiguous.ts';
import { DOUBLEWORD, type Element, nonStreaming, WORD } from './define.ts';
import { activeLanes, isActiveAt, segmentsOf } from './fast-predicates.ts';
import { list } from './operands.ts';
import { readPredicate } from './predicate-state.ts';
import { readZ, writeZ } from './vectors.ts';

/** `load` is bits 22:15 of a load, and `store` bits 22:13 of a store. */
interface Mode {
  readonly syntax: string;
  readonly load: string;
  readonly store: string;
  addresses(cpu: ArmCpu, fields: Fields): bigint[];
  readonly translate: AddressOf;
}

/** The address of one element. `laneOf` gives that element's lane of a Z register. */
type AddressOf = (t: ArmTranslator, fields: Fields, laneOf: (z: number) => I64) => I64;

/** Checks each active element's access, and gives `use` its bytes and the element's offset in a vector. */
function eachActive(
  t: ArmTranslator,
  fields: Fields,
  { element, stored }: DataType,
  addressOf: AddressOf,
  access: 'read' | 'write',
  use: (memory: GuestBytes, at: I32) => void,
): void {
  t.repeat(t.vectorBytes, element.bytes, (at) =>
    t.when(isActiveAt(fields.g, at), () => {
      const address = addressOf(t, fields, (z) => laneAt(z, element, at));
      use(t.access(address, stored.bytes, access), at);
    }),
  );
}

function laneAt(z: number, { bytes }: Element, at: I32): I64 {
  return UNSIGNED_LOADS[bytes](at, STATE.z + z * Z_STRIDE);
}

/** The lanes collect in scratch space, since any of them may bail out. */
function translateGather(t: ArmTranslator, fields: Fields, type: DataType, addressOf: AddressOf): void {
  const { element, stored, signed } = type;
  const staged = scratchOffset(t.config.svl);
  const load = (signed ? SIGNED_LOADS : UNSIGNED_LOADS)[stored.bytes];
  eachActive(t, fields, type, addressOf, 'read', (memory, at) =>
    t.storeProgress(STORES[element.bytes](at, staged, memory.load(load))),
  );
  for (const segment of segmentsOf(t)) {
    const lanes = v128.load(0, staged + SEGMENT_BYTES * segment);
    t.setZ(fields.t, segment, v128.and(lanes, activeLanes(t, fields.g, element, segment)));
  }
}

/** The first pass only checks, so that the second cannot bail out. */
function translateScatter(t: ArmTranslator, fields: Fields, type: DataType, addressOf: AddressOf): void {
  eachActive(t, fields, type, addressOf, 'write', () => {});
  eachActive(t, fields, type, addressOf, 'write', (memory, at) =>
    memory.store(STORES[type.stored.bytes], laneAt(fields.t, type.element, at)),
  );
}

function modesOf({ element, stored }: DataType): Mode[] {
  const { T } = element;
  const scale = Math.log2(stored.bytes);
  const isWord = Number(element === WORD);
  const offsets =
    (shift: number, extend: (offset: bigint) => bigint): Mode['addresses'] =>
    (cpu, { n, m }) =>
      readZ(cpu, m, element).map((offset) => cpu.xOrSp(n) + (extend(offset) << BigInt(shift)));
  const translateOffsets =
    (shift: number, extend: (offset: I64) => I64): AddressOf =>
    (t, { n, m }, laneOf) =>
      i64.add(t.xOrSp(n), i64.shl(extend(laneOf(m)), shift));

  const scalarBases = (scale > 0 ? [0, 1] : [0]).flatMap((scaled): Mode[] => {
    const extended = [BigInt.asUintN, BigInt.asIntN].map((extend, xs) => ({
      syntax: `[<Xn|SP>, <Zm>.${T}, ${'us'[xs]}xtw${scaled ? ` #${scale}` : ''}]`,
      load: `${xs}${scaled} mmmmm 0`,
      store: `${isWord}${scaled} mmmmm 1${xs}0`,
      addresses: offsets(scaled * scale, (offset) => extend(32, offset)),
      translate: translateOffsets(scaled * scale, (offset) =>
        (xs ? i64.extendS : i64.extendU)(i32.wrap(offset)),
      ),
    }));
    if (isWord) return extended;
    const whole = {
      syntax: `[<Xn|SP>, <Zm>.d${scaled ? `, lsl #${scale}` : ''}]`,
      load: `1${scaled} mmmmm 1`,
      store: `0${scaled} mmmmm 101`,
      addresses: offsets(scaled * scale, (offset) => offset),
      translate: translateOffsets(scaled * scale, (offset) => offset),
    };
    return [...extended, whole];
  });
  const imm = `imm[${scale + 4}:${scale}]`;
  const vectorBase: Mode = {
    syntax: `[<Zn>.${T}{, #<imm>}]`,
    load: `01 ${imm} 1`,
    store: `1${isWord} ${imm} 101`,
    addresses: (cpu, fields) => readZ(cpu, fields.n, element).map((base) => base + BigInt(fields.imm)),
    translate: (_, fields, laneOf) => i64.add(laneOf(fields.n), fields.imm),
  };
  return [...scalarBases, vectorBase];
}

function formsOf(type: DataType, mode: Mode): ArmForm[] {
  const { element, stored, signed } = type;
  const operands = { list: list('t', 1, element) };
  const elementsOf = (cpu: ArmCpu, fields: Fields): Elements => {
    const addresses = mode.addresses(cpu, fields);
    return {
      active: readPredicate(cpu, fields.g, element),
      bytes: stored.bytes,
      address: (e) => addresses[e],
    };
  };
  const loads = [0, 1].map((ff) =>
    nonStreaming(
      `ld${ff ? 'ff' : ''}1${suffixOf(type)} <list>, <Pg>/z, ${mode.syntax}`,
      `1${Number(element === DOUBLEWORD)}00010 ${stored.size} ${mode.load} ${Number(!signed)}${ff} ggg nnnnn ttttt`,
      {
        summary: `Gather the active elements${ff ? ', until one after the first would fault' : ''}`,
        operands,
        run(cpu, fields) {
          const wanted = elementsOf(cpu, fields);
          writeZ(
            cpu,
            fields.t,
            element,
            loadElements(cpu, ff ? stopAtFault(cpu, wanted, element, true) : wanted, signed),
          );
        },
        translate: (t, fields) => translateGather(t, fields, type, mode.translate),
      },
    ),
  );
  if (signed) return loads;
  const store = nonStreaming(
    `st1${stored.letter} <list>, <Pg>, ${mode.syntax}`,
    `1110010 ${stored.size} ${mode.store} ggg nnnnn ttttt`,
    {
      summary: 'Scatter the active elements',
      operands,
      run: (cpu, fields) => storeElements(cpu, elementsOf(cpu, fields), readZ(cpu, fields.t, element)),
      translate: (t, fields) => translateScatter(t, fields, type, mode.translate),
    },
  );
  return [...loads, store];
}

/** SVE2's forms add a scalar offset to a vector of bases. That they are non-temporal is only a hint. */
function nonTemporalForms(type: DataType): ArmForm[] {
  const { element, stored, signed } = type;
  const isWord = Number(element === WORD);
  const U = Number(!signed);
  const address = `[<Zn>.${element.T}{, <Xm>}]`;
  const shared = { feature: 'sve2', operands: { list: list('t', 1, element) }, defaults: { m: ZR } } as const;
  const elementsOf = (cpu: ArmCpu, { g, n, m }: Fields): Elements => {
    const bases = readZ(cpu, n, element);
    return {
      active: readPredicate(cpu, g, element),
      bytes: stored.bytes,
      address: (e) => bases[e] + cpu.x(m),
    };
  };
  const addressOf: AddressOf = (t, { n, m }, laneOf) => i64.add(laneOf(n), t.x(m));
  const load = nonStreaming(
    `ldnt1${suffixOf(type)} <list>, <Pg>/z, ${address}`,
    `1${1 - isWord}00010 ${stored.size} 00 mmmmm 1${isWord ? `0${U}` : `${U}0`} ggg nnnnn ttttt`,
    {
      ...shared,
      summary: 'Gather the active elements, non-temporally',
      run: (cpu, fields) =>
        writeZ(cpu, fields.t, element, loadElements(cpu, elementsOf(cpu, fields), signed)),
      translate: (t, fields) => translateGather(t, fields, type, addressOf),
    },
  );
  if (signed) return [load];
  const store = nonStreaming(
    `stnt1${stored.letter} <list>, <Pg>, ${address}`,
    `1110010 ${stored.size} ${isWord}0 mmmmm 001 ggg nnnnn ttttt`,
    {
      ...shared,
      summary: 'Scatter the active elements, non-temporally',
      run: (cpu, fields) => storeElements(cpu, elementsOf(cpu, fields), readZ(cpu, fields.t, element)),
      translate: (t, fields) => translateScatter(t, fields, type, addressOf),
    },
  );
  return [load, store];
}

export function gatherInstructions(): ArmForm[] {
  return DATA_TYPES.filter(({ element }) => element.bits >= 32).flatMap((type) => [
    ...modesOf(type).flatMap((mode) => formsOf(type, mode)),
    ...nonTemporalForms(type),
  ]);
}
