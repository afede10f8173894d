// How the structure loads and stores move data, whatever their addressing mode.

import { type Fields, type GuestBytes, SPLAT_LOADS } from '@lanewise/toolkit/isa';
import { type I32, i32, i64, i64x2, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import type { ArmTranslator } from '../../translator.ts';
import { type ElementBits, keepLanes, type Shape } from '../shapes.ts';
import { deinterleave, interleave } from './interleave.ts';
import { readByte, writeBytes } from './lanes.ts';
import { listMember } from './lists.ts';
import { Segment } from './segment.ts';
import { indices, SEGMENT_BYTES, ZERO } from './shuffles.ts';

export interface StructureTransfer {
  readonly summary: string;
  readonly access: 'read' | 'write';
  readonly bytes: number;
  /** `start` is in linear memory, from `cpu.locate`. */
  run(cpu: ArmCpu, fields: Fields, start: number): void;
  translate(t: ArmTranslator, fields: Fields, memory: GuestBytes): void;
}

/** Whole registers. With one element to a structure they follow each other, and otherwise they interleave. */
export interface Multiple {
  readonly shape: Shape;
  readonly registers: number;
  readonly elements: number;
}

const registerBytes = ({ bits, count }: Shape): number => (bits * count) / 8;

/** Where byte `i` of register `r` of the list lies, from the address. */
function offsetOf({ shape, elements }: Multiple, r: number, i: number): number {
  if (elements === 1) return r * registerBytes(shape) + i;
  const bytes = shape.bits / 8;
  return (Math.floor(i / bytes) * elements + r) * bytes + (i % bytes);
}

/** Loads 16 bytes, or the 8 or none that remain before `end`. */
function loadSegment(memory: GuestBytes, at: number, end: number): V128 {
  if (at >= end) return ZERO;
  return memory.load(end - at < SEGMENT_BYTES ? v128.load64Zero : v128.load, at);
}

function storeSegment(memory: GuestBytes, at: number, end: number, value: V128): void {
  if (end - at >= SEGMENT_BYTES) memory.store(v128.store, value, at);
  else if (at < end) memory.store(i64.store, i64x2.extract(value, 0), at);
}

export function loadMultiple(layout: Multiple): StructureTransfer {
  const { shape, registers, elements } = layout;
  const each = registerBytes(shape);
  const bytes = registers * each;
  return {
    summary: `Load multiple ${elements}-element structures`,
    access: 'read',
    bytes,
    run(cpu, { t: first }, start) {
      const { linear } = cpu.memory;
      for (let r = 0; r < registers; r++) {
        writeBytes(cpu, listMember(first, r), each, (i) => linear[start + offsetOf(layout, r, i)]);
      }
    },
    translate(t, { t: first }, memory) {
      const values =
        elements === 1
          ? indices(registers).map((r) => loadSegment(memory, r * each, (r + 1) * each))
          : deinterleave(
              t,
              shape.bits,
              indices(registers).map((s) => t.let(loadSegment(memory, s * SEGMENT_BYTES, bytes))),
            );
      for (const [r, value] of values.entries()) t.setV(listMember(first, r), value);
    },
  };
}

export function storeMultiple(layout: Multiple): StructureTransfer {
  const { shape, registers, elements } = layout;
  const each = registerBytes(shape);
  const bytes = registers * each;
  return {
    summary: `Store multiple ${elements}-element structures`,
    access: 'write',
    bytes,
    run(cpu, { t: first }, start) {
      const { linear } = cpu.memory;
      for (let r = 0; r < registers; r++) {
        for (let i = 0; i < each; i++)
          linear[start + offsetOf(layout, r, i)] = readByte(cpu, listMember(first, r), i);
      }
    },
    translate(t, { t: first }, memory) {
      const values = indices(registers).map((r) => t.v(listMember(first, r)));
      if (elements === 1) {
        for (const [r, value] of values.entries()) storeSegment(memory, r * each, (r + 1) * each, value);
        return;
      }
      for (const [s, segment] of interleave(t, shape.bits, values).entries()) {
        storeSegment(memory, s * SEGMENT_BYTES, bytes, segment);
      }
    },
  };
}

const LANE_LOADS = { 8: i32.load8U, 16: i32.load16U, 32: i32.load };
const LANE_STORES = { 8: i32.store8, 16: i32.store16, 32: i32.store };

export function loadLane(bits: ElementBits, elements: number): StructureTransfer {
  const each = bits / 8;
  return {
    summary: `Load one ${elements}-element structure to one lane`,
    access: 'read',
    bytes: elements * each,
    run(cpu, { t: first, index }, start) {
      const { linear } = cpu.memory;
      for (let r = 0; r < elements; r++) {
        const register = listMember(first, r);
        writeBytes(cpu, register, SEGMENT_BYTES, (i) =>
          Math.floor(i / each) === index ? linear[start + r * each + (i % each)] : readByte(cpu, register, i),
        );
      }
    },
    translate(t, { t: first, index }, memory) {
      for (let r = 0; r < elements; r++) {
        const register = listMember(first, r);
        const value = bits === 64 ? memory.load(i64.load, r * each) : memory.load(LANE_LOADS[bits], r * each);
        t.setV(register, new Segment(t, bits, false).replace(t.v(register), index, value));
      }
    },
  };
}

export function storeLane(bits: ElementBits, elements: number): StructureTransfer {
  const each = bits / 8;
  return {
    summary: `Store one ${elements}-element structure from one lane`,
    access: 'write',
    bytes: elements * each,
    run(cpu, { t: first, index }, start) {
      for (let r = 0; r < elements; r++) {
        const lane = cpu.v.offsetOf(listMember(first, r)) + index * each;
        cpu.memory.linear.copyWithin(start + r * each, lane, lane + each);
      }
    },
    translate(t, { t: first, index }, memory) {
      for (let r = 0; r < elements; r++) {
        const register = t.v(listMember(first, r));
        if (bits === 64) memory.store(i64.store, i64x2.extract(register, index), r * each);
        else
          memory.store(
            LANE_STORES[bits],
            new Segment(t, bits, false).extract(register, index) as I32,
            r * each,
          );
      }
    },
  };
}

export function loadReplicating(shape: Shape, elements: number): StructureTransfer {
  const each = shape.bits / 8;
  return {
    summary: `Load one ${elements}-element structure to all lanes`,
    access: 'read',
    bytes: elements * each,
    run(cpu, { t: first }, start) {
      const { linear } = cpu.memory;
      for (let r = 0; r < elements; r++) {
        writeBytes(
          cpu,
          listMember(first, r),
          registerBytes(shape),
          (i) => linear[start + r * each + (i % each)],
        );
      }
    },
    translate(t, { t: first }, memory) {
      for (let r = 0; r < elements; r++) {
        t.setV(listMember(first, r), keepLanes(memory.load(SPLAT_LOADS[shape.bits / 8], r * each), shape));
      }
    },
  };
}
