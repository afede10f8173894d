import { hex, Trap, tabulate } from '@lanewise/toolkit/isa';
import { type Hart, illegal } from '../../../cpu.ts';
import { binary, type Definition } from '../../../define.ts';
import { illegalWhenOff, type VectorLayout, zve32x } from '../../v/index.ts';
import { CUSTOM_2, spelled, unitOf } from '../forms.ts';
import { LANE_BYTES, LANES } from '../geometry.ts';
import { laneOverrun } from '../tensor.ts';

/** A live view of the first `vl` elements of a register group. */
function vectorData(hart: Hart, register: number): Uint8Array {
  const vectors = hart.stateOf(zve32x);
  const { sew, lmul } = vectors.type;
  if (vectors.vstart !== 0) throw illegal(`vstart is ${vectors.vstart}, but a tensor move needs 0`);
  if (lmul > 1 && register % lmul !== 0)
    throw illegal(`v${register} cannot start a group of ${lmul} registers`);
  return vectors.bytes(register, Math.ceil(lmul)).subarray(0, (vectors.vl * sew) / 8);
}

/** Live views of the local memory that holds `bytes` bytes of vector data, in order. */
type Placement = (hart: Hart, address: number, bytes: number) => Uint8Array[];

function inLane(hart: Hart, lane: number, offset: number, bytes: number): Uint8Array {
  if (bytes > 0 && offset + bytes > LANE_BYTES) throw laneOverrun('the vector data', offset, bytes);
  const start = unitOf(hart).layout.local + lane * LANE_BYTES + offset;
  return hart.memory.linear.subarray(start, start + bytes);
}

const consecutive: Placement = (hart, address, bytes) => {
  const lane = Math.floor(address / LANE_BYTES);
  if (lane >= LANES) {
    throw new Trap('memory', `local address ${hex(address)} is beyond the last lane, which is ${LANES - 1}`);
  }
  return [inLane(hart, lane, address % LANE_BYTES, bytes)];
};

const distributed: Placement = (hart, offset, bytes) => {
  const count = (8 * bytes) / hart.stateOf(zve32x).type.sew;
  if (count % LANES !== 0) throw illegal(`${count} elements cannot be shared equally among ${LANES} lanes`);
  return tabulate(LANES, (lane) => inLane(hart, lane, offset, bytes / LANES));
};

function toLocal(hart: Hart, registers: readonly number[], rs1: number, place: Placement): void {
  const groups = registers.map((register) => vectorData(hart, register));
  const data = new Uint8Array(groups.length * groups[0].length);
  for (const [i, group] of groups.entries()) data.set(group, i * group.length);
  for (const [i, run] of place(hart, Number(hart.address(rs1)), data.length).entries()) {
    if (run.length > 0) unitOf(hart).noteWrite(run.byteOffset, run.length);
    run.set(data.subarray(i * run.length, (i + 1) * run.length));
  }
}

function fromLocal(hart: Hart, register: number, rs1: number, place: Placement): void {
  const data = vectorData(hart, register);
  for (const [i, run] of place(hart, Number(hart.address(rs1)), data.length).entries()) {
    data.set(run, i * run.length);
  }
}

const PLACEMENTS = [
  { to: 't', from: 't', place: consecutive, where: 'consecutive bytes of local memory' },
  { to: 'dist', from: 'coll', place: distributed, where: 'one offset of every lane, in equal runs' },
];

export function vectorMoves(layout: VectorLayout): Definition[] {
  const illegalIn = illegalWhenOff(layout);
  const move = (start: string, bits: string, details: Parameters<typeof spelled>[2]): Definition[] =>
    spelled(`${start}, (<rs1>)`, `${bits} ${CUSTOM_2}`, { ...details, illegalIn }, [`${start}, <rs1>`]);
  return PLACEMENTS.flatMap(({ to, from, place, where }, code) => [
    ...move(`mov.${to}.v <vs2>`, `0010 0 01 vs2 rs1 100 ${binary(code, 5)}`, {
      summary: `Copy a vector to ${where}`,
      run: (hart, { vs2, rs1 }) => toLocal(hart, [vs2], rs1, place),
    }),
    ...move(`mov.${to}.vv <vs2>, <vs1>`, `1010 0 ${code} 1 vs2 rs1 100 vs1`, {
      summary: `Copy vs1 and then vs2 to ${where}`,
      run: (hart, { vs2, vs1, rs1 }) => toLocal(hart, [vs1, vs2], rs1, place),
    }),
    ...move(`mov.v.${from} <vd>`, `0000 0 00 ${binary(code, 5)} rs1 100 vd`, {
      summary: `Copy a vector from ${where}`,
      run: (hart, { vd, rs1 }) => fromLocal(hart, vd, rs1, place),
    }),
  ]);
}
