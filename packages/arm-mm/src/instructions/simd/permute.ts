// Rearranging lanes: by a fixed rule, or by a table look-up.

import type { Fields } from '@lanewise/toolkit/isa';
import { i8x16, repeatedLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import { type ArmForm, binary, type Details, illegalWhenStreaming, instruction } from '../define.ts';
import { keepLanes, type Shape, vectorShapes } from '../shapes.ts';
import { BYTES, VECTORS, VECTORS_TO_32 } from './lane-forms.ts';
import { readByte, writeBytes } from './lanes.ts';
import { listMember, vectorList } from './lists.ts';
import {
  bytesOfLanes,
  gatherBytes,
  indices,
  joinLowHalves,
  SEGMENT_BYTES,
  shuffle,
  ZERO,
} from './shuffles.ts';
import { twoRegisterPattern, twoRegisterSyntax } from './two-register.ts';

/** Which lane of `Vn` followed by `Vm`, which have `count` each, goes to lane `i`. */
type Pick = (i: number, count: number, fields: Fields) => number;

function shuffleHalves({ bits, count }: Shape, n: V128, m: V128, pick: (i: number) => number): V128 {
  const joined = joinLowHalves(n, m);
  if (bits === 32) return shuffle(bits, joined, ZERO, (i, lanes) => (i < count ? pick(i) : lanes));
  return gatherBytes([joined], bytesOfLanes(bits, indices(count).map(pick)));
}

function permuting(summary: string, shape: Shape, pick: Pick): Details {
  const { bits, count } = shape;
  const bytes = bits / 8;
  return {
    summary,
    illegalIn: illegalWhenStreaming,
    run(cpu, fields) {
      const { d, n, m } = fields;
      writeBytes(cpu, d, count * bytes, (i) => {
        const lane = pick(Math.floor(i / bytes), count, fields);
        return readByte(cpu, lane < count ? n : m, (lane % count) * bytes + (i % bytes));
      });
    },
    translate(t, fields) {
      const { d, n, m = n } = fields;
      const lane = (i: number): number => pick(i, count, fields);
      t.setV(d, shape.Q ? shuffle(bits, t.v(n), t.v(m), lane) : shuffleHalves(shape, t.v(n), t.v(m), lane));
    },
  };
}

function threeRegisters(shape: Shape): string {
  return `${shape.register('d')}, ${shape.register('n')}, ${shape.register('m')}`;
}

function permute(mnemonic: string, opcode: string, summary: string, pick: Pick): ArmForm[] {
  return VECTORS.map((shape) =>
    instruction(
      `${mnemonic} ${threeRegisters(shape)}`,
      `${shape.top(0)} 1110 ${shape.size} 0 mmmmm 0 ${opcode} 10 nnnnn ddddd`,
      permuting(summary, shape, pick),
    ),
  );
}

function reverse(containerBits: number, encoding: string, shapes: Shape[]): ArmForm[] {
  return shapes.map((shape) =>
    instruction(
      twoRegisterSyntax(`rev${containerBits}`, shape),
      twoRegisterPattern(encoding, shape),
      permuting(
        `Reverse the elements in each ${containerBits} bits`,
        shape,
        (i) => i ^ (containerBits / shape.bits - 1),
      ),
    ),
  );
}

function extract(shape: Shape): ArmForm {
  return instruction(
    `ext ${threeRegisters(shape)}, #<index>`,
    `${shape.top(1)} 1110 00 0 mmmmm 0 ${shape.Q ? 'index[3:0]' : '0 index[2:0]'} 0 nnnnn ddddd`,
    permuting('Extract a vector from a pair of vectors', shape, (i, _, { index }) => index + i),
  );
}

/** An index beyond the table gives zero for `tbl`, and keeps the destination's byte for `tbx`. */
function lookUp(mnemonic: 'tbl' | 'tbx', shape: Shape, registers: number): ArmForm {
  const keeps = mnemonic === 'tbx';
  const table = vectorList('n', registers, '16b');
  const tableBytes = registers * SEGMENT_BYTES;
  return instruction(
    `${mnemonic} ${shape.register('d')}, ${table.syntax}, ${shape.register('m')}`,
    `${shape.top(0)} 1110 00 0 mmmmm 0 ${binary(registers - 1, 2)} ${Number(keeps)} 00 nnnnn ddddd`,
    {
      summary: keeps ? 'Table look-up extension' : 'Table look-up',
      operands: table.operands,
      illegalIn: illegalWhenStreaming,
      run: (cpu, { d, n, m }) =>
        writeBytes(cpu, d, shape.count, (i) => {
          const index = readByte(cpu, m, i);
          if (index >= tableBytes) return keeps ? readByte(cpu, d, i) : 0;
          return readByte(cpu, listMember(n, Math.floor(index / SEGMENT_BYTES)), index % SEGMENT_BYTES);
        }),
      translate(t, { d, n, m }) {
        const found = indices(registers).map((r) => {
          const within = r === 0 ? t.v(m) : i8x16.sub(t.v(m), repeatedLanes(8, r * SEGMENT_BYTES));
          return i8x16.swizzle(t.v(listMember(n, r)), within);
        });
        if (keeps) found.push(v128.and(t.v(d), i8x16.geU(t.v(m), repeatedLanes(8, tableBytes))));
        const result = found.reduce((all, part) => v128.or(all, part));
        t.setV(d, keepLanes(result, shape));
      },
    },
  );
}

export function permuteInstructions(): ArmForm[] {
  return [
    permute('uzp1', '001', 'Unzip the even lanes', (i) => 2 * i),
    permute('uzp2', '101', 'Unzip the odd lanes', (i) => 2 * i + 1),
    permute('trn1', '010', 'Transpose the even lanes', (i, count) => (i & ~1) + (i & 1) * count),
    permute('trn2', '110', 'Transpose the odd lanes', (i, count) => (i | 1) + (i & 1) * count),
    permute('zip1', '011', 'Zip the low halves', (i, count) => (i >> 1) + (i & 1) * count),
    permute('zip2', '111', 'Zip the high halves', (i, count) => count / 2 + (i >> 1) + (i & 1) * count),

    reverse(64, '0 00000', VECTORS_TO_32),
    reverse(32, '1 00000', vectorShapes(8, 16)),
    reverse(16, '0 00001', BYTES),

    BYTES.map(extract),
    ...BYTES.map((shape) =>
      [1, 2, 3, 4].flatMap((registers) => [lookUp('tbl', shape, registers), lookUp('tbx', shape, registers)]),
    ),
  ].flat();
}
