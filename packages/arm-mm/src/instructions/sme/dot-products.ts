import { i8, i32, u8 } from '@lanewise/numerics';
import type { Fields, Operand } from '@lanewise/toolkit';
import { v128 } from '@lanewise/toolkit/wasm';
import { registerList } from '../../syntax/lists.ts';
import type { ArmForm, Details } from '../define.ts';
import { dot, SIGNS, type Signs, translateDot } from '../simd/rules/products.ts';
import { illegalWithoutStreamingZa, sme2 } from './define.ts';
import { GROUPS, type Group, groupVector, translateGroup, VECTOR_SELECT } from './vector-groups.ts';

const PRODUCTS = [
  { name: 'sdot', op: '00', signs: SIGNS.s, summary: 'Signed' },
  { name: 'usdot', op: '01', signs: SIGNS.us, summary: 'Unsigned by signed' },
  { name: 'udot', op: '10', signs: SIGNS.u, summary: 'Unsigned' },
  { name: 'sudot', op: '11', signs: SIGNS.su, summary: 'Signed by unsigned' },
];

/** The registers that go into the group's `r`th vector. The first list may wrap from z31 to z0. */
function sourcesOf({ n, m }: Fields, r: number, secondIsList: boolean): [number, number] {
  return [(n + r) % 32, secondIsList ? m + r : m];
}

function dotIntoGroup(summary: string, signs: Signs, { count }: Group, secondIsList: boolean): Details {
  const list = (field: string): Operand => registerList({ bank: 'Z', field, count, suffix: 'b' });
  return {
    summary,
    illegalIn: illegalWithoutStreamingZa,
    operands: { Wv: VECTOR_SELECT, first: list('n'), second: list('m') },
    run(cpu, fields) {
      for (let r = 0; r < count; r++) {
        const [n, m] = sourcesOf(fields, r, secondIsList);
        const first = signs.n ? cpu.z.lanes(n, i8) : cpu.z.lanes(n, u8);
        const second = signs.m ? cpu.z.lanes(m, i8) : cpu.z.lanes(m, u8);
        const sums = cpu.za.lanes(groupVector(cpu, fields, count, r), i32);
        for (let at = 0; at < first.length; at += 16) {
          const segment = sums.subarray(at / 4, at / 4 + 4);
          dot(segment, first.subarray(at, at + 16), second.subarray(at, at + 16), fields.index);
        }
      }
    },
    translate(t, fields) {
      const { base, offsetOf } = translateGroup(t, fields, count);
      for (let r = 0; r < count; r++) {
        const [n, m] = sourcesOf(fields, r, secondIsList);
        for (let segment = 0; segment < t.vectorBytes / 16; segment++) {
          const offset = offsetOf(r, segment);
          const operands = { d: v128.load(base, offset), n: t.z(n, segment), m: t.z(m, segment) };
          t.store(v128.store(base, offset, translateDot(operands, signs, fields.index)));
        }
      }
    },
  };
}

function byteDots(group: Group): ArmForm[] {
  const { isFour, aligned } = group;
  const [Zn, Zm] = isFour ? ['n[4:2] 0', 'm[4:2] 0'] : ['n[4:1]', 'm[4:1]'];
  return PRODUCTS.flatMap(({ name, op, signs, summary }) => {
    const start = `${name} ${group.za('s')}, <first>`;
    const what = `${summary} 8-bit dot product into ZA`;
    const single = sme2(
      `${start}, <Zm>.b`,
      `11000001 001 ${isFour} mmmm 0 vv 101 nnnnn ${op} offset[2:0]`,
      dotIntoGroup(`${what} (multiple and single vector)`, signs, group, false),
    );
    const indexed = sme2(
      `${start}, <Zm>.b[<index>]`,
      `11000001 0101 mmmm ${isFour} vv 1 index[1:0] ${Zn} 1 ${op} offset[2:0]`,
      dotIntoGroup(`${what} (multiple and indexed vector)`, signs, group, false),
    );
    // With two lists, SUDOT would only be USDOT with its sources swapped.
    if (name === 'sudot') return [single, indexed];
    const multiple = sme2(
      `${start}, <second>`,
      `11000001 101 ${Zm} ${isFour} 0 vv 101 ${aligned('n')} ${op} offset[2:0]`,
      dotIntoGroup(`${what} (multiple vectors)`, signs, group, true),
    );
    return [single, indexed, multiple];
  });
}

export function dotProductInstructions(): ArmForm[] {
  return GROUPS.flatMap(byteDots);
}
