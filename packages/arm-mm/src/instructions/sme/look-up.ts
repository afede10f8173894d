// LUTI2 and LUTI4: look-ups in ZT0 by packed indices of 2 or 4 bits.

import { u8 } from '@lanewise/numerics';
import { readInteger } from '@lanewise/toolkit/isa';
import { i8x16, i16x8, repeatedLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import { STATE } from '../../state.ts';
import type { ArmTranslator } from '../../translator.ts';
import type { ArmForm, Details } from '../define.ts';
import { indices, SEGMENT_BYTES, shuffle, unzip, zip } from '../simd/shuffles.ts';
import { BYTE, type Element, HALFWORD, WORD } from '../sve/define.ts';
import { segmentsOf } from '../sve/fast-predicates.ts';
import { list } from '../sve/operands.ts';
import { laneCount, makeLanes, writeZ } from '../sve/vectors.ts';
import { onZa } from './define.ts';
import { stridedStart } from './vector-groups.ts';

const ENTRY_BYTES = 4;

/** Byte `which` of each of the sixteen entries. */
function bytePlane(t: ArmTranslator, which: number): V128 {
  const [a, b, c, d] = indices(4).map((quarter) => t.let(v128.load(0, STATE.zt0 + SEGMENT_BYTES * quarter)));
  const half = which >> 1 ? 1 : 0;
  return t.let(unzip(8, unzip(16, a, b, half), unzip(16, c, d, half), which % 2 ? 1 : 0));
}

/** The indices from number `first` on, one in each byte. */
function unpackIndices(t: ArmTranslator, n: number, indexBits: number, first: number): V128 {
  const start = (first * indexBits) / 8;
  const packed = t.z(n, Math.floor(start / SEGMENT_BYTES));
  let lanes: V128 = t.let(shuffle(8, packed, packed, (byte) => (start + byte) % SEGMENT_BYTES));
  for (let bits = 4; bits >= indexBits; bits /= 2) {
    lanes = t.let(v128.and(zip(8, lanes, i16x8.shrU(lanes, bits), 0), repeatedLanes(8, 2 ** bits - 1)));
  }
  return lanes;
}

function lookingUp(indexBits: number, element: Element, count: number, stride: number): Details {
  /** The number of the first index of register `r`. `index` picks a part of Zn, and wraps. */
  const firstIndex = (index: number, r: number, lanes: number): number =>
    ((index * count + r) % (element.bits / indexBits)) * lanes;
  return {
    feature: stride > 1 ? 'sme2p1' : 'sme2',
    summary: `Look up ${indexBits}-bit indices in ZT0`,
    operands: { list: list('d', count, element, stride) },
    reserved: ({ d }) => stridedStart(d, stride),
    run(cpu, { d, n, index }) {
      const packed = cpu.z.lanes(n, u8).slice();
      for (const r of indices(count)) {
        const lanes = makeLanes(cpu, element, (e) => {
          const bit = (firstIndex(index, r, laneCount(cpu, element)) + e) * indexBits;
          const entry = (packed[bit >> 3] >> (bit % 8)) % 2 ** indexBits;
          return readInteger(cpu.memory, STATE.zt0 + ENTRY_BYTES * entry, ENTRY_BYTES);
        });
        writeZ(cpu, d + r * stride, element, lanes);
      }
    },
    translate(t, { d, n, index }) {
      const planes = indices(element.bytes).map((which) => bytePlane(t, which));
      for (const r of indices(count)) {
        for (const segment of segmentsOf(t)) {
          const first =
            firstIndex(index, r, t.vectorBytes / element.bytes) + (segment * SEGMENT_BYTES) / element.bytes;
          const entries = unpackIndices(t, n, indexBits, first);
          let parts = planes.map((plane) => i8x16.swizzle(plane, entries));
          for (let bits = 8; bits < element.bits; bits *= 2) {
            parts = indices(parts.length / 2).map((pair) =>
              zip(bits, parts[2 * pair], parts[2 * pair + 1], 0),
            );
          }
          t.setZ(d + r * stride, segment, parts[0]);
        }
      }
    },
  };
}

/** `marker` follows the index, which has one bit fewer each time the list doubles. */
const LISTS = [
  { count: 1, stride: 1, top: '1100', marker: '', Zd: 'ddddd' },
  { count: 2, stride: 1, top: '1000', marker: ' 1', Zd: 'd[4:1] 0' },
  { count: 4, stride: 1, top: '1000', marker: ' 10', Zd: 'd[4:2] 00' },
  { count: 2, stride: 8, top: '1001', marker: ' 1', Zd: 'd[4] 0 d[2:0]' },
  { count: 4, stride: 4, top: '1001', marker: ' 10', Zd: 'd[4] 00 d[1:0]' },
];

export function lookUpInstructions(): ArmForm[] {
  return [2, 4].flatMap((indexBits) =>
    LISTS.flatMap(({ count, stride, top, marker, Zd }) => {
      const elements = [BYTE, HALFWORD, WORD].filter(
        ({ bits }) => bits >= indexBits * count && (stride === 1 || bits < 32),
      );
      const index = `${indexBits === 2 ? '11' : '101'} index[${Math.log2(32 / indexBits / count) - 1}:0]${marker}`;
      return elements.map((element) =>
        onZa(
          `luti${indexBits} ${count === 1 ? `<Zd>.${element.T}` : '<list>'}, zt0, <Zn>[<index>]`,
          `11000000 ${top} ${index} ${element.size} 00 nnnnn ${Zd}`,
          lookingUp(indexBits, element, count, stride),
        ),
      );
    }),
  );
}
