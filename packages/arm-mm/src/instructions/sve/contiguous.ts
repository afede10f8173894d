// Loads and stores of consecutive elements.
//
// Translated code moves whole vectors and masks them, so it bails out only if an inactive element
// lies in memory that cannot be reached.

import {
  type Fields,
  type GuestBytes,
  mappedOperand,
  type Operand,
  SPLAT_LOADS,
  STORES,
  UNSIGNED_LOADS,
} from '@lanewise/toolkit/isa';
import { i64x2, type V128, v128 } from '@lanewise/toolkit/wasm';
import { ZR } from '../../state.ts';
import type { ArmTranslator } from '../../translator.ts';
import { type ArmForm, alias, binary, type Details, INPUT_ONLY } from '../define.ts';
import { deinterleave, interleave } from '../simd/interleave.ts';
import { Segment } from '../simd/segment.ts';
import { indices, SEGMENT_BYTES, shuffle } from '../simd/shuffles.ts';
import {
  type Addressing,
  contiguous,
  loadElements,
  loadRepeated,
  PLUS_BYTES,
  plusElements,
  plusVectors,
  stopAtFault,
  storeElements,
} from './addressing.ts';
import { ELEMENTS, type Element, nonStreaming, sve } from './define.ts';
import { activeLanes, segmentsOf } from './fast-predicates.ts';
import { list } from './operands.ts';
import { readPredicate } from './predicate-state.ts';
import { readZ, writeZ } from './vectors.ts';

/** An element in a register, and how it lies in memory. */
export interface DataType {
  readonly element: Element;
  readonly stored: Element;
  readonly signed: boolean;
}

/** In the order of the `dtype` field, whose halves are inverted for a signed load. */
export const DATA_TYPES: readonly DataType[] = indices(16).map((dtype) => {
  const signed = dtype >> 2 > (dtype & 3);
  const sizes = signed ? 15 - dtype : dtype;
  return { stored: ELEMENTS[sizes >> 2], element: ELEMENTS[sizes & 3], signed };
});

export const suffixOf = ({ stored, signed }: DataType): string => `${signed ? 's' : ''}${stored.letter}`;

const segmentBytes = ({ element, stored }: DataType): number =>
  (SEGMENT_BYTES * stored.bytes) / element.bytes;

/** The elements of one segment, extended to their lanes. */
function loadSegment(t: ArmTranslator, memory: GuestBytes, type: DataType, segment: number): V128 {
  const bytes = segmentBytes(type);
  if (bytes === SEGMENT_BYTES) return memory.load(v128.load, segment * bytes);
  let lanes = i64x2.splat(memory.load(UNSIGNED_LOADS[bytes], segment * bytes));
  for (let bits = 2 * type.stored.bits; bits <= type.element.bits; bits *= 2) {
    lanes = new Segment(t, bits as Element['bits'], type.signed).extend(lanes, 0);
  }
  return lanes;
}

function storeSegment(
  t: ArmTranslator,
  memory: GuestBytes,
  type: DataType,
  segment: number,
  value: V128,
): void {
  const bytes = segmentBytes(type);
  if (bytes === SEGMENT_BYTES) {
    memory.store(v128.store, value, segment * bytes);
    return;
  }
  const lanes = t.let(value);
  const packed = shuffle(type.stored.bits, lanes, lanes, (e, count) => ((e * SEGMENT_BYTES) / bytes) % count);
  memory.store(STORES[bytes], i64x2.extract(packed, 0), segment * bytes);
}

/** `ways` registers, whose elements alternate in memory. */
function loading(type: DataType, addressing: Addressing, ways = 1): Details {
  const { element, stored, signed } = type;
  return {
    summary: ways > 1 ? `Load ${ways}-element structures` : 'Load the active elements of a vector',
    reserved: addressing.reserved,
    operands: { list: list('t', ways, element) },
    run(cpu, fields) {
      const active = readPredicate(cpu, fields.g, element).flatMap((isActive) =>
        new Array<boolean>(ways).fill(isActive),
      );
      const values = loadElements(
        cpu,
        contiguous(addressing.address(cpu, fields), stored.bytes, active),
        signed,
      );
      for (const r of indices(ways))
        writeZ(
          cpu,
          fields.t + r,
          element,
          values.filter((_, i) => i % ways === r),
        );
    },
    translate(t, fields) {
      const memory = t.access(
        addressing.translate(t, fields),
        ways * segmentsOf(t).length * segmentBytes(type),
        'read',
      );
      for (const segment of segmentsOf(t)) {
        const active = activeLanes(t, fields.g, element, segment);
        const loaded = indices(ways).map((r) => t.let(loadSegment(t, memory, type, ways * segment + r)));
        const registers = ways > 1 ? deinterleave(t, element.bits, loaded) : loaded;
        for (const [r, lanes] of registers.entries())
          t.setZ((fields.t + r) % 32, segment, v128.and(lanes, active));
      }
    },
  };
}

function storing(type: DataType, addressing: Addressing, ways = 1): Details {
  const { element, stored } = type;
  return {
    ...loading(type, addressing, ways),
    summary: ways > 1 ? `Store ${ways}-element structures` : 'Store the active elements of a vector',
    run(cpu, fields) {
      const active = readPredicate(cpu, fields.g, element).flatMap((isActive) =>
        new Array<boolean>(ways).fill(isActive),
      );
      const registers = indices(ways).map((r) => readZ(cpu, fields.t + r, element));
      const values = active.map((_, i) => registers[i % ways][Math.floor(i / ways)]);
      storeElements(cpu, contiguous(addressing.address(cpu, fields), stored.bytes, active), values);
    },
    translate(t, fields) {
      const memory = t.access(
        addressing.translate(t, fields),
        ways * segmentsOf(t).length * segmentBytes(type),
        'write',
      );
      const inMemoryOrder = (registers: V128[]): readonly V128[] =>
        ways > 1 ? interleave(t, element.bits, registers) : registers;
      for (const segment of segmentsOf(t)) {
        const active = activeLanes(t, fields.g, element, segment);
        const masks = inMemoryOrder(indices(ways).map(() => active));
        const values = inMemoryOrder(indices(ways).map((r) => t.z((fields.t + r) % 32, segment)));
        for (const r of indices(ways)) {
          const at = ways * segment + r;
          storeSegment(
            t,
            memory,
            type,
            at,
            v128.bitselect(values[r], loadSegment(t, memory, type, at), masks[r]),
          );
        }
      }
    },
  };
}

function speculative(type: DataType, addressing: Addressing, firstMayFault: boolean): Details {
  const { element, stored, signed } = type;
  return {
    // Translated code runs only when nothing faults, and then the two kinds of load are alike.
    ...loading(type, addressing),
    summary: `Load active elements until one${firstMayFault ? ' after the first' : ''} would fault`,
    defaults: { m: ZR },
    run(cpu, fields) {
      const wanted = contiguous(
        addressing.address(cpu, fields),
        stored.bytes,
        readPredicate(cpu, fields.g, element),
      );
      writeZ(
        cpu,
        fields.t,
        element,
        loadElements(cpu, stopAtFault(cpu, wanted, element, firstMayFault), signed),
      );
    },
  };
}

function replicating({ element, stored, signed }: DataType): Details {
  return {
    summary: 'Load one element into every active element of a vector',
    operands: { list: list('t', 1, element) },
    run(cpu, fields) {
      const active = readPredicate(cpu, fields.g, element);
      const [value] = loadElements(
        cpu,
        contiguous(PLUS_BYTES.address(cpu, fields), stored.bytes, [active.includes(true)]),
        signed,
      );
      writeZ(
        cpu,
        fields.t,
        element,
        active.map((isActive) => (isActive ? value : 0n)),
      );
    },
    translate(t, fields) {
      const repeated = t
        .access(PLUS_BYTES.translate(t, fields), stored.bytes, 'read')
        .load(SPLAT_LOADS[stored.bytes]);
      const lanes = t.let(
        new Segment(t, element.bits, signed).shiftRight(repeated, element.bits - stored.bits),
      );
      for (const segment of segmentsOf(t))
        t.setZ(fields.t, segment, v128.and(lanes, activeLanes(t, fields.g, element, segment)));
    },
  };
}

const REGISTERS = 'ggg nnnnn ttttt';

function typedForms(type: DataType, dtype: number): ArmForm[] {
  const { element, stored, signed } = type;
  const bits = binary(dtype, 4);
  const byVectors = plusVectors(stored.bytes / element.bytes);
  const byIndex = plusElements(stored.bytes);
  const byOptionalIndex = plusElements(stored.bytes, 'optional');
  const load = (kind: string, { syntax }: Addressing): string =>
    `ld${kind}${suffixOf(type)} <list>, <Pg>/z, ${syntax}`;
  const scale = Math.log2(stored.bytes);
  const loads = [
    sve(load('1', byVectors), `1010010 ${bits} 0 +-imm[3:0] 101 ${REGISTERS}`, loading(type, byVectors)),
    sve(load('1', byIndex), `1010010 ${bits} mmmmm 010 ${REGISTERS}`, loading(type, byIndex)),
    sve(
      load('1r', PLUS_BYTES),
      `1000010 ${bits.slice(0, 2)} 1 imm[${scale + 5}:${scale}] 1 ${bits.slice(2)} ${REGISTERS}`,
      replicating(type),
    ),
    nonStreaming(
      load('ff1', byOptionalIndex),
      `1010010 ${bits} mmmmm 011 ${REGISTERS}`,
      speculative(type, byOptionalIndex, true),
    ),
    nonStreaming(
      load('nf1', byVectors),
      `1010010 ${bits} 1 +-imm[3:0] 101 ${REGISTERS}`,
      speculative(type, byVectors, false),
    ),
  ];
  if (signed) return loads;
  const store = `st1${stored.letter} <list>, <Pg>`;
  return [
    ...loads,
    sve(
      `${store}, ${byVectors.syntax}`,
      `1110010 ${bits} 0 +-imm[3:0] 111 ${REGISTERS}`,
      storing(type, byVectors),
    ),
    sve(`${store}, ${byIndex.syntax}`, `1110010 ${bits} mmmmm 010 ${REGISTERS}`, storing(type, byIndex)),
  ];
}

/** The source counts registers, and the field counts groups of them. */
function inGroupsOf(ways: number): Operand {
  return mappedOperand({
    encode(value, parser, at) {
      if (value % BigInt(ways) === 0n && value >= -8 * ways && value < 8 * ways)
        parser.set('imm', value / BigInt(ways), at);
      else
        parser.reject(
          `the offset must be a multiple of ${ways} in ${-8 * ways}..${7 * ways}, not ${value}`,
          at,
        );
    },
    print: ({ imm }: Fields) => String(imm * ways),
  });
}

/** With one register, these encodings are the non-temporal forms. */
function structureForms(element: Element, ways: number): ArmForm[] {
  const type = { element, stored: element, signed: false };
  const name = `${ways === 1 ? 'nt1' : ways}${element.letter} <list>, <Pg>`;
  const opcode = `${element.size} ${binary(ways - 1, 2)}`;
  const [byVectors, byIndex] = [plusVectors(ways), plusElements(element.bytes)];
  const grouped = (details: Details): Details => ({
    ...details,
    operands: { ...details.operands, imm: inGroupsOf(ways) },
  });
  return [
    sve(
      `ld${name}/z, ${byVectors.syntax}`,
      `1010010 ${opcode} 0 +-imm[3:0] 111 ${REGISTERS}`,
      grouped(loading(type, byVectors, ways)),
    ),
    sve(
      `ld${name}/z, ${byIndex.syntax}`,
      `1010010 ${opcode} mmmmm 110 ${REGISTERS}`,
      loading(type, byIndex, ways),
    ),
    sve(
      `st${name}, ${byVectors.syntax}`,
      `1110010 ${opcode} 1 +-imm[3:0] 111 ${REGISTERS}`,
      grouped(storing(type, byVectors, ways)),
    ),
    sve(
      `st${name}, ${byIndex.syntax}`,
      `1110010 ${opcode} mmmmm 011 ${REGISTERS}`,
      storing(type, byIndex, ways),
    ),
  ];
}

function quadwordForms(element: Element): ArmForm[] {
  const form = (addressing: Addressing, bits: string): ArmForm =>
    sve(
      `ld1rq${element.letter} <list>, <Pg>/z, ${addressing.syntax}`,
      `1010010 ${element.size} 00 ${bits} ${REGISTERS}`,
      {
        summary: 'Load the active elements of 128 bits, and repeat them through a vector',
        reserved: addressing.reserved,
        operands: { list: list('t', 1, element) },
        run: (cpu, fields) => loadRepeated(cpu, fields, element, addressing, SEGMENT_BYTES),
        translate(t, fields) {
          const loaded = t.access(addressing.translate(t, fields), SEGMENT_BYTES, 'read').load(v128.load);
          const lanes = t.let(v128.and(loaded, activeLanes(t, fields.g, element, 0)));
          for (const segment of segmentsOf(t)) t.setZ(fields.t, segment, lanes);
        },
      },
    );
  return [form(PLUS_BYTES, '0 +-imm[7:4] 001'), form(plusElements(element.bytes), 'mmmmm 000')];
}

/** Whole Z and P registers, as compilers spill them. */
function wholeRegisterForms(access: 'read' | 'write'): ArmForm[] {
  const [name, top] = access === 'read' ? ['ldr', '1000010110'] : ['str', '1110010110'];
  const pattern = (kind: string, t: string): string => `${top} +-imm[8:3] ${kind} imm[2:0] nnnnn ${t}`;
  const moving = (bank: 'z' | 'p', addressing: Addressing): Details => ({
    summary: `${access === 'read' ? 'Load' : 'Store'} a whole ${bank === 'z' ? 'vector' : 'predicate'}`,
    run(cpu, fields) {
      const { bytes } = cpu[bank];
      const places = [
        cpu[bank].offsetOf(fields.t),
        cpu.locate(addressing.address(cpu, fields), bytes, access),
      ];
      const [to, from] = access === 'read' ? places : places.reverse();
      cpu.memory.linear.copyWithin(to, from, from + bytes);
    },
  });
  const [vector, predicate] = [plusVectors(), plusVectors(1 / 8)];
  return [
    sve(`${name} <Zt>, ${vector.syntax}`, pattern('010', 'ttttt'), {
      ...moving('z', vector),
      translate(t, fields) {
        const memory = t.access(vector.translate(t, fields), t.vectorBytes, access);
        for (const segment of segmentsOf(t)) {
          if (access === 'read') t.setZ(fields.t, segment, memory.load(v128.load, SEGMENT_BYTES * segment));
          else memory.store(v128.store, t.z(fields.t, segment), SEGMENT_BYTES * segment);
        }
      },
    }),
    sve(`${name} <Pt>, ${predicate.syntax}`, pattern('000', '0 tttt'), moving('p', predicate)),
    alias(`${name} <PNt>, ${predicate.syntax}`, pattern('000', '0 tttt'), INPUT_ONLY),
  ];
}

export function contiguousInstructions(): ArmForm[] {
  return [
    ...DATA_TYPES.flatMap(typedForms),
    ...ELEMENTS.flatMap((element) => [
      ...[1, 2, 3, 4].flatMap((ways) => structureForms(element, ways)),
      ...quadwordForms(element),
    ]),
    ...wholeRegisterForms('read'),
    ...wholeRegisterForms('write'),
  ];
}
