// Loads and stores of two or four vectors under a predicate-as-counter.

import type { Fields } from '@lanewise/toolkit/isa';
import { v128 } from '@lanewise/toolkit/wasm';
import type { ArmForm, Details } from '../define.ts';
import { indices, SEGMENT_BYTES } from '../simd/shuffles.ts';
import {
  type Addressing,
  contiguous,
  loadElements,
  plusElements,
  plusVectors,
  storeElements,
} from '../sve/addressing.ts';
import { ELEMENTS, type Element, highRegister, sve2p1 } from '../sve/define.ts';
import { counterLanes, segmentsOf } from '../sve/fast-predicates.ts';
import { list } from '../sve/operands.ts';
import { FIRST_COUNTER, readCounter } from '../sve/predicate-state.ts';
import { laneCount, readZ, writeZ } from '../sve/vectors.ts';
import { sme2 } from './define.ts';
import { GROUPS, type Group, stridedStart } from './vector-groups.ts';

function transfer(
  access: 'read' | 'write',
  element: Element,
  count: number,
  stride: number,
  addressing: Addressing,
): Details {
  const registersOf = ({ t }: Fields): number[] => indices(count).map((r) => t + r * stride);
  return {
    summary: `${access === 'read' ? 'Load' : 'Store'} the active elements of ${count} ${stride > 1 ? 'strided' : 'consecutive'} vectors`,
    operands: { list: list('t', count, element, stride), PNg: highRegister('g', 'pn', FIRST_COUNTER, 8) },
    reserved: (fields) => addressing.reserved?.(fields) ?? stridedStart(fields.t, stride),
    run(cpu, fields) {
      const active = readCounter(cpu, FIRST_COUNTER + fields.g, element, count);
      const elements = contiguous(addressing.address(cpu, fields), element.bytes, active);
      if (access === 'write') {
        storeElements(
          cpu,
          elements,
          registersOf(fields).flatMap((n) => readZ(cpu, n, element)),
        );
        return;
      }
      const values = loadElements(cpu, elements);
      for (const d of registersOf(fields)) writeZ(cpu, d, element, values.splice(0, laneCount(cpu, element)));
    },
    translate(t, fields) {
      const activeAt = counterLanes(t, FIRST_COUNTER + fields.g, element);
      const memory = t.access(addressing.translate(t, fields), count * t.vectorBytes, access);
      for (const [r, register] of registersOf(fields).entries()) {
        for (const segment of segmentsOf(t)) {
          const at = r * t.vectorBytes + SEGMENT_BYTES * segment;
          const inMemory = memory.load(v128.load, at);
          if (access === 'read') t.setZ(register, segment, v128.and(inMemory, activeAt(at)));
          else memory.store(v128.store, v128.bitselect(t.z(register, segment), inMemory, activeAt(at)), at);
        }
      }
    },
  };
}

function forms(element: Element, { count, isFour }: Group, isStrided: number, nt: number): ArmForm[] {
  const { letter, size, bytes } = element;
  const stride = isStrided ? 16 / count : 1;
  const consecutive = isFour ? `t[4:2] 0 ${nt}` : `t[4:1] ${nt}`;
  const strided = `t[4] ${nt} ${isFour ? '0 t[1:0]' : 't[2:0]'}`;
  const rest = `${isFour} ${size} ggg nnnnn ${isStrided ? strided : consecutive}`;
  const [byVectors, byIndex] = [plusVectors(), plusElements(bytes, 'allowed')];
  const define = isStrided ? sme2 : sve2p1;
  return (['read', 'write'] as const).flatMap((access, isStore) => {
    const start = `${isStore ? 'st' : 'ld'}${nt ? 'nt' : ''}1${letter} <list>, <PNg>${isStore ? '' : '/z'}`;
    return [
      define(
        `${start}, ${byVectors.syntax}`,
        `1010000${isStrided} 01${isStore} 0 +-imm[${isFour ? '5:2' : '4:1'}] ${rest}`,
        transfer(access, element, count, stride, byVectors),
      ),
      define(
        `${start}, ${byIndex.syntax}`,
        `1010000${isStrided} 00${isStore} mmmmm ${rest}`,
        transfer(access, element, count, stride, byIndex),
      ),
    ];
  });
}

export function loadStoreInstructions(): ArmForm[] {
  return ELEMENTS.flatMap((element) =>
    GROUPS.flatMap((group) =>
      [0, 1].flatMap((isStrided) => [0, 1].flatMap((nt) => forms(element, group, isStrided, nt))),
    ),
  );
}
