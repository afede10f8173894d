import { i8, i16, i32, i64, type LaneType, u8, u16, u32, u64 } from '@lanewise/numerics';
import { i8x16, i16x8, i32x4, i64x2 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import type { ArmForm } from '../define.ts';
import { ELEMENTS, type Element, sve } from './define.ts';
import { predicateMask } from './predicate-state.ts';

type AnyLanes = LaneType<ArrayLike<number | bigint>>;

const SIGNED: Readonly<Record<number, AnyLanes>> = { 8: i8, 16: i16, 32: i32, 64: i64 };
const UNSIGNED: Readonly<Record<number, AnyLanes>> = { 8: u8, 16: u16, 32: u32, 64: u64 };
const WASM_LANES = { 8: i8x16, 16: i16x8, 32: i32x4, 64: i64x2 };

function readLanes(cpu: ArmCpu, n: number, type: AnyLanes): bigint[] {
  return Array.from(cpu.z.lanes(n, type), BigInt);
}

function writeLanes(cpu: ArmCpu, d: number, { bytes }: Element, lanes: readonly bigint[]): void {
  const register = cpu.z.lanes(d, u8);
  for (let byte = 0; byte < register.length; byte++) {
    register[byte] = Number((lanes[Math.floor(byte / bytes)] >> BigInt(8 * (byte % bytes))) & 0xffn);
  }
}

const SUMS = [
  { name: 'add', op: 0, sign: 1n, summary: 'Add vectors' },
  { name: 'sub', op: 1, sign: -1n, summary: 'Subtract vectors' },
] as const;

function sums(element: Element): ArmForm[] {
  const { T, size, bits } = element;
  return SUMS.map(({ name, op, sign, summary }) =>
    sve(`${name} <Zd>.${T}, <Zn>.${T}, <Zm>.${T}`, `00000100 ${size} 1 mmmmm 000 00${op} nnnnn ddddd`, {
      summary,
      run(cpu, { d, n, m }) {
        const second = readLanes(cpu, m, UNSIGNED[bits]);
        writeLanes(
          cpu,
          d,
          element,
          readLanes(cpu, n, UNSIGNED[bits]).map((lane, e) => lane + sign * second[e]),
        );
      },
      translate(t, { d, n, m }) {
        for (let segment = 0; segment < t.vectorBytes / 16; segment++) {
          t.setZ(d, segment, WASM_LANES[bits][name](t.z(n, segment), t.z(m, segment)));
        }
      },
    }),
  );
}

function reduction({ T, size, bits, bytes }: Element, signed: boolean): ArmForm {
  const pattern = `00000100 ${size} 000 00${signed ? 0 : 1} 001 ggg nnnnn ddddd`;
  return sve(`${signed ? 's' : 'u'}addv <Dd>, <Pg>, <Zn>.${T}`, pattern, {
    summary: `${signed ? 'Signed' : 'Unsigned'} sum of the active elements, in 64 bits`,
    run(cpu, { d, n, g }) {
      const mask = predicateMask(cpu, g);
      const active = readLanes(cpu, n, (signed ? SIGNED : UNSIGNED)[bits]).filter((_, e) => mask(e * bytes));
      cpu.setV(d, BigUint64Array.of(active.reduce((sum, lane) => sum + lane, 0n)));
    },
  });
}

export function arithmeticInstructions(): ArmForm[] {
  return [
    ...ELEMENTS.flatMap(sums),
    ...ELEMENTS.map((element) => reduction(element, false)),
    ...ELEMENTS.filter(({ bits }) => bits < 64).map((element) => reduction(element, true)),
  ];
}
